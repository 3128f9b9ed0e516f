#!/usr/bin/env bash
# packaging/check-install.sh crate|git
#
# Installs glepfix as a user would, from the output of `cargo package` or from the URL of this git
# repository's HEAD, and runs the README's example with it.
set -euo pipefail

project=$(realpath "$(dirname "$0")/..")
target_dir=$(realpath -m "${CARGO_TARGET_DIR:-$project/target}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

case ${1:-} in
crate)
	cargo package --manifest-path "$project/Cargo.toml" --locked --allow-dirty --no-verify \
		--target-dir "$scratch/packed"
	mkdir "$scratch/source"
	tar -xmf "$scratch"/packed/package/glepfix-*.crate -C "$scratch/source" --strip-components 1
	origin=(--path "$scratch/source")
	;;
git)
	git clone -q "$project" "$scratch/source"
	origin=(--git "file://$scratch/source")
	;;
*)
	echo "usage: packaging/check-install.sh crate|git" >&2
	exit 2
	;;
esac

# A debug build shares the compiled crates with the tests.
cargo install --debug --locked "${origin[@]}" --root "$scratch" --target-dir "$target_dir"

cd "$scratch/source/docs/example"
diff <(sed -n '/^--- a/,/^ <\/pkgmetadata>$/p' ../../README.md) <("$scratch/bin/glepfix" app-misc/hello)
echo "The installed glepfix gives the README's diff."
