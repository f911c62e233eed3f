# Finds a Kokkos with a parallel back end, or builds the one in Debian's or Ubuntu's trilinos source package.
# Sets HELMFLASH_BUNDLED_KOKKOS to the installation prefix when the Kokkos in use is that one.

if(DEFINED ENV{XDG_CACHE_HOME})
  set(default_cache "$ENV{XDG_CACHE_HOME}/helmflash")
elseif(DEFINED ENV{HOME})
  set(default_cache "$ENV{HOME}/.cache/helmflash")
else()
  set(default_cache "${PROJECT_BINARY_DIR}/cache")
endif()
set(HELMFLASH_CACHE_DIR "${default_cache}" CACHE PATH "Where a Kokkos built from source is kept")

function(helmflash_kokkos_step what)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${work}"
                  RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log)
  if(failed)
    message(FATAL_ERROR "Could not ${what}:\n${log}\n${install_advice}")
  endif()
endfunction()

function(helmflash_download_trilinos)
  execute_process(COMMAND apt-get indextargets --no-release-info --format "$(REPO_URI) $(RELEASE)"
                          "Identifier: Packages" "Component: main"
                  OUTPUT_VARIABLE targets)
  cmake_host_system_information(RESULT codename QUERY DISTRIB_VERSION_CODENAME)
  cmake_host_system_information(RESULT ubuntu QUERY DISTRIB_UBUNTU_CODENAME)
  # Debian has Trilinos in main. Ubuntu, and what derives from it, has it in universe.
  # A PPA may bear the release's name too, and has no Trilinos.
  string(REGEX REPLACE "[^\n]*ppa\\.launchpad[^\n]*\n" "" targets "${targets}")
  if(ubuntu AND targets MATCHES "([^ \n]+) (${ubuntu})\n")
    set(source "${CMAKE_MATCH_1} ${CMAKE_MATCH_2} main universe")
  elseif(targets MATCHES "([^ \n]+) (${codename}|stable|oldstable)\n")
    set(source "${CMAKE_MATCH_1} ${CMAKE_MATCH_2} main")
  else()
    message(FATAL_ERROR "apt lists no mirror of this distribution; run apt-get update.\n${install_advice}")
  endif()
  file(WRITE "${work}/sources.list" "deb-src ${source}\n")
  file(MAKE_DIRECTORY "${work}/lists/partial" "${work}/parts" "${work}/apt-cache")
  # A scratch list and state: no root is needed, and the system's apt stays as it is.
  set(apt apt-get -o "Dir::Etc::sourcelist=${work}/sources.list" -o "Dir::Etc::sourceparts=${work}/parts"
          -o "Dir::State::lists=${work}/lists" -o "Dir::Cache=${work}/apt-cache")
  helmflash_kokkos_step("list the distribution's source packages" ${apt} update)
  helmflash_kokkos_step("download the trilinos source package" ${apt} source --download-only trilinos)
endfunction()

function(helmflash_build_kokkos prefix)
  string(CONCAT install_advice
         "Install Kokkos 3.4 or later with OpenMP and position-independent code "
         "(for example `spack install kokkos +openmp +pic cxxstd=20`) and pass -DKokkos_ROOT=<prefix>, "
         "or set that in the environment. For Python and the command, a wheel from scripts/wheel needs no build.")
  find_program(APT_GET apt-get)
  if(NOT APT_GET)
    message(FATAL_ERROR "No Kokkos with a parallel back end was found, and there is no apt to fetch one. ${install_advice}")
  endif()
  message(STATUS "Building Kokkos with OpenMP into ${prefix}")
  set(work "${prefix}.work")
  file(REMOVE_RECURSE "${work}" "${prefix}")
  file(MAKE_DIRECTORY "${work}/source")
  helmflash_download_trilinos()
  file(GLOB archive "${work}/trilinos_*.orig.tar.*")
  helmflash_kokkos_step("unpack Kokkos" tar -xf "${archive}" -C source --strip-components=3
                        --wildcards --no-wildcards-match-slash "*/packages/kokkos")
  if(CMAKE_CROSSCOMPILING)
    set(cross_options "-DCMAKE_TOOLCHAIN_FILE=${CMAKE_TOOLCHAIN_FILE}" -DKokkos_ENABLE_LIBDL=OFF)
  endif()
  helmflash_kokkos_step("configure Kokkos" ${CMAKE_COMMAND} -E env --unset=CXXFLAGS
                        ${CMAKE_COMMAND} -S source -B build -G "${CMAKE_GENERATOR}"
                        "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}" "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
                        ${cross_options}
                        -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=20 -DCMAKE_POSITION_INDEPENDENT_CODE=ON
                        -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON
                        "-DCMAKE_INSTALL_PREFIX=${prefix}" -DCMAKE_INSTALL_LIBDIR=lib)
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  helmflash_kokkos_step("build Kokkos" ${CMAKE_COMMAND} --build build --parallel ${cores} --target install)
  file(COPY "${work}/source/LICENSE" DESTINATION "${prefix}")
  file(TOUCH "${prefix}/complete")
  file(REMOVE_RECURSE "${work}")
endfunction()

if(NOT TARGET Kokkos::kokkos)
  set(bundled "${HELMFLASH_CACHE_DIR}/kokkos-${CMAKE_CXX_COMPILER_ID}-${CMAKE_CXX_COMPILER_VERSION}")
  if(CMAKE_CROSSCOMPILING)
    string(APPEND bundled "-${CMAKE_SYSTEM_PROCESSOR}")
  endif()
  string(FIND "${Kokkos_DIR}" "${bundled}" bundled_at)
  if(bundled_at EQUAL 0)
    unset(Kokkos_DIR CACHE)
  endif()

  if(Kokkos_ROOT OR Kokkos_DIR OR DEFINED ENV{Kokkos_ROOT})
    find_package(Kokkos REQUIRED)
  else()
    # Look before loading: the targets of a Serial-only Kokkos, such as Debian's, could not be unloaded.
    find_file(kokkos_config KokkosCore_config.h PATH_SUFFIXES kokkos NO_CACHE)
    if(kokkos_config)
      file(STRINGS "${kokkos_config}" parallel REGEX "^#define KOKKOS_ENABLE_(OPENMP|THREADS|CUDA|HIP|SYCL)$")
    endif()
    if(parallel)
      find_package(Kokkos QUIET)
    endif()
  endif()

  if(NOT Kokkos_FOUND)
    file(LOCK "${bundled}.lock")
    if(NOT EXISTS "${bundled}/complete")
      helmflash_build_kokkos("${bundled}")
    endif()
    file(LOCK "${bundled}.lock" RELEASE)
    find_package(Kokkos REQUIRED PATHS "${bundled}" NO_DEFAULT_PATH)
    set(HELMFLASH_BUNDLED_KOKKOS "${bundled}")
  endif()
  if(Kokkos_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "helmflash needs Kokkos 3.4 or later; ${Kokkos_DIR} is ${Kokkos_VERSION}.")
  endif()
endif()
