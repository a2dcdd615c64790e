find_library(TCC_LIBRARY libtcc.a REQUIRED)
target_link_libraries(cograd_layers PUBLIC ${TCC_LIBRARY})

# Comparisons with NaN may raise exceptions that nobody reads; allowing for that would keep them scalar.
# clang would fuse multiply-adds of its own accord.
set_source_files_properties(compiler/jit/primitives.c PROPERTIES
                            COMPILE_OPTIONS "-fopenmp-simd;-fno-trapping-math;-ffp-contract=off")

include(compiler/export/build.cmake)
