find_package(CLI11 REQUIRED)

add_library(helmflash_commands OBJECT
  batch_commands.cpp command_line.cpp fit_command.cpp info_commands.cpp jobs.cpp
  report.cpp settings.cpp state_command.cpp stream.cpp table_commands.cpp)
target_compile_definitions(helmflash_commands PRIVATE HELMFLASH_VERSION="${PROJECT_VERSION}")
target_link_libraries(helmflash_commands PUBLIC helmflash_fit helmflash_io PRIVATE Threads::Threads CLI11::CLI11 nlohmann_json::nlohmann_json)
# These run once, for microseconds.
set_source_files_properties(command_line.cpp fit_command.cpp info_commands.cpp state_command.cpp table_commands.cpp
                            PROPERTIES COMPILE_OPTIONS -O0)

add_executable(helmflash_cli main.cpp)
set_target_properties(helmflash_cli PROPERTIES OUTPUT_NAME helmflash)
target_link_libraries(helmflash_cli PRIVATE helmflash_commands helmflash_lut helmflash_hdf5 helmflash)

option(HELMFLASH_MPI "Build helmflash-mpi if MPI and a parallel HDF5 are found" ON)
if(HELMFLASH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  find_package(PkgConfig QUIET)
  if(HDF5_IS_PARALLEL)
    set(parallel_hdf5 HDF5::HDF5)
  elseif(MPI_FOUND AND PKG_CONFIG_FOUND)
    pkg_search_module(PARALLEL_HDF5 QUIET IMPORTED_TARGET hdf5-mpi hdf5-openmpi hdf5-mpich)
    if(PARALLEL_HDF5_FOUND)
      set(parallel_hdf5 PkgConfig::PARALLEL_HDF5)
    endif()
  endif()
  if(MPI_FOUND AND parallel_hdf5)
    # Apart from what links Kokkos, so that they stay with the host compiler in a CUDA build.
    add_library(helmflash_parallel_hdf5 OBJECT ${HELMFLASH_HDF5_SOURCES})
    target_link_libraries(helmflash_parallel_hdf5 PUBLIC helmflash_io ${parallel_hdf5} MPI::MPI_CXX)
    add_executable(helmflash_mpi mpi_main.cpp)
    set_target_properties(helmflash_mpi PROPERTIES OUTPUT_NAME helmflash-mpi)
    target_link_libraries(helmflash_mpi PRIVATE helmflash_commands helmflash_lut helmflash_parallel_hdf5 helmflash)
  endif()
endif()

add_custom_target(helmflash_programs DEPENDS helmflash_cli $<TARGET_NAME_IF_EXISTS:helmflash_mpi>)
