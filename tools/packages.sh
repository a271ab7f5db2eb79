# shellcheck shell=bash
# Gets the scripts here their libraries: those that are there already, or else Debian's or Ubuntu's. Sourced by them.

# shellcheck disable=SC2034  # each script uses some of these
{
  build_packages=(g++ cmake ninja-build libgdal-dev libhdf5-dev libtiff-dev libtomlplusplus-dev nlohmann-json3-dev libcli11-dev
    libfmt-dev libxsimd-dev libssl-dev zlib1g-dev tzdata pkg-config libcairo2-dev libpango1.0-dev fonts-noto-core
    fonts-wqy-microhei)
  test_packages=(libgtest-dev libgmock-dev librapidcheck-dev libboost-context-dev libopenmpi-dev
    openmpi-bin chromium chromium-driver python3-selenium python3-gdal dpkg-dev file git ccache
    clang-14 libclang-rt-14-dev g++-aarch64-linux-gnu qemu-user poppler-utils python3-qgis
    python3-dev python3-venv strace iproute2 mpich libmpich-dev) # Debian keeps Open MPI as mpicc and mpiexec, by its higher priority
  # Never over a site's own Slurm. Without /etc/slurm/slurm.conf the system does not start these daemons.
  command -v sbatch >/dev/null || test_packages+=(slurmctld slurmd slurm-client munge libpmix-dev)
  lint_packages=(git clang-format-14 clang-tidy-14 libomp-14-dev libclang-rt-14-dev shellcheck python3-venv)
}

without_root="Without root, use conda: conda env create --file environment.yml && conda activate spate"

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. If the build fails, install your system's versions of: $*" >&2
    echo "$without_root" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then return; fi

  echo "Installing missing packages: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null || ! sudo true; then
      echo "That needs root. Ask an administrator to run: apt-get install ${missing[*]}" >&2
      echo "$without_root" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update --quiet=2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet=2 --no-install-recommends \
    "${missing[@]}" >/dev/null
}

# Whether the user has set up libraries of their own, or could not install any.
brings_own_libraries() {
  [[ -n ${CONDA_PREFIX:-}${LOADEDMODULES:-}${SPACK_ENV:-}${CMAKE_PREFIX_PATH:-} ]] ||
    { ((EUID != 0)) && ! command -v sudo >/dev/null; }
}

# Makes build/python, a virtual environment with what the Python package's tests and its type check need.
install_python_tools() {
  local wanted=tests/python/requirements.txt
  if cmp --silent "$wanted" build/python/requirements.txt; then return; fi
  echo "Installing $wanted into build/python" >&2
  /usr/bin/python3 -m venv --clear build/python
  build/python/bin/pip install --quiet --no-compile --requirement "$wanted"
  cp "$wanted" build/python/
}

# configure PRESET [CMAKE ARGUMENT]...
configure() {
  local environment generator=() cache=build/$1/CMakeCache.txt
  # CMake keeps the compiler and the libraries that it found first, also in another environment.
  environment="${CONDA_PREFIX:-} ${LOADEDMODULES:-} ${SPACK_ENV:-} $(command -v ninja || true)"
  if ! grep --quiet --fixed-strings --line-regexp "SPATE_ENVIRONMENT:INTERNAL=[$environment]" "$cache" 2>/dev/null; then
    rm -rf "$cache" "build/$1/CMakeFiles"
  fi
  command -v ninja >/dev/null || generator=(-G "Unix Makefiles")
  if ! cmake --preset "$1" "${generator[@]}" --log-level=WARNING "-DSPATE_ENVIRONMENT:INTERNAL=[$environment]" "${@:2}"; then
    rm -f "$cache"
    return 1
  fi
}

# configure_or_install PRESET PACKAGES [CMAKE ARGUMENT]...: the packages, in one word, are only for want of libraries.
configure_or_install() {
  local packages ignored=()
  read -ra packages <<<"$2"
  mkdir -p build
  if configure "$1" "${@:3}" >"build/$1.log" 2>&1; then return; fi
  if brings_own_libraries; then
    echo "The libraries at hand are not enough:" >&2
    grep --after-context=4 --max-count=1 --extended-regexp 'Error|not found' "build/$1.log" >&2 || true
    # Such as conda's base environment, which has a few of them, in versions that do not mix with the system's.
    ignored=("-DCMAKE_IGNORE_PREFIX_PATH=${CONDA_PREFIX:-}")
  fi
  install_missing "${packages[@]}"
  configure "$1" "${ignored[@]}" "${@:3}"
}
