#!/usr/bin/env bash
# Usage: .github/package.sh [MATURIN-FLAG...]
# Builds a wheel and an archive of one binary, for this machine or for $CARGO_BUILD_TARGET.
# They replace what is in target/dist. It needs maturin.
# With npm, a build for this machine also becomes an npm package.
set -euo pipefail
cd "$(dirname "$0")/.."
target=${CARGO_BUILD_TARGET:-$(rustc --print host-tuple)}
dist=target/dist
rm -rf "$dist"

# A binary that loads no C library runs on every Linux, and on Windows without its runtime.
static=(-- -C target-feature=+crt-static)
[[ $target != *-apple-* ]] || static=(--)
maturin build --out "$dist" "$@" "${static[@]}"

unpacked=$(mktemp -d)
trap 'rm -rf "$unpacked"' EXIT
python -m zipfile --extract "$dist"/atomgen-*.whl "$unpacked"
mkdir "$unpacked/archive"
cp "$unpacked"/atomgen-*.data/scripts/* LICENSE README.md "$unpacked/archive"
chmod +x "$unpacked"/archive/atomgen*
tar --create --gzip -C "$unpacked/archive" . >"$dist/atomgen-$target.tar.gz"

# A release packs the binaries of all its targets together instead.
if [[ -z ${CARGO_BUILD_TARGET:-} ]] && command -v npm >/dev/null; then
  npm/pack "$dist"
fi
