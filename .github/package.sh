#!/usr/bin/env bash
# Usage: .github/package.sh TARGET [MATURIN-FLAG...]
# Builds a wheel and an archive of one binary, into dist/ or $DIST. It needs maturin.
set -euo pipefail
cd "$(dirname "$0")/.."
target=$1
shift
dist=${DIST:-dist}

# A binary that loads no C library runs on every Linux, and on Windows without its runtime.
static=(-- -C target-feature=+crt-static)
[[ $target != *-apple-* ]] || static=(--)
maturin build --target "$target" --out "$dist" "$@" "${static[@]}"

unpacked=$(mktemp -d)
trap 'rm -rf "$unpacked"' EXIT
python -m zipfile --extract "$dist"/atomgen-*.whl "$unpacked"
mkdir "$unpacked/archive"
cp "$unpacked"/atomgen-*.data/scripts/* LICENSE README.md "$unpacked/archive"
chmod +x "$unpacked"/archive/atomgen*
tar --create --gzip -C "$unpacked/archive" . >"$dist/atomgen-$target.tar.gz"
