# Each tests/FOLDER/test_NAME.c is one CMocka suite, built as test_FOLDER_NAME by the `tests` target.
find_library(CMOCKA_LIBRARY cmocka)
if(NOT CMOCKA_LIBRARY)
    message(STATUS "CMocka was not found, so the tests are left out")
    return()
endif()

file(GLOB support CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/support/*.c)
add_library(test_support STATIC EXCLUDE_FROM_ALL ${support})
target_link_libraries(test_support PUBLIC cograd_layers ${CMOCKA_LIBRARY})
target_compile_definitions(test_support PUBLIC SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
                                               COGRAD_COMMAND="${runnable_cograd}")

add_custom_target(tests)
if(TARGET cograd)
    add_dependencies(tests cograd)
endif()
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/tests/*/test_*.c)
foreach(suite ${suites})
    string(REGEX REPLACE "^(.*)/test_(.*)\\.c$" "test_\\1_\\2" name ${suite})
    add_executable(${name} EXCLUDE_FROM_ALL tests/${suite})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    target_link_libraries(${name} PRIVATE test_support)
    add_dependencies(tests ${name})
    add_test(NAME ${name} COMMAND ${name})
endforeach()

# For a suite that uses tests/support/allocations.h.
function(cograd_wrap_allocations suite)
    target_link_options(${suite} PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)
endfunction()

# The Python for the package's tests and examples: the first with what they import, which may be the system's
# rather than the one on the PATH. A sanitized or cross-built library cannot be loaded into it.
if(NOT NUMERIC_PYTHON AND NOT CMAKE_BUILD_TYPE STREQUAL Sanitize AND NOT CMAKE_CROSSCOMPILING)
    foreach(candidate python3 /usr/bin/python3)
        execute_process(OUTPUT_VARIABLE found ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND ${candidate} -c
            "import sys, importlib.util as util
if all(map(util.find_spec, ['numpy', 'scipy', 'pandas', 'pytest', 'distributed'])): print(sys.executable)")
        if(found)
            set(NUMERIC_PYTHON ${found} CACHE FILEPATH "A Python with NumPy, SciPy, pandas, pytest and Dask")
            break()
        endif()
    endforeach()
    if(NOT NUMERIC_PYTHON)
        message(WARNING "No Python has NumPy, SciPy, pandas, pytest and Dask, so the package is not tested")
    endif()
endif()

# A folder whose suites need more libraries or sources says so in its own build.cmake.
file(GLOB extras CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/*/build.cmake)
foreach(extra ${extras})
    include(${extra})
endforeach()
