# Debian has only the older libtcc, so the newer interface is tried through a header that imitates it.
# This copy of tcc.c takes the place of the library's.
set(newer ${CMAKE_CURRENT_LIST_DIR}/newer_libtcc)
cograd_probe_libtcc(newer_owns_code ${newer} ${TCC_INCLUDE_DIRECTORY})
add_executable(test_compiler_newer_tcc EXCLUDE_FROM_ALL tests/compiler/test_tcc.c compiler/jit/tcc.c)
set_target_properties(test_compiler_newer_tcc PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests
                                                         TCC_OWNS_CODE ${newer_owns_code})
target_include_directories(test_compiler_newer_tcc SYSTEM BEFORE PRIVATE ${newer})
target_link_libraries(test_compiler_newer_tcc PRIVATE test_support)
add_dependencies(tests test_compiler_newer_tcc)
add_test(NAME test_compiler_newer_tcc COMMAND test_compiler_newer_tcc)
