# Finds the libraries. Sets SPATE_HAS_MPI, and makes the target spate_hdf5.

if(DEFINED ENV{CONDA_PREFIX} AND NOT "$ENV{CONDA_PREFIX}" IN_LIST CMAKE_IGNORE_PREFIX_PATH)
  list(APPEND CMAKE_PREFIX_PATH $ENV{CONDA_PREFIX})
  # The system's MPI would bring the system's libraries along, which do not mix with conda's.
  if(SPATE_MPI STREQUAL "AUTO" AND EXISTS $ENV{CONDA_PREFIX}/include/gdal.h AND NOT EXISTS $ENV{CONDA_PREFIX}/include/mpi.h)
    set(SPATE_MPI OFF)
  endif()
endif()

find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(GDAL CONFIG QUIET)
if(NOT GDAL_FOUND)  # before 3.5, it has no package file of its own
  find_package(GDAL MODULE REQUIRED)
endif()
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Pango REQUIRED IMPORTED_TARGET pangocairo>=1.44 cairo-pdf>=1.16 fontconfig)
find_package(Threads REQUIRED)
find_package(TIFF REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(xsimd REQUIRED)
find_package(ZLIB REQUIRED)
# Where GNU libiconv lies among the other libraries, as in conda, its header hides the C library's.
find_library(SPATE_ICONV iconv)

set(MPI_CXX_SKIP_MPICXX ON)
if(HDF5_IS_PARALLEL OR (SPATE_MPI AND NOT SPATE_MPI STREQUAL "AUTO"))
  find_package(MPI REQUIRED COMPONENTS CXX)
elseif(SPATE_MPI)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
# A search that fails leaves the target MPI::MPI_CXX behind, so that proves nothing.
if(SPATE_MPI AND MPI_CXX_FOUND)
  set(SPATE_HAS_MPI ON)
else()
  message(STATUS "Building without MPI")
endif()

add_library(spate_hdf5 INTERFACE)
target_include_directories(spate_hdf5 SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
target_compile_definitions(spate_hdf5 INTERFACE ${HDF5_DEFINITIONS})
target_link_libraries(spate_hdf5 INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
if(HDF5_IS_PARALLEL)  # its header includes mpi.h
  target_link_libraries(spate_hdf5 INTERFACE MPI::MPI_CXX)
endif()
