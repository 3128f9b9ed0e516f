#!/usr/bin/env bash
# The steps of the GitHub action in action.yml: download, build and run.
set -euo pipefail

# Names this version of the sources, for the directory and the cache of its binary.
source_key() {
	cd "$GITHUB_ACTION_PATH"
	find Cargo.toml Cargo.lock src rules -type f -print0 | sort -z | xargs -0 sha256sum | sha256sum | cut -c 1-20
}

key=glepfix-$(uname -s)-$(uname -m)-$(source_key)
home=${RUNNER_TEMP:-${TMPDIR:-/tmp}}/$key
PATH=$PATH:$home/bin

# fetch URL FILE prints the HTTP status, which is 000 if there was no answer.
fetch() {
	curl --silent --show-error --location --retry 2 --output "$2" --write-out '%{http_code}' "$1" || true
}

# Takes the binary that was released for the action's own repository and ref, if there is one.
download() {
	if [[ $(uname -s) != Linux || -z ${ACTION_REPOSITORY:-} || -z ${ACTION_REF:-} ]]; then
		return
	fi
	local name url status expected
	name=glepfix-$(uname -m)-linux
	url=$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/$ACTION_REF/$name
	mkdir -p "$home/bin"
	status=$(fetch "$url" "$home/download")
	if [[ $status != 200 ]]; then
		echo "Cannot download $url (HTTP status $status), so glepfix will be built from source."
		rm -f "$home/download"
		return
	fi
	expected=none
	if [[ $(fetch "$url.sha256" "$home/checksum") == 200 ]]; then
		expected=$(cut -d ' ' -f 1 "$home/checksum")
	fi
	if [[ $(sha256sum <"$home/download" | cut -d ' ' -f 1) != "$expected" ]]; then
		rm -f "$home/download"
		echo "::error::$url was not run, because its .sha256 file is missing or does not match" >&2
		exit 2
	fi
	chmod +x "$home/download"
	mv "$home/download" "$home/bin/glepfix"
}

has_glepfix() {
	command -v glepfix >/dev/null
}

run() {
	local options=(--output-format github) masters=() given master
	read -r -a given <<<"${INPUT_ARGS//$'\n'/ }"
	options+=("${given[@]}")
	while IFS= read -r master; do
		if [[ -n $master ]]; then
			masters+=("--master=$master")
		fi
	done <<<"$INPUT_MASTER"
	options+=("${masters[@]}")
	# The page comes first, because the check may fail the job.
	if [[ -n ${INPUT_REVIEW:-} ]]; then
		glepfix review --output-format markdown "--since=$INPUT_REVIEW" "${masters[@]}" -- "$INPUT_PATH" >>"$GITHUB_STEP_SUMMARY"
	fi
	if [[ -n $INPUT_SINCE ]]; then
		options+=("--since=$INPUT_SINCE")
	fi
	exec glepfix "${options[@]}" -- "$INPUT_PATH"
}

case ${1:-} in
download)
	has_glepfix || download
	if ! has_glepfix; then
		printf 'cache-key=%s\ncache-path=%s\n' "$key" "$home/bin" >>"$GITHUB_OUTPUT"
	fi
	;;
build)
	has_glepfix || cargo install --locked --path "$GITHUB_ACTION_PATH" --root "$home"
	;;
run)
	run
	;;
*)
	echo "usage: packaging/action.sh download|build|run" >&2
	exit 2
	;;
esac
