cograd_wrap_allocations(test_ampl_memory)

# The AMPL Solver Library is the judge of values and of .sol files. tests/export has the reader that uses it.
find_path(ASL_INCLUDE_DIRECTORY asl.h PATH_SUFFIXES ampl-netlib-solvers asl)
find_library(ASL_LIBRARY NAMES amplsolver asl)
if(ASL_INCLUDE_DIRECTORY AND ASL_LIBRARY)
    add_executable(test_ampl_judged EXCLUDE_FROM_ALL tests/ampl/judged.c tests/ampl/judge.c tests/ampl/random_nl.c)
    set_target_properties(test_ampl_judged PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    target_include_directories(test_ampl_judged SYSTEM PRIVATE ${ASL_INCLUDE_DIRECTORY})
    target_link_libraries(test_ampl_judged PRIVATE test_support nl_reader)
    add_dependencies(tests test_ampl_judged)
    add_test(NAME test_ampl_judged COMMAND test_ampl_judged)
endif()
