# What headings and units mean, and the file that an output starts as. The Python module needs only this much.
add_library(helmflash_headings STATIC headings/candidates.cpp headings/composition.cpp headings/fraction_choice.cpp headings/headings.cpp headings/inputs.cpp units/numbers.cpp
  headings/outputs.cpp system/part_file.cpp headings/species_headings.cpp units/udunits.cpp units/units.cpp)
find_library(UDUNITS_LIBRARY udunits2 REQUIRED)
target_include_directories(helmflash_headings PRIVATE "${UDUNITS_INCLUDE_DIR}")
target_link_libraries(helmflash_headings PUBLIC helmflash_core fmt::fmt PRIVATE "${UDUNITS_LIBRARY}" ${CMAKE_DL_LIBS})
helmflash_compile_together(helmflash_headings)
if(NOT HELMFLASH_CLI)
  return()
endif()

# The command holds the text of the Python scripts that read meshes and workbooks.
function(helmflash_embed_script name path)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  file(READ "${path}" text)
  file(CONFIGURE OUTPUT "${HELMFLASH_INCLUDE_DIR}/helmflash/${name}_script.inc" CONTENT "R\"script(@text@)script\"" @ONLY)
endfunction()
helmflash_embed_script(mesh "${CMAKE_CURRENT_SOURCE_DIR}/mesh.py")
helmflash_embed_script(workbook "${CMAKE_CURRENT_SOURCE_DIR}/workbook.py")

find_library(CSV_LIBRARY csv REQUIRED)
find_library(UCHARDET_LIBRARY uchardet REQUIRED)
add_library(helmflash_io STATIC
  axis.cpp binary_field.cpp extra_columns.cpp gnuplot.cpp mesh.cpp system/output_file.cpp system/program.cpp system/python_script.cpp
  readers.cpp system/spool.cpp workbook.cpp
  numpy/npy_reader.cpp numpy/npy_writer.cpp numpy/python_text.cpp
  text/code_page.cpp text/csv_layout.cpp text/csv_reader.cpp text/csv_writer.cpp text/data_table.cpp text/header.cpp
  text/items.cpp text/records.cpp tecplot/reader.cpp tecplot/tokens.cpp tecplot/zone.cpp)
target_include_directories(helmflash_io PRIVATE "${CSV_INCLUDE_DIR}" "${UCHARDET_INCLUDE_DIR}")
target_link_libraries(helmflash_io PUBLIC helmflash_headings
  PRIVATE nlohmann_json::nlohmann_json "${CSV_LIBRARY}" "${UCHARDET_LIBRARY}" dragonbox::dragonbox_to_chars)

# Apart from the rest, because the MPI program links another HDF5.
set(HELMFLASH_HDF5_SOURCES attributes.cpp catalogue.cpp copy.cpp hdf5_reader.cpp hdf5_writer.cpp search.cpp values.cpp)
list(TRANSFORM HELMFLASH_HDF5_SOURCES PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/hdf5/")
set(HELMFLASH_HDF5_SOURCES ${HELMFLASH_HDF5_SOURCES} PARENT_SCOPE)
add_library(helmflash_hdf5 OBJECT ${HELMFLASH_HDF5_SOURCES})
target_link_libraries(helmflash_hdf5 PUBLIC helmflash_io HDF5::HDF5 ${HDF5_HL_LIBRARIES})
# Its loops are HDF5's own.
target_compile_options(helmflash_hdf5 PRIVATE $<$<CONFIG:Release>:-O1>)
helmflash_compile_together(helmflash_io helmflash_hdf5)
