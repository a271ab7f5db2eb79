find_package(GTest REQUIRED)
find_package(Boost CONFIG REQUIRED COMPONENTS context)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Tests spend their time in the library, and compile much faster without optimisation.
set(CMAKE_CXX_FLAGS_RELEASE "-O0")

# A test that needs further programs, and counts as skipped without them.
function(add_test_needing name programs)
  add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/tests/support/if_present.sh ${programs} ${ARGN})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

add_library(spate_test_models STATIC support/models.cpp)
target_include_directories(spate_test_models PUBLIC .)
target_link_libraries(spate_test_models PUBLIC spate_bench GTest::gmock_main)
target_compile_definitions(spate_test_models PRIVATE SPATE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp)
list(FILTER test_sources EXCLUDE REGEX "/emulation/")
add_executable(spate_tests ${test_sources} support/files.cpp)
target_link_libraries(spate_tests PRIVATE spate_test_models GDAL::GDAL rapidcheck)
target_compile_definitions(spate_tests PRIVATE SPATE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SPATE_PROGRAM="$<TARGET_FILE:spate>")
add_library(spate_without_flock MODULE support/without_flock.cpp)
target_compile_definitions(spate_tests PRIVATE SPATE_WITHOUT_FLOCK="$<TARGET_FILE:spate_without_flock>")
add_dependencies(spate_tests spate spate_without_flock)
gtest_discover_tests(spate_tests TEST_FILTER "-*AcrossRanks.*" NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60)

# The CUDA sources on the host. In this program they take the place of spate_gpu.
add_executable(spate_emulated_tests
  parallel/ranks_test.cpp cuda/against_cpu_test.cpp
  emulation/costs_test.cpp emulation/emulator_test.cpp emulation/gpu_device.cpp emulation/runtime.cpp emulation/threads.cpp
  emulation/traffic.cpp)
target_include_directories(spate_emulated_tests BEFORE PRIVATE emulation/include)
target_compile_definitions(spate_emulated_tests PRIVATE SPATE_EMULATED SPATE_CUDA_ARCHITECTURES="the host")
target_compile_options(spate_emulated_tests PRIVATE -g1 -fsanitize=address)
target_link_options(spate_emulated_tests PRIVATE -fsanitize=address)
set_source_files_properties(emulation/gpu_device.cpp emulation/runtime.cpp emulation/threads.cpp emulation/traffic.cpp
                            PROPERTIES COMPILE_OPTIONS -O1)
add_library(spate_counted_kernel OBJECT emulation/counted_kernel.cpp)
target_include_directories(spate_counted_kernel BEFORE PRIVATE emulation/include)
target_link_libraries(spate_counted_kernel PRIVATE spate_step)
target_compile_options(spate_counted_kernel PRIVATE -O1 -fsanitize=thread)
target_link_libraries(spate_emulated_tests PRIVATE spate_counted_kernel spate_test_models Boost::context)
gtest_discover_tests(spate_emulated_tests TEST_FILTER "-*AcrossRanks.*" TEST_PREFIX Emulated/ DISCOVERY_TIMEOUT 60
                     PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_stack_use_after_return=0)

if(SPATE_HAS_MPI)
  # Open MPI's settings for more ranks than cores, in a container. Other libraries pass over them.
  set(launch env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
             OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
             OMPI_MCA_btl_vader_single_copy_mechanism=none ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG})
  string(REPLACE ";" " " launch_words "${launch}")
  target_compile_definitions(spate_tests PRIVATE SPATE_LAUNCHER="${launch_words}")
  foreach(ranks 2 3 4)
    add_test(NAME AcrossRanks/${ranks} COMMAND ${launch} ${ranks} $<TARGET_FILE:spate_tests> --gtest_filter=*AcrossRanks.*)
    add_test(NAME Emulated/AcrossRanks/${ranks}
             COMMAND ${launch} ${ranks} $<TARGET_FILE:spate_emulated_tests> --gtest_filter=*AcrossRanks.*)
    set_tests_properties(Emulated/AcrossRanks/${ranks} PROPERTIES ENVIRONMENT
                         ASAN_OPTIONS=detect_stack_use_after_return=0:detect_leaks=0)  # MPI keeps memory
  endforeach()
endif()

add_subdirectory(cluster)
include(ptx/tests.cmake)

if(TARGET spate_sweep_avx2)
  add_test(NAME Cpu.InstructionSetsShareNoCode
           COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} "-DOBJECTS=$<TARGET_OBJECTS:spate_sweep_avx2>;$<TARGET_OBJECTS:spate_sweep_avx512>"
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/cpu/no_shared_symbols.cmake)
endif()

add_executable(spate_lanes_check cpu/lanes_check.cpp)
target_link_libraries(spate_lanes_check PRIVATE spate_step)
# Debian's target would also link a library that does not exist.
target_include_directories(spate_lanes_check SYSTEM PRIVATE $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_options(spate_lanes_check PRIVATE -O2 -fno-strict-aliasing)
add_test(NAME Cpu.BatchesAgreeWithScalars COMMAND spate_lanes_check)

add_executable(spate_api_1 release/api_1.cpp)
target_link_libraries(spate_api_1 PRIVATE $<IF:$<TARGET_EXISTS:spate_library>,spate_library,spate_run>)
set_target_properties(spate_api_1 PROPERTIES CXX_STANDARD 17)
add_test(NAME Release.AProgramForApi1Runs COMMAND spate_api_1 ${CMAKE_CURRENT_SOURCE_DIR}/fixtures/format-1/s.toml api_1_results)

add_test_needing(Cpu.BatchesAgreeWithScalarsOnAarch64 "aarch64-linux-gnu-g++ qemu-aarch64"
                 ${CMAKE_CURRENT_SOURCE_DIR}/cpu/lanes_on_aarch64.sh $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)
add_library(spate_fuzzer_entry OBJECT fuzz/parsers_fuzzer.cpp)  # for the linter
target_link_libraries(spate_fuzzer_entry PRIVATE spate_io)
add_test_needing(Layers.IncludeOneWay python3 ${CMAKE_CURRENT_SOURCE_DIR}/support/layers_test.sh)
add_test_needing(Parsers.SurviveASeededFuzzing clang++-14 ${PROJECT_SOURCE_DIR}/tools/fuzz -seed=1 -runs=8000)
add_test_needing(Report.InChromium "chromium chromedriver" ${CMAKE_CURRENT_SOURCE_DIR}/report/page_test.py $<TARGET_FILE:spate>)
add_test_needing(Report.InPrintAndInQgis "pdftotext /usr/lib/qgis/crssync" ${CMAKE_CURRENT_SOURCE_DIR}/report/print_test.py $<TARGET_FILE:spate>)
set_tests_properties(Report.InChromium PROPERTIES COST 100)  # first, so that no core waits for it at the end
# A Debian package is for the system's libraries.
if(SPATE_INSTALL AND fmt_DIR MATCHES "^/usr/")
  add_test_needing(Package.RunsAndServesAnOutsideProject "dpkg-shlibdeps file"
                   ${CMAKE_CURRENT_SOURCE_DIR}/packaging/package_test.sh ${PROJECT_BINARY_DIR})
  # With this build's settings, so that ccache has the engine's objects.
  add_test_needing(Python.TheWheelPassesItsTests "ccache /usr/bin/python3"
                   ${CMAKE_CURRENT_SOURCE_DIR}/python/wheel_test.sh $<TARGET_FILE:spate>
                   CMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} SPATE_WARNINGS_AS_ERRORS=${SPATE_WARNINGS_AS_ERRORS})
  set_tests_properties(Python.TheWheelPassesItsTests PROPERTIES COST 200 TIMEOUT 2400)  # if ccache has nothing
endif()
