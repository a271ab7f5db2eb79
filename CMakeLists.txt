cmake_minimum_required(VERSION 3.22)
project(spate VERSION 0.1.0 DESCRIPTION "A GPU flood engine" LANGUAGES C CXX)

set(SPATE_CUDA AUTO CACHE STRING "Build the CUDA back end: ON, OFF, or AUTO for wherever nvcc is found")
set(SPATE_MPI AUTO CACHE STRING "Build for several ranks: ON, OFF, or AUTO for wherever MPI is found")
option(SPATE_TESTS "Build the tests" OFF)
option(SPATE_WARNINGS_AS_ERRORS "Fail the build on a warning in src/ or kernels/" $ENV{SPATE_WARNINGS_AS_ERRORS})
option(SPATE_INSTALL "Also build the shared library, and the rules to install and package" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # there are none, and scanning would switch unity builds off
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ${SPATE_INSTALL})

include(cmake/libraries.cmake)

# The compiler may not fuse products into sums: see kernels/physics/number.hpp.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off;-fno-math-errno>")
if(SPATE_INSTALL)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-fno-semantic-interposition>")
endif()

set(warnings -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(SPATE_WARNINGS_AS_ERRORS)
  list(APPEND warnings -Werror)
endif()
add_library(spate_warnings INTERFACE)
target_compile_options(spate_warnings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${warnings};-Wpedantic>")

add_subdirectory(kernels)
add_subdirectory(src)
if(SPATE_INSTALL)
  add_subdirectory(packaging)
endif()
if(SPATE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
