# For rattler-build, from the top of a clone:
#
#   rattler-build build --recipe packaging/conda --channel conda-forge
context:
  version: "0.1.0"

package:
  name: spate
  version: ${{ version }}

source:
  path: ../..

build:
  skip: not linux
  script:
    env:
      SPATE_CARRY: "0"  # conda has the libraries
      SPATE_CUDA: "OFF"
    content: $PYTHON -m pip install . --no-deps --no-build-isolation --verbose
  python:
    entry_points:
      - spate = spate.__main__:main

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - cmake >=3.22
    - ninja
    - pkg-config
  host:
    - cairo
    - cli11
    - expat
    - fmt
    - fontconfig
    - glib
    - h5py >=3.8  # with the two drivers, so that Python and HDF5 are versions that these exist for
    - hdf5 * nompi_*
    - libgdal-core >=3.6
    - libgdal-hdf5
    - libgdal-netcdf
    - libtiff
    - nanobind >=2.8,<4
    - nlohmann_json
    - openssl
    - pango
    - pip
    - python >=3.11
    - scikit-build-core >=0.11
    - tomlplusplus
    - xorg-xorgproto  # which pkg-config needs for Cairo
    - xsimd
    - zlib
  run:
    - bmipy >=2
    - fonts-conda-ecosystem
    - h5netcdf >=1.3
    - h5py >=3.8
    - libgdal-hdf5
    - libgdal-netcdf
    - matplotlib-base >=3.7
    - numpy >=1.24
    - pandas >=2.0
    - python
    - xarray >=2024.1

tests:
  - python:
      imports: [spate, spate.bmi]
  - files:
      source: [data/]
    script:
      - spate check data/valley.toml
      - python -c "import spate; assert spate.run('data/valley.toml', set={'time.end':60}).maps['max_depth'].max() > 0"

about:
  summary: Simulates dam breaks and floods on real terrain, and maps their hazard
