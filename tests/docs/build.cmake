# One test for each page of the manual, which runs the page's examples.
find_program(PYTHON python3)
if(NOT PYTHON)
    message(STATUS "Python was not found, so the manual's examples are not tested")
    return()
endif()

set(runner ${CMAKE_CURRENT_LIST_DIR}/examples.py)
string(TOUPPER ${CMAKE_BUILD_TYPE} build_type)
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page ${pages})
    cmake_path(GET page STEM name)
    add_test(NAME test_docs_${name} COMMAND ${PYTHON} -B ${runner} ${PROJECT_BINARY_DIR} ${page}
                                            "--link-flags=${CMAKE_C_FLAGS_${build_type}}" "--python=${NUMERIC_PYTHON}")
endforeach()
add_test(NAME test_docs_runner COMMAND ${PYTHON} -B -m doctest ${runner})
add_test(NAME test_docs_layers COMMAND ${PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/layers.py ${PROJECT_SOURCE_DIR})
add_test(NAME test_docs_cycles COMMAND ${PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/cycles.py ${CMAKE_NM}
                                       "$<TARGET_OBJECTS:cograd_layers>")
add_test(NAME test_docs_links COMMAND ${PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/links.py ${PROJECT_SOURCE_DIR})
add_dependencies(tests libcograd libcograd-solver cograd_shared man_page) # all that is installed
