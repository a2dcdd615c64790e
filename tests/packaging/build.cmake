# The suite installs this build, and compiles programs against it with this build's compiler and flags.
string(TOUPPER ${CMAKE_BUILD_TYPE} configuration)
add_dependencies(test_packaging_install libcograd libcograd-solver cograd_shared man_page)
target_compile_definitions(test_packaging_install PRIVATE
    BUILD_FOLDER="${PROJECT_BINARY_DIR}" CMAKE_PROGRAM="${CMAKE_COMMAND}"
    BUILD_COMPILER="${CMAKE_C_COMPILER}" BUILD_FLAGS="${CMAKE_C_FLAGS_${configuration}}")

# The consumer's sources are compiled here too, so that the warnings and clang-tidy reach them.
add_library(consumer_sources OBJECT EXCLUDE_FROM_ALL tests/packaging/consumer/from_model.c
                                                     tests/packaging/consumer/from_callbacks.c)
target_include_directories(consumer_sources PRIVATE library runtime)
add_dependencies(test_packaging_install consumer_sources)
