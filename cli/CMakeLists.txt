find_package(CLI11 REQUIRED)

add_library(helmflash_jobs OBJECT commands/batch.cpp jobs.cpp report.cpp settings.cpp stream.cpp)
add_library(helmflash_commands OBJECT
  command_line.cpp commands/fit.cpp commands/mesh.cpp commands/info.cpp mpi/launcher.cpp mpi/rendezvous.cpp
  commands/pair_fit.cpp mpi/choose_communicator.cpp commands/spray.cpp commands/state.cpp commands/table.cpp)
# These run once, for microseconds.
target_compile_options(helmflash_commands PRIVATE -Og)
foreach(target helmflash_jobs helmflash_commands)
  target_compile_definitions(${target} PRIVATE HELMFLASH_VERSION="${PROJECT_VERSION}")
  target_link_libraries(${target} PUBLIC helmflash_fit helmflash_io PRIVATE Threads::Threads CLI11::CLI11 nlohmann_json::nlohmann_json)
  helmflash_compile_together(${target})
endforeach()

# Optimised objects come first, or the linker would keep the commands' unoptimised copies of std::string's functions.
set(optimised $<TARGET_OBJECTS:helmflash_io> $<TARGET_OBJECTS:helmflash_headings> $<TARGET_OBJECTS:helmflash_lut>)
add_executable(helmflash_cli main.cpp ${optimised})
set_target_properties(helmflash_cli PROPERTIES OUTPUT_NAME helmflash)
target_link_libraries(helmflash_cli PRIVATE helmflash_jobs helmflash_commands helmflash_lut helmflash_hdf5 helmflash)

option(HELMFLASH_MPI "Build helmflash-mpi if MPI and a parallel HDF5 are found" ON)
if(HELMFLASH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  find_package(PkgConfig QUIET)
  if(HDF5_IS_PARALLEL)
    set(parallel_hdf5 HDF5::HDF5 ${HDF5_HL_LIBRARIES})
  elseif(MPI_FOUND AND PKG_CONFIG_FOUND)
    pkg_search_module(PARALLEL_HDF5 QUIET IMPORTED_TARGET hdf5-mpi hdf5-openmpi hdf5-mpich)
    find_library(PARALLEL_HDF5_HL hdf5_hl PATHS ${PARALLEL_HDF5_LIBRARY_DIRS} NO_DEFAULT_PATH)
    if(PARALLEL_HDF5_FOUND AND PARALLEL_HDF5_HL)
      set(parallel_hdf5 "${PARALLEL_HDF5_HL}" PkgConfig::PARALLEL_HDF5)
    endif()
  endif()
  if(MPI_FOUND AND parallel_hdf5)
    if(HDF5_IS_PARALLEL OR PARALLEL_HDF5_VERSION VERSION_EQUAL HDF5_VERSION)
      # Two builds of one version have the same interface, and these sources call nothing of MPI's.
      add_library(helmflash_parallel_hdf5 INTERFACE)
      target_sources(helmflash_parallel_hdf5 INTERFACE $<TARGET_OBJECTS:helmflash_hdf5>)
      target_link_libraries(helmflash_parallel_hdf5 INTERFACE helmflash_io ${parallel_hdf5} MPI::MPI_CXX)
    else()
      # Apart from what links Kokkos, so that they stay with the host compiler in a CUDA build.
      add_library(helmflash_parallel_hdf5 OBJECT ${HELMFLASH_HDF5_SOURCES})
      target_link_libraries(helmflash_parallel_hdf5 PUBLIC helmflash_io ${parallel_hdf5} MPI::MPI_CXX)
      target_compile_options(helmflash_parallel_hdf5 PRIVATE $<$<CONFIG:Release>:-O1>)
      helmflash_compile_together(helmflash_parallel_hdf5)
    endif()
    add_executable(helmflash_mpi mpi/main.cpp ${optimised})
    set_target_properties(helmflash_mpi PROPERTIES OUTPUT_NAME helmflash-mpi)
    target_link_libraries(helmflash_mpi PRIVATE helmflash_jobs helmflash_commands helmflash_lut helmflash_parallel_hdf5 helmflash)
  endif()
endif()

add_custom_target(helmflash_programs DEPENDS helmflash_cli $<TARGET_NAME_IF_EXISTS:helmflash_mpi>)
