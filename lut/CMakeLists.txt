add_library(helmflash_lut OBJECT
  continuation.cpp errors.cpp grid_table.cpp plots.cpp request.cpp rgp/table.cpp solvers.cpp source.cpp su2/mesh.cpp
  su2/table.cpp openfoam/file.cpp rgp/file.cpp su2/file.cpp vtk/file.cpp solver_csv.cpp)
target_link_libraries(helmflash_lut PUBLIC helmflash_io)
target_compile_options(helmflash_lut PRIVATE -O2)
