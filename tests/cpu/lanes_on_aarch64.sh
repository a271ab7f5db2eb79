#!/usr/bin/env bash
# lanes_on_aarch64.sh FOLDER: runs lanes_check.cpp with NEON, under emulation. The folder holds xsimd's headers.
set -euo pipefail
here=$(dirname "$0")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ln --symbolic "$1/xsimd" "$work/xsimd"  # without this machine's other headers
aarch64-linux-gnu-g++ -std=c++20 -O2 -ffp-contract=off -fno-strict-aliasing -static -I "$work" -I "$here/../../kernels" \
  "$here/lanes_check.cpp" -o "$work/check"
qemu-aarch64 "$work/check"
