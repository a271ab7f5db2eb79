#!/usr/bin/env bash
# package_test.sh BUILD: the .deb, unpacked far from the checkout, runs the example and serves an outside project.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cpack --config "$1/CPackConfig.cmake" -B "$work" >/dev/null
cd "$work"
depends=$(dpkg-deb --field spate_*.deb Depends)
[[ $depends == *libgdal* && $depends == *libhdf5* ]]
dpkg-deb --extract spate_*.deb root
prefix=$work/root/usr

"$prefix/bin/spate" run "$prefix/share/spate/examples/valley.toml" --out out --set time.end=300 --quiet
[[ -s out/report.html && -s out/maps/max_total_depth.png ]]

if grep --recursive --ignore-case --extended-regexp '#include.*(gdal|ogr|hdf5|mpi|cuda|fmt|toml)' "$prefix/include"; then exit 1; fi
cmake -S "$prefix/share/spate/examples/embed" -B embed -DCMAKE_PREFIX_PATH="$prefix" --log-level=WARNING
cmake --build embed
embed/dam_break | tail -1
exported=$(nm --dynamic --demangle --defined-only "$(find "$prefix" -name libspate.so)")
[[ $exported == *"spate::run("* && $exported != *spate::geo* ]]

# shellcheck source=packaging/spate.bash
source "$prefix/share/bash-completion/completions/spate"
offers() {
  COMP_WORDS=("$prefix/bin/spate" "${@:2}")
  COMP_CWORD=$(($# - 1))
  _spate
  [[ ${COMPREPLY[*]} == "$1" ]] || { echo "'${*:2}' completes to '${COMPREPLY[*]}'" && false; }
}
offers report rep
offers --resume run s.toml --re
offers cuda run --backend cu
offers macdonald verify mac
