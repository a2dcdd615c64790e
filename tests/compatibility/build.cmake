set(release ${CMAKE_CURRENT_LIST_DIR}/version1)
add_test(NAME test_compatibility_fixtures COMMAND sha256sum --check --quiet SHA256SUMS WORKING_DIRECTORY ${release})

find_program(PYTHON python3)
if(PYTHON)
    set(replay ${CMAKE_CURRENT_LIST_DIR}/replay.py)
    add_test(NAME test_compatibility_commands COMMAND ${PYTHON} -B ${replay} ${runnable_cograd} ${release})
    add_test(NAME test_compatibility_runner COMMAND ${PYTHON} -B -m doctest ${replay})
endif()

# A program of the release, with its headers in these folders.
function(cograd_add_released_program name source)
    set(program test_compatibility_${name})
    add_executable(${program} EXCLUDE_FROM_ALL ${release}/${source})
    set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    target_include_directories(${program} BEFORE PRIVATE ${ARGN})
    target_link_libraries(${program} PRIVATE cograd_layers)
    add_dependencies(tests ${program})
    add_test(NAME ${program} COMMAND ${program} WORKING_DIRECTORY ${release})
endfunction()

foreach(name library callbacks)
    cograd_add_released_program(${name}_as_built ${name}.c ${release}/include)
    cograd_add_released_program(${name}_rebuilt ${name}.c ${PROJECT_SOURCE_DIR}/library)
endforeach()

set(exported ${PROJECT_BINARY_DIR}/compatibility)
file(MAKE_DIRECTORY ${exported})
add_custom_command(
    OUTPUT ${exported}/circle.c ${exported}/circle.h
    COMMAND cograd emit ${release}/circle.mod --solver --tunable weight -o ${exported}/circle.c
    DEPENDS cograd
    VERBATIM)
cograd_add_released_program(export exported.c ${exported})
target_sources(test_compatibility_export PRIVATE ${exported}/circle.c)
