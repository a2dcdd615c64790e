# libcograd.so: the functions of the two headers and all that they need but OpenMP, with every other symbol hidden.
cograd_public_functions(public ${model_header} ${solver_header})
list(JOIN public ";\n    " exported)
file(CONFIGURE OUTPUT ${staged}/exports.map CONTENT "{\n  global:\n    @exported@;\n  local: *;\n};\n" @ONLY)
list(TRANSFORM public PREPEND LINKER:--undefined= OUTPUT_VARIABLE wanted)

# tcc_streams.c says why.
set(renamed_tcc ${staged}/tcc.o)
add_custom_command(OUTPUT ${renamed_tcc} DEPENDS ${TCC_LIBRARY} VERBATIM
    COMMAND ${gnu_linker} -r -d --whole-archive ${TCC_LIBRARY} -o ${renamed_tcc}
    COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=tcc_* --redefine-sym stdout=cograd_tcc_stdout
            --redefine-sym stderr=cograd_tcc_stderr --redefine-sym environ=cograd_tcc_environ ${renamed_tcc})

add_library(cograd_shared SHARED ${templates}/tcc_streams.c ${renamed_tcc})
set_target_properties(cograd_shared PROPERTIES
    OUTPUT_NAME cograd VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} SKIP_BUILD_RPATH ON
    LINK_DEPENDS ${staged}/exports.map)
target_compile_definitions(cograd_shared PRIVATE _GNU_SOURCE)

# The layers go by their file, since their target would bring the static OpenMP and the libtcc above.
set(other_archives ${bundled})
list(REMOVE_ITEM other_archives ${TCC_LIBRARY})
add_dependencies(cograd_shared cograd_layers)
target_link_libraries(cograd_shared PRIVATE $<TARGET_FILE:cograd_layers> ${other_archives} ${OpenMP_C_LIBRARIES}
                                            m Threads::Threads ${CMAKE_DL_LIBS})
# nodelete: OpenMP's threads outlive a dlclose, and would be left without their code.
target_link_options(cograd_shared PRIVATE ${wanted} LINKER:--version-script=${staged}/exports.map
                    LINKER:-z,nodelete,-z,text,-z,noexecstack $<$<CONFIG:Release>:LINKER:-z,defs>)

install(TARGETS cograd_shared)
cograd_add_pkg_config(cograd-shared -lcograd)
