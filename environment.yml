# All that Spate needs, from conda-forge and without root:
#
#   conda env create --file environment.yml && conda activate spate && tools/demo
name: spate
channels:
  - conda-forge
dependencies:
  # To build
  - c-compiler
  - cxx-compiler
  - cmake >=3.22
  - ninja
  - pkg-config
  - cairo
  - cli11
  - expat
  - fmt
  - fontconfig
  - glib
  - hdf5
  - libgdal-core >=3.6
  - libgdal-hdf5
  - libgdal-netcdf
  - libtiff
  - nlohmann_json
  - openssl
  - pango
  - tomlplusplus
  - xorg-xorgproto  # which pkg-config needs for Cairo
  - xsimd
  - zlib
  # To test
  - gmock
  - gtest
  - libboost-devel
  - rapidcheck
