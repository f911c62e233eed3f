add_library(helmflash_lut OBJECT
  continuation.cpp errors.cpp grid_table.cpp plots.cpp request.cpp rgp.cpp solvers.cpp source.cpp su2_mesh.cpp
  su2_table.cpp)
target_link_libraries(helmflash_lut PUBLIC helmflash_io)
target_compile_options(helmflash_lut PRIVATE -O2)
