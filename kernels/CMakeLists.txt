add_library(spate_step INTERFACE)
target_include_directories(spate_step INTERFACE . ../include)

add_library(spate_cpu STATIC cpu/cpu_device.cpp cpu/host_memory.cpp cpu/instruction_set.cpp)
target_link_libraries(spate_cpu PUBLIC spate_step PRIVATE spate_warnings OpenMP::OpenMP_CXX)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(SPATE_SWEEP_TUNING -fschedule-insns -fsched-pressure -fno-tree-ter -fno-tree-pre -fno-code-hoisting
      --param=sra-max-scalarization-size-Ospeed=2048
      CACHE STRING "Lets GCC interleave chains of operations, load values late, and keep structs of batches in registers")
endif()

function(add_instruction_set name)
  add_library(spate_sweep_${name} OBJECT cpu/sweep.cpp)
  target_link_libraries(spate_sweep_${name} PRIVATE spate_step spate_warnings xsimd)
  target_compile_definitions(spate_sweep_${name} PRIVATE SPATE_ISA=${name})
  # Optimised in every build type, so that everything is inlined. xsimd 8 casts between vector types through pointers.
  target_compile_options(spate_sweep_${name} PRIVATE -O2 -fno-strict-aliasing ${ARGN})
  target_compile_options(spate_sweep_${name} PRIVATE ${SPATE_SWEEP_TUNING})
  target_sources(spate_cpu PRIVATE $<TARGET_OBJECTS:spate_sweep_${name}>)
endfunction()

add_instruction_set(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_instruction_set(avx2 -mavx2 -mfma -mtune=znver3)
  # GCC 12's own AVX-512 headers raise false warnings of uninitialised values (GCC bug 105593).
  add_instruction_set(avx512 -mavx512f -mfma -mtune=skylake-avx512
                      $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)
endif()

add_library(spate_without_cuda STATIC cuda/without_cuda.cpp)
target_link_libraries(spate_without_cuda PUBLIC spate_step PRIVATE spate_warnings)

if(SPATE_CUDA STREQUAL "AUTO")
  include(CheckLanguage)
  check_language(CUDA)
  find_package(CUDAToolkit 12 QUIET)
  if(NOT CMAKE_CUDA_COMPILER OR NOT CUDAToolkit_FOUND)
    set(SPATE_CUDA OFF)
  endif()
endif()

if(NOT SPATE_CUDA)
  message(STATUS "Building without the CUDA back end")
  add_library(spate_gpu ALIAS spate_without_cuda)
  return()
endif()

find_package(CUDAToolkit 12 REQUIRED)
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
  # Other GPUs compile the PTX that comes with 90 or 120. CUDA 13 has dropped the V100.
  set(architectures 75-real 80-real 90)
  if(CUDAToolkit_VERSION VERSION_GREATER_EQUAL 12.8)
    list(APPEND architectures 100-real 120)
  endif()
  if(CUDAToolkit_VERSION VERSION_LESS 13)
    list(PREPEND architectures 70-real)
  endif()
  set(CMAKE_CUDA_ARCHITECTURES ${architectures} CACHE STRING "The GPUs to build for")
endif()
enable_language(CUDA)
if(CMAKE_VERSION VERSION_LESS 3.25.2)  # Debian 12's does not know nvcc's flag for C++20
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
endif()

add_library(spate_gpu STATIC cuda/gpu_device.cu)
# The static runtime loads the driver only when asked, so the program also starts on a machine without one.
target_link_libraries(spate_gpu PUBLIC spate_step PRIVATE CUDA::cudart_static)
set_target_properties(spate_gpu PROPERTIES CUDA_STANDARD 20 CUDA_RUNTIME_LIBRARY None)
string(REPLACE "-real" "" listed "${CMAKE_CUDA_ARCHITECTURES}")
string(REPLACE ";" " " listed "${listed}")
target_compile_definitions(spate_gpu PRIVATE SPATE_CUDA_ARCHITECTURES="architectures ${listed}")
# The last lets the host's lambdas walk the lists of fields and processes too.
set(flags --fmad=false --ftz=true --expt-relaxed-constexpr)
set(SPATE_NVCC_COMMAND ${CMAKE_CUDA_COMPILER} -std=c++20 -O3 -DNDEBUG ${flags} PARENT_SCOPE)
target_compile_options(spate_gpu PRIVATE ${flags} -Xcompiler=-Wall,-Wextra
                       $<$<BOOL:${SPATE_WARNINGS_AS_ERRORS}>:--Werror=all-warnings>)
