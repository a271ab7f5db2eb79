file(GLOB solver_sources CONFIGURE_DEPENDS solver/*.cpp verify/*.cpp)
add_library(spate_solver STATIC ${solver_sources} model/grid.cpp model/model.cpp bench/wet_case.cpp)
target_include_directories(spate_solver PUBLIC .)
target_link_libraries(spate_solver PUBLIC spate_cpu fmt::fmt PRIVATE spate_warnings)
