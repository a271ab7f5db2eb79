add_library(spate_ranks STATIC cluster/launcher.cpp)
target_include_directories(spate_ranks PUBLIC . ../include)
target_link_libraries(spate_ranks PRIVATE fmt::fmt spate_warnings)
if(SPATE_HAS_MPI)
  target_sources(spate_ranks PRIVATE cluster/mpi_ranks.cpp)
  target_link_libraries(spate_ranks PRIVATE MPI::MPI_CXX)
else()
  target_sources(spate_ranks PRIVATE cluster/without_mpi.cpp)
endif()

# The part that knows nothing of files. It leaves open which GPU library is linked, so that tests can emulate one.
file(GLOB solver_sources CONFIGURE_DEPENDS adapt/*.cpp solver/*.cpp verify/*.cpp)
set(model_sources bench/wet_case.cpp model/block_cache.cpp model/grid.cpp model/model.cpp)
add_library(spate_solver STATIC ${solver_sources} ${model_sources})
target_include_directories(spate_solver PUBLIC .)
target_link_libraries(spate_solver PUBLIC spate_cpu spate_ranks fmt::fmt PRIVATE spate_warnings)

file(GLOB study_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     api/*.cpp bench/*.cpp geo/*.cpp model/*.cpp output/*.cpp report/*.cpp scenario/*.cpp sweep/*.cpp)
list(REMOVE_ITEM study_sources ${model_sources})
set(script_files report/page/format.js report/page/charts.js report/page/map.js report/page/report.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/page/page.html report/page/page.css ${script_files})
file(READ report/page/page.html html)
file(READ report/page/page.css css)
foreach(name ${script_files})
  file(READ ${name} text)
  string(APPEND script "${text}")
endforeach()
configure_file(report/page_files.cpp.in page_files.cpp @ONLY)
add_library(spate_core STATIC ${study_sources} ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp)
target_link_libraries(spate_core
  PUBLIC spate_solver spate_gpu
  PRIVATE spate_warnings GDAL::GDAL spate_hdf5 nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus
          OpenMP::OpenMP_CXX OpenSSL::Crypto Threads::Threads ZLIB::ZLIB)
if(SPATE_ICONV)
  target_link_libraries(spate_core PRIVATE ${SPATE_ICONV})
endif()
set_source_files_properties(api/version.cpp PROPERTIES COMPILE_DEFINITIONS SPATE_VERSION="${PROJECT_VERSION}")

add_executable(spate cli/bench_command.cpp cli/commands.cpp cli/main.cpp cli/progress.cpp cli/signals.cpp cli/verify_command.cpp)
target_link_libraries(spate PRIVATE spate_core spate_warnings CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(spate PRIVATE SPATE_BUILD="$<CONFIG>, ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
set_target_properties(spate PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
