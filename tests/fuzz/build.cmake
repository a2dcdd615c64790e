target_sources(test_fuzz_replay PRIVATE tests/fuzz/targets.c tests/fuzz/start.c)
target_link_libraries(test_fuzz_replay PRIVATE cograd_commands)

# `tests/fuzz/run` configures a build of its own with this option, Clang and the sanitizers.
option(COGRAD_FUZZERS "Build the libFuzzer programs" OFF)
if(COGRAD_FUZZERS)
    foreach(target model data csv code json nl)
        add_executable(fuzz_${target} tests/fuzz/entry.c tests/fuzz/targets.c tests/fuzz/start.c)
        target_compile_definitions(fuzz_${target} PRIVATE FUZZ_TARGET=fuzz_${target})
        target_link_libraries(fuzz_${target} PRIVATE cograd_commands)
        target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
    endforeach()
    target_sources(fuzz_model PRIVATE tests/fuzz/mutate.c)
    target_sources(fuzz_code PRIVATE tests/fuzz/mutate.c)
endif()

# Never built: it gives these files compile commands, which clang-tidy needs, in every configuration.
add_library(fuzz_sources OBJECT EXCLUDE_FROM_ALL tests/fuzz/entry.c tests/fuzz/mutate.c)
target_link_libraries(fuzz_sources PRIVATE cograd_layers)
