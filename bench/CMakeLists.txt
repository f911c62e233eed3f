find_package(benchmark REQUIRED)

add_library(helmflash_bench_cases OBJECT batch_bench.cpp workloads.cpp)
target_link_libraries(helmflash_bench_cases PUBLIC helmflash_core benchmark::benchmark)
add_executable(helmflash_bench)
target_link_libraries(helmflash_bench PRIVATE helmflash_bench_cases helmflash)

add_executable(helmflash_plan_bench plan_bench.c)
target_link_libraries(helmflash_plan_bench PRIVATE helmflash::c)

# One program for each wide instruction set; run those that `helmflash info` lists.
foreach(set avx2 avx512)
  if(TARGET helmflash_tile_${set})
    get_target_property(flags helmflash_tile_${set} COMPILE_OPTIONS)
    add_executable(helmflash_bench_${set} math_bench.cpp)
    target_compile_options(helmflash_bench_${set} PRIVATE ${flags})
    target_link_libraries(helmflash_bench_${set} PRIVATE helmflash_core helmflash_xsimd benchmark::benchmark)
  endif()
endforeach()

add_test(NAME BenchmarksRun COMMAND helmflash_bench --benchmark_filter=/1000/ --benchmark_min_time=0.001)
