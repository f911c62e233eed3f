find_library(CSV_LIBRARY csv REQUIRED)

add_library(helmflash_io STATIC
  axis.cpp extra_columns.cpp gnuplot.cpp headings.cpp numbers.cpp output_file.cpp readers.cpp units.cpp
  numpy/npy_reader.cpp numpy/npy_writer.cpp
  text/csv_layout.cpp text/csv_reader.cpp text/csv_writer.cpp text/data_table.cpp text/items.cpp text/records.cpp)
target_include_directories(helmflash_io PRIVATE "${CSV_INCLUDE_DIR}")
target_link_libraries(helmflash_io PUBLIC helmflash_core fmt::fmt PRIVATE nlohmann_json::nlohmann_json "${CSV_LIBRARY}"
  dragonbox::dragonbox_to_chars)

# Apart from the rest, because the MPI program links another HDF5.
set(HELMFLASH_HDF5_SOURCES
  "${CMAKE_CURRENT_SOURCE_DIR}/hdf5/hdf5_reader.cpp" "${CMAKE_CURRENT_SOURCE_DIR}/hdf5/hdf5_writer.cpp")
set(HELMFLASH_HDF5_SOURCES ${HELMFLASH_HDF5_SOURCES} PARENT_SCOPE)
add_library(helmflash_hdf5 OBJECT ${HELMFLASH_HDF5_SOURCES})
target_link_libraries(helmflash_hdf5 PUBLIC helmflash_io HDF5::HDF5)
helmflash_compile_together(helmflash_io helmflash_hdf5)
