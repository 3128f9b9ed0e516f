#!/usr/bin/env bash
# packaging/build-release.sh DIRECTORY
#
# Builds what a release publishes: a static, stripped Linux binary for this machine's processor,
# its checksum, the manual page and the completions.
set -euo pipefail

if (($# != 1)); then
	echo "usage: packaging/build-release.sh DIRECTORY" >&2
	exit 2
fi
mkdir -p "$1"
out=$(realpath "$1")
target_dir=$(realpath -m "${CARGO_TARGET_DIR:-$(dirname "$0")/../target}")
cd "$(dirname "$0")/.."

# With a target named, the flag spares the build scripts and macros, which cannot be static.
target=$(rustc --print host-tuple)
RUSTFLAGS="-C target-feature=+crt-static" LIBZ_SYS_STATIC=1 \
	cargo build --locked --profile dist --features git2/vendored-libgit2 \
	--target "$target" --target-dir "$target_dir"

# packaging/action.sh asks for this name.
name=glepfix-$(uname -m)-linux
install -m 755 "$target_dir/$target/dist/glepfix" "$out/$name"
cd "$out"
sha256sum "$name" >"$name.sha256"
"./$name" man >glepfix.1
for shell in bash zsh fish; do
	"./$name" completions "$shell" >"glepfix.$shell"
done
