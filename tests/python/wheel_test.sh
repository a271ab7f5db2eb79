#!/usr/bin/env bash
# wheel_test.sh PROGRAM [CMAKE VARIABLE=VALUE]...: builds the wheel as a user would, installs it and runs pytest on it.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tools/packages.sh

if ! /usr/bin/python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
  echo "Skipped: the package needs Python 3.11."
  exit 77
fi
install_python_tools
export CCACHE_BASEDIR=$PWD CCACHE_DIR=${CCACHE_DIR:-$PWD/build/ccache}
export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER:-ccache}
settings=(--config-settings=build-dir=build/wheel)
for definition in "${@:2}"; do settings+=("--config-settings=cmake.define.$definition"); done

wheels=$(mktemp -d)
trap 'rm -rf "$wheels"' EXIT
# ccache does not keep what nvcc makes.
SPATE_CUDA=OFF AUDITWHEEL_ZIP_COMPRESSION_LEVEL=1 build/python/bin/pip wheel --quiet --no-deps --wheel-dir "$wheels" "${settings[@]}" .
build/python/bin/pip install --quiet --force-reinstall --no-deps "$wheels"/spate-*manylinux*.whl
build/python/bin/pip check
# Without bytecode, each of the tests' many interpreters would compile pandas and xarray again.
env -u PYTHONDONTWRITEBYTECODE SPATE_PROGRAM="$1" build/python/bin/pytest --quiet -p no:cacheprovider
