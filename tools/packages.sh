# shellcheck shell=bash
# The Debian and Ubuntu packages that the scripts here need. Sourced by them.

# shellcheck disable=SC2034  # each script uses some of these
{
  build_packages=(g++ cmake ninja-build libgdal-dev libhdf5-dev libtomlplusplus-dev nlohmann-json3-dev libcli11-dev
    libfmt-dev libxsimd-dev libssl-dev zlib1g-dev)
  test_packages=(libgtest-dev libgmock-dev librapidcheck-dev libboost-context-dev libopenmpi-dev
    openmpi-bin chromium chromium-driver python3-selenium python3-gdal dpkg-dev file git ccache)
  lint_packages=(git clang-format-14 clang-tidy-14 libomp-14-dev libclang-rt-14-dev shellcheck python3-venv)
}

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. If the build fails, install your system's versions of: $*" >&2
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
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. Ask an administrator to run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update --quiet=2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet=2 --no-install-recommends \
    "${missing[@]}" >/dev/null
}
