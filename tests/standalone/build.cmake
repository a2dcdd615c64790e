# The factor's own suite, on the elimination that exports use. These sources take the place of the library's.
add_executable(test_standalone_factor EXCLUDE_FROM_ALL tests/sparse/test_factor.c tests/standalone/planned_factor.c
                                                       standalone/fronts.c standalone/pivots.c)
set_target_properties(test_standalone_factor PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(test_standalone_factor PRIVATE test_support test_matrices)
target_compile_definitions(test_standalone_factor PRIVATE EXPORTED_FACTOR=1)
add_dependencies(tests test_standalone_factor)
add_test(NAME test_standalone_factor COMMAND test_standalone_factor)

target_sources(test_standalone_text PRIVATE standalone/text.c)

# The example's loop, under this build's warnings and sanitizers.
set(example ${PROJECT_BINARY_DIR}/example)
file(MAKE_DIRECTORY ${example})
add_custom_command(
    OUTPUT ${example}/mpc.c ${example}/mpc.h
    COMMAND cograd emit ${PROJECT_SOURCE_DIR}/models/mpc.mod --solver --tunable now -o ${example}/mpc.c
    DEPENDS cograd ${PROJECT_SOURCE_DIR}/models/mpc.mod
    VERBATIM)
add_executable(mpc_loop EXCLUDE_FROM_ALL models/mpc_loop.c ${example}/mpc.c)
target_include_directories(mpc_loop PRIVATE ${example})
target_link_libraries(mpc_loop PRIVATE m)
add_dependencies(tests mpc_loop)
add_test(NAME test_standalone_loop COMMAND mpc_loop)
