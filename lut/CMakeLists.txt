add_library(helmflash_lut OBJECT
  continuation.cpp errors/errors.cpp fields.cpp grid_table.cpp errors/grid_error.cpp operating_point.cpp plots/plots.cpp request.cpp
  solver_csv.cpp solvers.cpp source.cpp errors/spray_errors.cpp mixing_line.cpp
  moose/replay.cpp moose/table.cpp openfoam/file.cpp openfoam/replay.cpp openfoam/table.cpp rgp/file.cpp rgp/table.cpp
  starccm/table.cpp su2/box.cpp su2/file.cpp su2/mesh.cpp su2/mesh_error.cpp su2/replay.cpp su2/set_up.cpp
  su2/start.cpp su2/table.cpp vtk/file.cpp vtk/table.cpp)
target_link_libraries(helmflash_lut PUBLIC helmflash_io)
helmflash_compile_together(helmflash_lut)
