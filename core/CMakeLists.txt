add_compile_definitions(HELMFLASH_IN_LIBRARY)

# Each file of fluids/ and fluids/library/ becomes a string in the library. Those of fluids/ come first.
file(GLOB fluid_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/fluids/*.json")
list(LENGTH fluid_files compiled_count)
file(GLOB library_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/fluids/library/*.json")
list(APPEND fluid_files ${library_files})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${fluid_files})
set(embedded "")
foreach(path IN LISTS fluid_files)
  get_filename_component(name "${path}" NAME_WE)
  file(READ "${path}" text)
  string(JSON names GET "${text}" names)
  string(APPEND embedded "{\"${name}\", R\"fluid(${text})fluid\", R\"fluid(${names})fluid\"},\n")
endforeach()
file(CONFIGURE OUTPUT "${HELMFLASH_INCLUDE_DIR}/helmflash/embedded_fluids.inc" CONTENT "@embedded@" @ONLY)
foreach(name pairs blends)
  set(path "${PROJECT_SOURCE_DIR}/fluids/mixtures/${name}.json")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  file(READ "${path}" text)
  file(CONFIGURE OUTPUT "${HELMFLASH_INCLUDE_DIR}/helmflash/embedded_${name}.inc" CONTENT "R\"json(@text@)json\"\n" @ONLY)
endforeach()

# Everything waits for the core, so it compiles in halves, side by side. This one runs once for a file, if at all.
add_library(helmflash_converters OBJECT
  mixture.cpp text/formula.cpp text/json_field.cpp
  fluid_files/builtin_pairs.cpp fluid_files/fluid_reader.cpp fluid_files/make_mixture.cpp fluid_files/pair_file.cpp
  fluid_files/streams.cpp
  fluid_files/coolprop/formulas.cpp fluid_files/coolprop/reader.cpp fluid_files/coolprop/transport.cpp
  fluid_files/coolprop/writer.cpp fluid_files/fluid_writer.cpp fluid_files/coolprop/published_transport.cpp
  fluid_files/refprop/equation.cpp fluid_files/refprop/text.cpp fluid_files/refprop/transport.cpp)
target_include_directories(helmflash_converters PRIVATE "${HELMFLASH_INCLUDE_DIR}" "${PEGTL_INCLUDE_DIR}")
target_link_libraries(helmflash_converters PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
target_compile_options(helmflash_converters PRIVATE $<$<CONFIG:Release>:-Og>)

# reference/fluid.cpp instantiates a class whole, so it must come before the files that define its other members.
add_library(helmflash_core STATIC
  definition.cpp text/encoding.cpp reference/hot_gas.cpp names.cpp phase_lines.cpp uncertainty.cpp
  fluid_files/builtin_fluids.cpp reference/fluid.cpp reference/flash.cpp reference/properties.cpp reference/saturation.cpp
  reference/gibbs_curve.cpp reference/mixture.cpp reference/mixture_coexistence.cpp reference/mixture_flash.cpp
  reference/mixture_isotherm.cpp reference/mixture_properties.cpp reference/mixture_range.cpp reference/mixture_split.cpp
  reference/mixture_stability.cpp reference/mixture_transport.cpp
  $<TARGET_OBJECTS:helmflash_converters>)
target_include_directories(helmflash_core PUBLIC
  "$<BUILD_INTERFACE:${HELMFLASH_INCLUDE_DIR}>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_definitions(helmflash_core PRIVATE HELMFLASH_COMPILED_FLUIDS=${compiled_count})
target_compile_features(helmflash_core PUBLIC cxx_std_20)
target_link_libraries(helmflash_core PRIVATE fmt::fmt "$<BUILD_INTERFACE:nlohmann_json::nlohmann_json>")
helmflash_compile_together(helmflash_core helmflash_converters)
