find_path(TCC_INCLUDE_DIRECTORY libtcc.h REQUIRED)
find_library(TCC_LIBRARY libtcc.a REQUIRED)
target_include_directories(cograd_layers SYSTEM PRIVATE ${TCC_INCLUDE_DIRECTORY})
target_link_libraries(cograd_layers PUBLIC ${TCC_LIBRARY})

# tcc_relocate lost its second argument in February 2024, and libtcc.h has no version number. This sets a variable
# to 1 if the header in these folders has the newer form. It asks each time, as libtcc may have been upgraded.
function(cograd_probe_libtcc variable)
    set(probe ${PROJECT_BINARY_DIR}/probe_libtcc)
    file(WRITE ${probe}/probe.c "#include <libtcc.h>\nint place(TCCState *state) { return tcc_relocate(state); }\n")
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    try_compile(TCC_TAKES_ONE_ARGUMENT ${probe} ${probe}/probe.c CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${ARGN}")
    if(TCC_TAKES_ONE_ARGUMENT)
        set(${variable} 1 PARENT_SCOPE)
    else()
        set(${variable} 0 PARENT_SCOPE)
    endif()
    unset(TCC_TAKES_ONE_ARGUMENT CACHE)
endfunction()
cograd_probe_libtcc(tcc_owns_code ${TCC_INCLUDE_DIRECTORY})
set_source_files_properties(compiler/jit/tcc.c PROPERTIES
                            COMPILE_DEFINITIONS COGRAD_TCC_OWNS_CODE=$<TARGET_PROPERTY:TCC_OWNS_CODE>)
set_target_properties(cograd_layers PROPERTIES TCC_OWNS_CODE ${tcc_owns_code})

# Comparisons with NaN may raise exceptions that nobody reads; allowing for that would keep them scalar.
set_source_files_properties(compiler/jit/primitives.c PROPERTIES COMPILE_OPTIONS "-fopenmp-simd;-fno-trapping-math")

include(compiler/export/build.cmake)
