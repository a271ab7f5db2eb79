# The module spate._engine, which holds the whole engine and its command line.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(spate_python NB_SUPPRESS_WARNINGS engine.cpp)
target_link_libraries(spate_python PRIVATE spate_cli spate_warnings OpenMP::OpenMP_CXX)
# Nothing else in the process may bind to the engine's copies of fmt or toml++, nor the engine to theirs.
target_link_options(spate_python PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(spate_python PROPERTIES OUTPUT_NAME _engine INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF)  # not ours to lint
install(TARGETS spate_python LIBRARY DESTINATION spate)
