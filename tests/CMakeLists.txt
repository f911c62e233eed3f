find_package(GTest REQUIRED)

# Test code is not what is timed, and builds much faster this way. GoogleTest's macros end in an `else`.
add_compile_options(-O1 -Wno-dangling-else)

add_library(helmflash_test_support OBJECT support/fixtures.cpp sweeps/mixture_aims.cpp sweeps/mixture_check.cpp
  sweeps/round_trip.cpp sweeps/float_check.cpp)
target_link_libraries(helmflash_test_support PUBLIC helmflash_core fmt::fmt)

# Sources that need no Kokkos header stay with the host compiler in a CUDA build.
add_library(helmflash_test_cases OBJECT
  core/derivatives_test.cpp core/fluid_file_test.cpp core/formula_test.cpp
  kernels/accuracy_test.cpp kernels/batch_test.cpp kernels/flash_test.cpp kernels/library_test.cpp kernels/math_test.cpp
  kernels/equilibrium_test.cpp kernels/mixture_test.cpp kernels/published_values_test.cpp kernels/float_test.cpp io/io_test.cpp)
target_link_libraries(helmflash_test_cases PUBLIC helmflash_test_support helmflash_io GTest::gmock_main)
target_compile_options(helmflash_test_cases PRIVATE -Og)
helmflash_compile_together(helmflash_test_support helmflash_test_cases)
add_executable(helmflash_tests)
target_link_libraries(helmflash_tests PRIVATE helmflash_test_cases helmflash_test_support helmflash_hdf5 helmflash)
foreach(suite Accuracy Flash Single Library LibraryAccuracy Mixtures Equilibria)
  add_test(NAME ${suite} COMMAND helmflash_tests --gtest_filter=${suite}.*)
endforeach()
# The longest starts first.
set_tests_properties(Equilibria PROPERTIES COST 100)
add_test(NAME Units COMMAND helmflash_tests --gtest_filter=-Accuracy.*:Flash.*:Single.*:Library.*:LibraryAccuracy.*:Mixtures.*:Equilibria.*)

add_executable(helmflash_views_test device/views_test.cpp)
target_link_libraries(helmflash_views_test PRIVATE helmflash_test_support helmflash GTest::gtest)
# nvcc has no -Og.
target_compile_options(helmflash_views_test PRIVATE $<IF:$<BOOL:${Kokkos_ENABLE_CUDA}>,-O0,-Og>)
add_test(NAME Views COMMAND helmflash_views_test)

find_package(OpenMP REQUIRED COMPONENTS C)
add_executable(helmflash_threads_test bindings/threads.c)
target_link_libraries(helmflash_threads_test PRIVATE helmflash::c OpenMP::OpenMP_C Threads::Threads m)
foreach(case FirstCallInOpenMP ExitInOpenMP FirstCallOnAWorker Affinity ConcurrentCallers)
  add_test(NAME Threads.${case} COMMAND helmflash_threads_test ${case})
endforeach()
set_tests_properties(Threads.Affinity PROPERTIES ENVIRONMENT OMP_PROC_BIND=true)
# A GPU build keeps no host threads between calls.
set_tests_properties(Threads.FirstCallOnAWorker PROPERTIES ENVIRONMENT OMP_NUM_THREADS=3 DISABLED "$<BOOL:${Kokkos_ENABLE_CUDA}>")

add_executable(helmflash_plan_test bindings/plan.c)
target_link_libraries(helmflash_plan_test PRIVATE helmflash::c m)
foreach(case SameBits WithTraps Refusals)
  add_test(NAME Plan.${case} COMMAND helmflash_plan_test ${case})
endforeach()

# tests/bindings/test_caller_flags.py builds this with its own flags. Here it is only for the linter.
add_library(helmflash_fast_math_caller OBJECT EXCLUDE_FROM_ALL bindings/fast_math_caller.cpp)
target_link_libraries(helmflash_fast_math_caller PRIVATE helmflash_core)

add_library(helmflash_sweep_main OBJECT sweeps/sweep.cpp)
target_link_libraries(helmflash_sweep_main PUBLIC helmflash_test_support)
add_executable(helmflash_sweep)
target_link_libraries(helmflash_sweep PRIVATE helmflash_sweep_main helmflash_test_support helmflash)

foreach(set avx2 avx512)
  if(TARGET helmflash_tile_${set} AND CMAKE_BUILD_TYPE STREQUAL "Release")
    add_test(NAME Symbols.${set}
             COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check_isa_symbols.sh" ${set} "$<TARGET_OBJECTS:helmflash_tile_${set}>")
  endif()
endforeach()

# The same tests with the AVX-512 stages on SIMDe, whose object takes the place of the library's. It is slow to
# build, so the test does that, and only on a CPU that lacks the real thing; scripts/emulate runs it anywhere.
if(TARGET helmflash_tile_avx512)
  helmflash_add_tile(helmflash_tile_emulated avx512 -O1 -mavx2 -mfma -mbmi -Wno-psabi
                     -include "${CMAKE_CURRENT_SOURCE_DIR}/support/emulated_avx512.hpp")
  set_target_properties(helmflash_tile_emulated PROPERTIES EXCLUDE_FROM_ALL ON)
  add_executable(helmflash_emulated_tests EXCLUDE_FROM_ALL)
  target_link_libraries(helmflash_emulated_tests PRIVATE helmflash_tile_emulated helmflash_test_cases helmflash_test_support helmflash_hdf5 helmflash)
  add_test(NAME EmulatedAvx512 COMMAND sh -c [[
    grep -q avx512dq /proc/cpuinfo && exit 77
    "$0" --build "$1" --target helmflash_emulated_tests &&
    HELMFLASH_TEST_ISA=avx512 "$2" '--gtest_filter=Accuracy.*:Single.*:Batch.*:Formulas.*:Flash.RoundTrips*:LibraryAccuracy.Transport*:Mixtures.Meet*']]
    "${CMAKE_COMMAND}" "${PROJECT_BINARY_DIR}" $<TARGET_FILE:helmflash_emulated_tests>)
  set_tests_properties(EmulatedAvx512 PROPERTIES SKIP_RETURN_CODE 77 RESOURCE_LOCK build_folder LABELS release)
endif()

find_program(NVCC nvcc)
if(NVCC)
  add_test(NAME DeviceCodeCompiles
           COMMAND "${NVCC}" -std=c++20 -arch=sm_80 --Werror all-warnings -Xcicc -O0 -Xptxas -O0
                   -I "${HELMFLASH_INCLUDE_DIR}" -c "${CMAKE_CURRENT_SOURCE_DIR}/device/device_code.cu" -o device_code.o)
  set_tests_properties(DeviceCodeCompiles PROPERTIES LABELS release)
endif()

# Each library header, compiled by itself. Built by its test, not by default.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
     "${PROJECT_SOURCE_DIR}/core/*.hpp" "${PROJECT_SOURCE_DIR}/kernels/*.hpp")
# cpu/packs/isa.hpp chooses among these by the compiler's options.
list(FILTER headers EXCLUDE REGEX "packs/avx")
# One that another includes before anything else is compiled by itself there.
set(included_first "")
foreach(header IN LISTS headers)
  file(STRINGS "${PROJECT_SOURCE_DIR}/${header}" first REGEX "^#(if|include)" LIMIT_COUNT 1)
  if(first MATCHES "<helmflash/(.*)>")
    list(APPEND included_first "${CMAKE_MATCH_1}")
  endif()
endforeach()
list(REMOVE_ITEM headers ${included_first})
add_library(helmflash_headers OBJECT EXCLUDE_FROM_ALL)
foreach(header IN LISTS headers)
  string(MAKE_C_IDENTIFIER "${header}" name)
  file(CONFIGURE OUTPUT "headers/${name}.cpp" CONTENT "#include <helmflash/${header}>\n")
  target_sources(helmflash_headers PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/headers/${name}.cpp")
endforeach()
target_compile_options(helmflash_headers PRIVATE -O0)
target_link_libraries(helmflash_headers PRIVATE helmflash helmflash_xsimd)
add_test(NAME HeadersStandAlone COMMAND "${CMAKE_COMMAND}" --build "${PROJECT_BINARY_DIR}" --target helmflash_headers)
set_tests_properties(HeadersStandAlone PROPERTIES RESOURCE_LOCK build_folder LABELS release)

# scripts/sanitize links this with libFuzzer; other builds only compile it.
add_library(helmflash_fuzz_entry OBJECT fuzz/fuzz_parsers.cpp)
target_link_libraries(helmflash_fuzz_entry PUBLIC helmflash_fit helmflash_io helmflash_tables)
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(helmflash_fuzz)
  target_link_libraries(helmflash_fuzz PRIVATE helmflash_fuzz_entry helmflash_hdf5)
  target_link_options(helmflash_fuzz PRIVATE -fsanitize=fuzzer)
endif()
