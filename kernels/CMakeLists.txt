add_compile_definitions(HELMFLASH_IN_LIBRARY)

add_library(helmflash_tables STATIC
  tables/guess_builder.cpp tables/ideal_builder.cpp tables/range_limits_builder.cpp tables/maxwell.cpp tables/model_builder.cpp
  tables/power_plan.cpp tables/program_builder.cpp tables/float_dome_builder.cpp
  tables/saturation_builder.cpp tables/float_limits.cpp tables/terms_builder.cpp tables/transport_builder.cpp)
target_link_libraries(helmflash_tables PUBLIC helmflash_core PRIVATE fmt::fmt)

# The built-in fluids' tables, and the compiled ones' terms as constants.
set(prebuilt "${CMAKE_CURRENT_BINARY_DIR}/prebuilt.bin")
set(builtin_terms "${HELMFLASH_INCLUDE_DIR}/helmflash/builtin_terms.inc")
add_executable(helmflash_prebuild tables/prebuilt/prebuild_main.cpp)
set_target_properties(helmflash_prebuild PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(helmflash_prebuild PRIVATE helmflash_tables fmt::fmt)
target_compile_options(helmflash_prebuild PRIVATE -O0)
# Under an emulator that takes an hour. They hold no pointer, so a cross build may take those of a little-endian host.
set(HELMFLASH_PREBUILT_TABLES "" CACHE FILEPATH "kernels/prebuilt.bin of a native build of the same source")
if(HELMFLASH_PREBUILT_TABLES)
  set(prebuilt "${HELMFLASH_PREBUILT_TABLES}")
else()
  add_custom_command(OUTPUT "${prebuilt}" DEPENDS helmflash_prebuild VERBATIM COMMAND helmflash_prebuild tables "${prebuilt}")
endif()
add_custom_command(OUTPUT builtin_terms.new BYPRODUCTS "${builtin_terms}" DEPENDS helmflash_prebuild VERBATIM
  COMMAND helmflash_prebuild terms builtin_terms.new
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different builtin_terms.new "${builtin_terms}")
add_custom_target(helmflash_builtin_terms DEPENDS builtin_terms.new)
set_source_files_properties(tables/prebuilt/prebuilt.cpp PROPERTIES
  OBJECT_DEPENDS "${prebuilt}" COMPILE_DEFINITIONS "HELMFLASH_PREBUILT_FILE=\"${prebuilt}\"" COMPILE_OPTIONS -fno-lto)

# Builds the SIMD code as `target`, for the instruction set that the further options select. It links no Kokkos, so the
# host compiler builds it even when Kokkos sends other files to nvcc.
function(helmflash_add_tile target set)
  set(cpu "${PROJECT_SOURCE_DIR}/kernels/cpu")
  add_library(${target} OBJECT "${cpu}/tile.cpp" "${cpu}/mixture/binary_kernel.cpp" "${cpu}/mixture/transport_kernel.cpp")
  add_dependencies(${target} helmflash_builtin_terms)
  helmflash_compile_together(${target})
  target_compile_definitions(${target} PRIVATE HELMFLASH_TILE_KERNEL=tile_${set} HELMFLASH_BINARY_KERNEL=binary_${set}
    HELMFLASH_TRANSPORT_KERNEL=mixture_transport_${set})
  # Fewer optimising passes would compile these 10 to 30 % sooner, but make them 1 to 5 % slower.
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

# Skylake's cores keep no decoded copy of a jump that crosses 32 bytes.
set(jumps $<$<CXX_COMPILER_ID:GNU>:-Wa,-mbranches-within-32B-boundaries>)
set(baseline_options "")
set(avx2_options ${jumps} -mavx2 -mfma -mbmi -mtune=znver2)
set(avx512_options ${jumps} -mavx512f -mavx512dq -mfma -mbmi -mtune=skylake-avx512 -mprefer-vector-width=512
  # GCC 12 warns about the undefined registers inside its own AVX-512 intrinsics.
  -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
set(known_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND known_sets avx2 avx512)
endif()
set(HELMFLASH_INSTRUCTION_SETS "${known_sets}" CACHE STRING "The kernels to compile; fewer make a quicker build")
foreach(set IN LISTS HELMFLASH_INSTRUCTION_SETS)
  if(NOT set IN_LIST known_sets)
    message(FATAL_ERROR "HELMFLASH_INSTRUCTION_SETS: '${set}' is not among ${known_sets}")
  endif()
  helmflash_add_tile(helmflash_tile_${set} ${set} ${${set}_options})
  list(APPEND tile_objects $<TARGET_OBJECTS:helmflash_tile_${set}>)
  string(TOUPPER "HELMFLASH_HAS_${set}" definition)
  list(APPEND tile_definitions ${definition})
endforeach()

add_library(helmflash_host OBJECT api/back_end.cpp api/fluid.cpp api/plan.cpp api/point.cpp api/reference_batch.cpp
  cpu/dispatch.cpp cpu/host_batch.cpp cpu/scalar_tile.cpp gpu/host_launches.cpp tables/prebuilt/prebuilt.cpp)
# On the host these kernels only serve `InstructionSet::scalar` and the tests.
set_source_files_properties(gpu/host_launches.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
add_dependencies(helmflash_host helmflash_builtin_terms)
target_link_libraries(helmflash_host PRIVATE helmflash_core fmt::fmt)

add_library(helmflash_mixtures OBJECT api/mixture.cpp api/mixture_point.cpp
  cpu/mixture/binary_tile.cpp cpu/mixture/blend_tile.cpp cpu/mixture/general_row.cpp cpu/mixture/transport_queue.cpp
  tables/mixture/envelope_builder.cpp tables/mixture/mixture_builder.cpp tables/mixture/tie_map_builder.cpp)
target_link_libraries(helmflash_mixtures PRIVATE helmflash_core fmt::fmt)

add_library(helmflash STATIC runtime/kokkos_lifetime.cpp runtime/threads.cpp gpu/device_batch.cpp gpu/launch.cpp
  ${tile_objects} $<TARGET_OBJECTS:helmflash_host> $<TARGET_OBJECTS:helmflash_mixtures>)
add_library(helmflash::helmflash ALIAS helmflash)
add_dependencies(helmflash helmflash_builtin_terms)
target_link_libraries(helmflash PUBLIC helmflash_core Kokkos::kokkos PRIVATE helmflash_tables fmt::fmt Threads::Threads)
set_source_files_properties(cpu/dispatch.cpp PROPERTIES COMPILE_DEFINITIONS "${tile_definitions}")
helmflash_compile_together(helmflash_tables helmflash_host helmflash_mixtures helmflash)
