# The part that knows nothing of files. It leaves open which GPU library is linked, so that tests can emulate one.
file(GLOB solver_sources CONFIGURE_DEPENDS solver/*.cpp verify/*.cpp)
set(model_sources model/grid.cpp model/model.cpp)
add_library(spate_solver STATIC ${solver_sources} ${model_sources})
target_include_directories(spate_solver PUBLIC .)
target_link_libraries(spate_solver PUBLIC spate_cpu fmt::fmt PRIVATE spate_warnings)

file(GLOB study_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     api/*.cpp bench/*.cpp geo/*.cpp model/*.cpp output/*.cpp scenario/*.cpp)
list(REMOVE_ITEM study_sources ${model_sources})
add_library(spate_core STATIC ${study_sources})
target_link_libraries(spate_core
  PUBLIC spate_solver spate_gpu
  PRIVATE spate_warnings GDAL::GDAL hdf5::hdf5 hdf5::hdf5_hl nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
set_source_files_properties(api/version.cpp PROPERTIES COMPILE_DEFINITIONS SPATE_VERSION="${PROJECT_VERSION}")

add_executable(spate cli/commands.cpp cli/main.cpp cli/progress.cpp)
target_link_libraries(spate PRIVATE spate_core spate_warnings CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(spate PRIVATE SPATE_BUILD="$<CONFIG>, ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
set_target_properties(spate PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
