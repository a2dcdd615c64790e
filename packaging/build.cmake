# What `cmake --install` and CPack deliver. Included after every layer has named its dependencies.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(templates ${CMAKE_CURRENT_LIST_DIR})
set(staged ${PROJECT_BINARY_DIR}/packaging)
file(MAKE_DIRECTORY ${staged})

# Static dependencies go inside the installed libraries. OpenMP does not: a program should have only one.
get_target_property(bundled cograd_layers LINK_LIBRARIES)
list(FILTER bundled INCLUDE REGEX "\\.a$")
list(FILTER bundled EXCLUDE REGEX "/libgomp\\.a$")
set(system_libraries ${OpenMP_C_LIB_NAMES} m pthread ${CMAKE_DL_LIBS})
list(REMOVE_DUPLICATES system_libraries)
list(TRANSFORM system_libraries PREPEND -l)
# LLVM's OpenMP is in a folder that the linker does not search.
if(OpenMP_omp_LIBRARY)
    cmake_path(GET OpenMP_omp_LIBRARY PARENT_PATH openmp_folder)
    list(PREPEND system_libraries -L${openmp_folder})
endif()

# For partial links. With clang, CMake would choose LLVM's linker, which may lack --force-group-allocation.
execute_process(COMMAND ${CMAKE_C_COMPILER} -print-prog-name=ld.bfd OUTPUT_VARIABLE gnu_linker
                OUTPUT_STRIP_TRAILING_WHITESPACE)

# Sets a variable to the functions that the headers declare.
function(cograd_public_functions variable)
    set(public)
    foreach(header ${ARGN})
        file(READ ${header} text)
        string(REGEX MATCHALL "cograd_[a-z0-9_]+\\(" functions "${text}")
        list(APPEND public ${functions})
    endforeach()
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
    list(TRANSFORM public REPLACE "\\(" "")
    list(REMOVE_DUPLICATES public)
    set(${variable} ${public} PARENT_SCOPE)
endfunction()

function(cograd_add_pkg_config name link_flags)
    cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}
               OUTPUT_VARIABLE headers_from_libraries)
    configure_file(${templates}/cograd.pc.in ${staged}/${name}.pc @ONLY)
    install(FILES ${staged}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# libNAME.a holds one object: the functions that the headers declare and all that they need, with every
# other symbol made local. libtcc alone exports hundreds of names such as `next` and `file`.
function(cograd_add_sealed_library name)
    cograd_public_functions(public ${ARGN})
    list(TRANSFORM public PREPEND --undefined= OUTPUT_VARIABLE wanted)
    list(TRANSFORM public PREPEND --keep-global-symbol= OUTPUT_VARIABLE kept)

    set(object ${staged}/${name}.o)
    set(archive ${staged}/lib${name}.a)
    add_custom_command(OUTPUT ${archive} DEPENDS cograd_layers ${ARGN} VERBATIM
        COMMAND ${gnu_linker} -r -d --force-group-allocation -o ${object} ${wanted}
                --start-group $<TARGET_FILE:cograd_layers> ${bundled} --end-group
        COMMAND ${CMAKE_OBJCOPY} ${kept} ${object}
        COMMAND ${CMAKE_AR} rcs ${archive} ${object})
    add_custom_target(lib${name} ALL DEPENDS ${archive})
    install(FILES ${archive} TYPE LIB)

    # The archive is named in full, since -lcograd would find the shared library.
    list(JOIN system_libraries " " others)
    cograd_add_pkg_config(${name} "-l:lib${name}.a ${others}")
endfunction()

set(solver_header ${PROJECT_SOURCE_DIR}/runtime/cograd_solver.h)
set(model_header ${PROJECT_SOURCE_DIR}/library/cograd.h)
cograd_add_sealed_library(cograd ${model_header} ${solver_header})
cograd_add_sealed_library(cograd-solver ${solver_header})
include(${templates}/shared.cmake)
install(FILES ${model_header} ${solver_header} TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/cograd)
configure_package_config_file(${templates}/cograd-config.cmake.in ${staged}/cograd-config.cmake
    INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(${staged}/cograd-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${staged}/cograd-config.cmake ${staged}/cograd-config-version.cmake
        DESTINATION ${package_folder})

# The man page is written from the command's own help, and the completion script asks the command.
add_custom_command(OUTPUT ${staged}/cograd.1 DEPENDS cograd ${templates}/write-man-page VERBATIM
    COMMAND sh ${templates}/write-man-page ${runnable_cograd} ${staged}/cograd.1)
add_custom_target(man_page ALL DEPENDS ${staged}/cograd.1)

install(TARGETS cograd)
install(FILES ${staged}/cograd.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${templates}/completion.bash RENAME cograd
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY models DESTINATION ${CMAKE_INSTALL_DATADIR}/cograd)
install(DIRECTORY docs TYPE DOC OPTIONAL)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright) # Debian's name for it

# The licences of what is linked statically ask for their notices to travel with the binaries.
set(linked_packages libtcc-dev libsuitesparse-dev libjansson-dev libgomp1)
foreach(package ${linked_packages})
    file(REAL_PATH /usr/share/doc/${package}/copyright notice)
    install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/licences RENAME ${package} OPTIONAL)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The cograd project")
set(CPACK_PACKAGE_DESCRIPTION "cograd reads an optimisation model written in AMPL's nonlinear core,
differentiates it symbolically, compiles it and solves it. This package has
the command, the C libraries and their headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # and runs ldconfig
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc, libc6-dev, libmetis5")
include(CPack)
