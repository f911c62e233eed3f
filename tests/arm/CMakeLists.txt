# The kernels' tests for scripts/emulate, with no library of the target's: fmt as headers, and GoogleTest from source.
cmake_minimum_required(VERSION 3.22)
project(helmflash_on_arm C CXX)
set(CMAKE_CXX_FLAGS "-O2 -Wno-psabi")

add_library(fmt::fmt INTERFACE IMPORTED GLOBAL)
target_compile_definitions(fmt::fmt INTERFACE FMT_HEADER_ONLY)
add_subdirectory(/usr/src/googletest googletest EXCLUDE_FROM_ALL)
add_subdirectory(../.. helmflash EXCLUDE_FROM_ALL)

file(GLOB sources ../kernels/*_test.cpp ../support/*.cpp)
list(FILTER sources EXCLUDE REGEX views_test)
add_executable(helmflash_tests ${sources})
target_compile_options(helmflash_tests PRIVATE -O1 -ffp-contract=off)
target_link_libraries(helmflash_tests PRIVATE helmflash fmt::fmt gmock_main)
