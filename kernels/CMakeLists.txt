
add_library(helmflash_xsimd INTERFACE)
target_include_directories(helmflash_xsimd SYSTEM INTERFACE "${XSIMD_INCLUDE_DIR}")

set(HELMFLASH_FLAGS_baseline "")
set(HELMFLASH_FLAGS_avx2 -mavx2 -mfma -mtune=znver2)
set(HELMFLASH_FLAGS_avx512 -mavx512f -mavx512dq -mfma -mtune=skylake-avx512 -mprefer-vector-width=512
    # GCC 12 warns about the undefined registers inside its own AVX-512 intrinsics.
    -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
endif()

# These link no Kokkos, so the host compiler builds them even when Kokkos sends other files to nvcc.
set(tile_objects "")
foreach(set IN LISTS instruction_sets)
  add_library(helmflash_tile_${set} OBJECT cpu/tile.cpp)
  target_compile_definitions(helmflash_tile_${set} PRIVATE HELMFLASH_TILE_KERNEL=tile_${set})
  target_compile_options(helmflash_tile_${set} PRIVATE ${HELMFLASH_FLAGS_${set}} -fno-semantic-interposition)
  target_link_libraries(helmflash_tile_${set} PRIVATE helmflash_core helmflash_xsimd)
  if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    # With a check on every reference to a register, each of these takes five minutes to compile.
    target_compile_options(helmflash_tile_${set} PRIVATE
      -fno-sanitize=null,alignment,object-size,pointer-overflow -fno-sanitize-address-use-after-scope)
  endif()
  list(APPEND tile_objects $<TARGET_OBJECTS:helmflash_tile_${set}>)
endforeach()

add_library(helmflash_tables STATIC
  tables/guess_builder.cpp tables/maxwell.cpp tables/model_builder.cpp tables/power_plan.cpp
  tables/saturation_builder.cpp)
target_link_libraries(helmflash_tables PUBLIC helmflash_core PRIVATE fmt::fmt)

set(prebuilt "${CMAKE_CURRENT_BINARY_DIR}/prebuilt.bin")
add_executable(helmflash_prebuild tables/prebuild_main.cpp)
set_target_properties(helmflash_prebuild PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(helmflash_prebuild PRIVATE helmflash_tables)
add_custom_command(OUTPUT "${prebuilt}" COMMAND helmflash_prebuild "${prebuilt}" DEPENDS helmflash_prebuild VERBATIM)
set_source_files_properties(tables/prebuilt.cpp PROPERTIES
  OBJECT_DEPENDS "${prebuilt}" COMPILE_DEFINITIONS "HELMFLASH_PREBUILT_FILE=\"${prebuilt}\"" COMPILE_OPTIONS -fno-lto)

add_library(helmflash_host OBJECT cpu/fluid.cpp cpu/host_batch.cpp tables/prebuilt.cpp)
target_link_libraries(helmflash_host PRIVATE helmflash_core fmt::fmt)

add_library(helmflash STATIC gpu/device_batch.cpp cpu/runtime.cpp ${tile_objects} $<TARGET_OBJECTS:helmflash_host>)
add_library(helmflash::helmflash ALIAS helmflash)
target_link_libraries(helmflash PUBLIC helmflash_core Kokkos::kokkos PRIVATE helmflash_tables fmt::fmt Threads::Threads)
if(avx2 IN_LIST instruction_sets)
  target_compile_definitions(helmflash PRIVATE HELMFLASH_X86)
  target_compile_definitions(helmflash_host PRIVATE HELMFLASH_X86)
endif()
