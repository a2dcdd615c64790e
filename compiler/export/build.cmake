# An exported solver is the runtime's own source, so the library carries that as text.
file(GLOB_RECURSE runtime_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/runtime/*.[ch]
     ${PROJECT_SOURCE_DIR}/standalone/*.[ch])
set(embedded ${PROJECT_BINARY_DIR}/runtime_source.c)
add_custom_command(
    OUTPUT ${embedded}
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=${embedded} -P ${CMAKE_CURRENT_LIST_DIR}/c/embed.cmake
    DEPENDS ${runtime_files} ${PROJECT_SOURCE_DIR}/base/special.c ${CMAKE_CURRENT_LIST_DIR}/c/embed.cmake
            ${PROJECT_SOURCE_DIR}/compiler/kernel/combine.h
    VERBATIM)
target_sources(cograd_layers PRIVATE ${embedded})

# Only exports run standalone/. This has the compiler check it.
file(GLOB standalone_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/standalone/*.c)
add_library(cograd_standalone OBJECT ${standalone_sources})
target_include_directories(cograd_standalone PRIVATE ${PROJECT_SOURCE_DIR})
