# cmake --install, find_package(helmflash) and the CPack packages.
include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/helmflash")

set_target_properties(helmflash_c PROPERTIES EXPORT_NAME c)
install(TARGETS helmflash helmflash_core helmflash_tables helmflash_c EXPORT helmflash_targets)
install(EXPORT helmflash_targets NAMESPACE helmflash:: FILE helmflashTargets.cmake DESTINATION "${package_dir}")
install(DIRECTORY core kernels DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/helmflash" FILES_MATCHING PATTERN "*.hpp"
        REGEX "core/fluid_files|kernels/(api|cpu|runtime/|tables|gpu/(host_launches|launches|stager|device_batch))" EXCLUDE)
install(FILES bindings/c/helmflash.h bindings/fortran/helmflash.f90 DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/helmflash")
install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)
foreach(program helmflash_cli helmflash_mpi)
  if(TARGET ${program})
    install(TARGETS ${program})
  endif()
endforeach()

# A Kokkos that this build made goes along, because the user has no other.
if(HELMFLASH_BUNDLED_KOKKOS)
  install(DIRECTORY "${HELMFLASH_BUNDLED_KOKKOS}/" DESTINATION "${CMAKE_INSTALL_LIBDIR}/helmflash/kokkos"
          USE_SOURCE_PERMISSIONS PATTERN complete EXCLUDE)
  set(kokkos_hint "\${CMAKE_CURRENT_LIST_DIR}/../../helmflash/kokkos")
else()
  set(kokkos_hint "${Kokkos_DIR}")
endif()
configure_file(cmake/helmflashConfig.cmake.in package/helmflashConfig.cmake @ONLY)
write_basic_package_version_file(package/helmflashConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY "${PROJECT_BINARY_DIR}/package/" DESTINATION "${package_dir}")

set(CPACK_GENERATOR TGZ DEB)
set(CPACK_PACKAGE_CONTACT "The helmflash authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libfmt-dev)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox, python3-openpyxl")
include(CPack)
