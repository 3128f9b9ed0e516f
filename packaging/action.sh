#!/usr/bin/env bash
# The body of the GitHub action in action.yml.
set -euo pipefail

# A workflow can spare the build by caching ~/.cargo/bin/glepfix.
if ! command -v glepfix >/dev/null; then
	cargo install --locked --path "$GITHUB_ACTION_PATH"
fi

options=(--output-format github)
read -r -a given <<<"${INPUT_ARGS//$'\n'/ }"
options+=("${given[@]}")
while IFS= read -r master; do
	if [[ -n $master ]]; then
		options+=("--master=$master")
	fi
done <<<"$INPUT_MASTER"
if [[ -n $INPUT_SINCE ]]; then
	options+=("--since=$INPUT_SINCE")
fi
exec glepfix "${options[@]}" -- "$INPUT_PATH"
