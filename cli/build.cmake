# Everything but main is a library, so that tests and fuzzers can link the readers and writers.
find_library(JANSSON_LIBRARY NAMES libjansson.a jansson REQUIRED)
file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cli/*.c)
list(REMOVE_ITEM command_sources ${PROJECT_SOURCE_DIR}/cli/main.c)
add_library(cograd_commands STATIC ${command_sources})
target_link_libraries(cograd_commands PUBLIC cograd_layers ${JANSSON_LIBRARY})

add_executable(cograd cli/main.c)
target_link_libraries(cograd PRIVATE cograd_commands)

# What scripts and tests run as the command: in a cross build, a wrapper that starts the emulator.
set(runnable_cograd ${PROJECT_BINARY_DIR}/cograd)
if(CMAKE_CROSSCOMPILING_EMULATOR)
    list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
    set(runnable_cograd ${PROJECT_BINARY_DIR}/emulated/cograd)
    file(GENERATE OUTPUT ${runnable_cograd} CONTENT "#!/bin/sh\nexec '${emulator}' '$<TARGET_FILE:cograd>' \"$@\"\n"
         FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()
