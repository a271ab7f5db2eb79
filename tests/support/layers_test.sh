#!/usr/bin/env bash
# tools/check_layers.py passes the sources, and fails on each kind of wrong include.
set -euo pipefail
cd "$(dirname "$0")/../.."
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp --recursive include kernels src "$copy"
tools/check_layers.py "$copy"
for wrong in 'src/core "solver/solver.hpp"' 'kernels/step "core/grid.hpp"' 'src/mesh <gdal.h>' 'src/other <map>'; do
  mkdir -p "$copy/${wrong% *}"
  echo "#include ${wrong#* }" >"$copy/${wrong% *}/wrong.hpp"
  if tools/check_layers.py "$copy"; then exit 1; fi
  rm "$copy/${wrong% *}/wrong.hpp"
done
