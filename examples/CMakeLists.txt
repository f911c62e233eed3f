foreach(name batch mixture plan shock_tube views)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE helmflash::helmflash)
  add_test(NAME Example.${name} COMMAND example_${name})
endforeach()
# The values of Lemmon and Huber's table 5, and CoolProp 8.1's densities of the two pure streams.
set_tests_properties(Example.plan Example.views PROPERTIES PASS_REGULAR_EXPRESSION "7.1619 MPa, w = 1316.614")
set_tests_properties(Example.mixture PROPERTIES PASS_REGULAR_EXPRESSION "703.82 kg/m3.*21.97 kg/m3.*T = 500.000 K")

add_executable(example_c flash.c)
target_link_libraries(example_c PRIVATE helmflash::c)
add_test(NAME Example.c COMMAND example_c)
# n-Dodecane boils at 489.44 K under one atmosphere. CoolProp 8.1 gives 581.195 K for the state in single precision.
set_tests_properties(Example.c PROPERTIES PASS_REGULAR_EXPRESSION "489.44 K, Q = 0.3[0-9]+, ok.*invalid_input.*T = 581.2 K.*too small")

# CoolProp 8.1's values, given our pair.
set(spray_values "698.45 kg/m3. hot gas: w = 456.124 ")
add_executable(example_spray spray.c)
target_link_libraries(example_spray PRIVATE helmflash::c)
add_test(NAME Example.spray COMMAND example_spray)
set_tests_properties(Example.spray PROPERTIES PASS_REGULAR_EXPRESSION "${spray_values}.*estimated pair")

add_executable(example_exact openfoam/exact.c)
target_link_libraries(example_exact PRIVATE helmflash::c)

find_package(OpenMP REQUIRED COMPONENTS C)
add_executable(example_inner_loop inner_loop.c)
target_link_libraries(example_inner_loop PRIVATE helmflash::c OpenMP::OpenMP_C)
add_test(NAME Example.inner_loop COMMAND example_inner_loop)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_library(example_fortran_module STATIC "${PROJECT_SOURCE_DIR}/bindings/fortran/helmflash.f90")
  target_link_libraries(example_fortran_module PUBLIC helmflash::c)
  add_executable(example_fortran flash.f90)
  add_executable(example_fortran_inner_loop inner_loop.f90)
  target_link_libraries(example_fortran PRIVATE example_fortran_module)
  target_link_libraries(example_fortran_inner_loop PRIVATE example_fortran_module)
  add_test(NAME Example.fortran_inner_loop COMMAND example_fortran_inner_loop)
  add_test(NAME Example.fortran COMMAND example_fortran)
  add_executable(example_fortran_spray spray.f90)
  target_link_libraries(example_fortran_spray PRIVATE example_fortran_module)
  add_test(NAME Example.fortran_spray COMMAND example_fortran_spray)
  set_tests_properties(Example.fortran_spray PROPERTIES PASS_REGULAR_EXPRESSION "${spray_values}")
  # The values of Lemmon and Huber's table 5.
  set_tests_properties(Example.fortran PROPERTIES PASS_REGULAR_EXPRESSION
                       "7.1619 MPa, w = 1316.614.*120.2532 MPa, w = 1255.247.*single precision, w = 1316.6 .*not an input pair")
  set_tests_properties(Example.fortran_inner_loop PROPERTIES PASS_REGULAR_EXPRESSION
    "7.1619 MPa, w = 1316.614.*120.2532 MPa, w = 1255.247.*number of properties.*alone, w = 1255.247.*w = 1316.6 ")
endif()
