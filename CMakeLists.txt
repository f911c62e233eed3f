cmake_minimum_required(VERSION 3.22)
project(helmflash VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Batch evaluator of Helmholtz-energy fluid properties")

option(HELMFLASH_CLI "Build the helmflash command" ${PROJECT_IS_TOP_LEVEL})
option(HELMFLASH_TESTS "Build the tests, benchmarks and examples" OFF)
option(HELMFLASH_PYTHON "Build the Python module" OFF)
option(HELMFLASH_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# What is hot is written out by hand, so -O3 would only lengthen the build.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

# Fused multiply-adds are written out, so that no lane of a pack can be rounded differently from another.
# A project that builds us with its own may have -ffast-math among its flags, which would make the flash wrong.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-fno-fast-math;-ffp-contract=off;-fno-math-errno>")
# GCC 12 sees overlapping copies in ordinary std::string code.
add_compile_options("$<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-restrict>")
if(HELMFLASH_WERROR)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Werror>")
endif()

include(GNUInstallDirs)
include(cmake/CheckLibraries.cmake)
include(cmake/ProvideKokkos.cmake)
if(NOT TARGET fmt::fmt)
  find_package(fmt REQUIRED)
endif()
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)

# Headers are included as <helmflash/core/...> in the source tree as in an installation.
set(HELMFLASH_INCLUDE_DIR "${PROJECT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${HELMFLASH_INCLUDE_DIR}/helmflash")
foreach(folder core kernels fit io lut cli tests bench)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${HELMFLASH_INCLUDE_DIR}/helmflash/${folder}" SYMBOLIC)
endforeach()

file(CREATE_LINK "${PROJECT_SOURCE_DIR}/bindings/c/helmflash.h" "${HELMFLASH_INCLUDE_DIR}/helmflash/helmflash.h" SYMBOLIC)

# Compiles each target's sources as one file, since most of a small file's time goes to the headers that they share.
# So their file-local names must differ. -DCMAKE_UNITY_BUILD=OFF keeps them apart, for quicker rebuilds.
function(helmflash_compile_together)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${ARGN} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
endfunction()

add_subdirectory(core)
add_subdirectory(kernels)
if(HELMFLASH_CLI OR HELMFLASH_PYTHON)
  add_subdirectory(io)
endif()
if(HELMFLASH_CLI)
  add_subdirectory(fit)
  add_subdirectory(lut)
  add_subdirectory(cli)
endif()
add_subdirectory(bindings)
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  include(cmake/Install.cmake)
endif()
if(HELMFLASH_TESTS)
  enable_testing()
  # By header, because Debian's CMake package for xsimd names a dependency that it does not ship.
  find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
  add_library(helmflash_xsimd INTERFACE)
  target_include_directories(helmflash_xsimd SYSTEM INTERFACE "${XSIMD_INCLUDE_DIR}")
  add_subdirectory(tests)
  add_subdirectory(bench)
  add_subdirectory(examples)
endif()
