cmake_minimum_required(VERSION 3.20)
project(dam_break CXX)

find_package(spate 0.1 REQUIRED)
add_executable(dam_break dam_break.cpp)
target_link_libraries(dam_break PRIVATE spate::spate)
