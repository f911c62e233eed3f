add_library(helmflash_tables STATIC
  tables/guess_builder.cpp tables/ideal_builder.cpp tables/maxwell.cpp tables/model_builder.cpp tables/power_plan.cpp
  tables/saturation_builder.cpp tables/single_limits.cpp tables/terms_builder.cpp tables/transport_builder.cpp)
target_link_libraries(helmflash_tables PUBLIC helmflash_core PRIVATE fmt::fmt)

# The built-in fluids' tables, and their terms as constants.
set(prebuilt "${CMAKE_CURRENT_BINARY_DIR}/prebuilt.bin")
set(builtin_terms "${HELMFLASH_INCLUDE_DIR}/helmflash/builtin_terms.inc")
add_executable(helmflash_prebuild tables/prebuild_main.cpp)
set_target_properties(helmflash_prebuild PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(helmflash_prebuild PRIVATE helmflash_tables fmt::fmt)
target_compile_options(helmflash_prebuild PRIVATE -O0)
add_custom_command(OUTPUT "${prebuilt}" BYPRODUCTS "${builtin_terms}" DEPENDS helmflash_prebuild VERBATIM
  COMMAND helmflash_prebuild "${prebuilt}" builtin_terms.new
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different builtin_terms.new "${builtin_terms}")
add_custom_target(helmflash_builtin_terms DEPENDS "${prebuilt}")
set_source_files_properties(tables/prebuilt.cpp PROPERTIES
  OBJECT_DEPENDS "${prebuilt}" COMPILE_DEFINITIONS "HELMFLASH_PREBUILT_FILE=\"${prebuilt}\"" COMPILE_OPTIONS -fno-lto)

# Builds cpu/tile.cpp as `target`, for the instruction set that the further options select. It links no Kokkos, so the
# host compiler builds it even when Kokkos sends other files to nvcc.
function(helmflash_add_tile target set)
  add_library(${target} OBJECT "${PROJECT_SOURCE_DIR}/kernels/cpu/tile.cpp")
  add_dependencies(${target} helmflash_builtin_terms)
  target_compile_definitions(${target} PRIVATE HELMFLASH_TILE_KERNEL=tile_${set})
  # The stages are unrolled and ordered by hand. GCC would reorder them by expression, which spills their registers.
  target_compile_options(${target} PRIVATE ${ARGN} -fno-semantic-interposition
    "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-ter;-fno-tree-vectorize>")
  target_link_libraries(${target} PRIVATE helmflash_core)
  if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    # With a check on every reference to a register, each of these takes many minutes to compile.
    target_compile_options(${target} PRIVATE
      -fno-sanitize=null,alignment,object-size,pointer-overflow -fno-sanitize-address-use-after-scope)
  endif()
endfunction()

helmflash_add_tile(helmflash_tile_baseline baseline)
set(tile_objects $<TARGET_OBJECTS:helmflash_tile_baseline>)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Skylake's cores keep no decoded copy of a jump that crosses 32 bytes.
  set(jumps $<$<CXX_COMPILER_ID:GNU>:-Wa,-mbranches-within-32B-boundaries>)
  helmflash_add_tile(helmflash_tile_avx2 avx2 ${jumps} -mavx2 -mfma -mbmi -mtune=znver2)
  helmflash_add_tile(helmflash_tile_avx512 avx512 ${jumps} -mavx512f -mavx512dq -mfma -mbmi -mtune=skylake-avx512
    # GCC 12 warns about the undefined registers inside its own AVX-512 intrinsics.
    -mprefer-vector-width=512 -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  list(APPEND tile_objects $<TARGET_OBJECTS:helmflash_tile_avx2> $<TARGET_OBJECTS:helmflash_tile_avx512>)
endif()

add_library(helmflash_host OBJECT cpu/fluid.cpp cpu/host_batch.cpp cpu/plan.cpp tables/prebuilt.cpp)
add_dependencies(helmflash_host helmflash_builtin_terms)
target_link_libraries(helmflash_host PRIVATE helmflash_core fmt::fmt)

add_library(helmflash STATIC cpu/runtime.cpp gpu/device_batch.cpp gpu/launch.cpp ${tile_objects} $<TARGET_OBJECTS:helmflash_host>)
add_library(helmflash::helmflash ALIAS helmflash)
add_dependencies(helmflash helmflash_builtin_terms)
target_link_libraries(helmflash PUBLIC helmflash_core Kokkos::kokkos PRIVATE helmflash_tables fmt::fmt Threads::Threads)
if(NOT (Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP OR Kokkos_ENABLE_SYCL))
  # With no device, these only serve `InstructionSet::scalar` and the tests.
  set_source_files_properties(gpu/device_batch.cpp gpu/launch.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endif()
if(TARGET helmflash_tile_avx2)
  target_compile_definitions(helmflash PRIVATE HELMFLASH_X86)
  target_compile_definitions(helmflash_host PRIVATE HELMFLASH_X86)
endif()
helmflash_compile_together(helmflash_tables)
