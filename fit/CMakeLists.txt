add_library(helmflash_fit STATIC
  constraint_terms.cpp data.cpp data_terms.cpp fit.cpp least_squares.cpp linear_models.cpp
  pair_fit.cpp random_search.cpp residual_part.cpp evaluation_points.cpp spec.cpp)
target_include_directories(helmflash_fit SYSTEM PRIVATE "${EIGEN_INCLUDE_DIR}")
target_link_libraries(helmflash_fit PUBLIC helmflash_core PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
helmflash_compile_together(helmflash_fit)
