# SuiteSparse's AMD is linked statically: loading a shared library takes longer than a small solve.
find_path(AMD_INCLUDE_DIRECTORY amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_ARCHIVE libamd.a REQUIRED)
target_include_directories(cograd_layers SYSTEM PRIVATE ${AMD_INCLUDE_DIRECTORY})
target_link_libraries(cograd_layers PUBLIC ${AMD_ARCHIVE} m)

# METIS is loaded when a matrix needs it, so only its header is needed here.
find_path(METIS_INCLUDE_DIRECTORY metis.h REQUIRED)
target_include_directories(cograd_layers SYSTEM PRIVATE ${METIS_INCLUDE_DIRECTORY})

# The dense kernels need their short loops unrolled, and fused multiply-adds.
set_source_files_properties(runtime/sparse/front.c runtime/sparse/dense.c runtime/sparse/blocks.c
                            runtime/sparse/sweep.c runtime/sparse/ordered.c runtime/sparse/thin.c runtime/fit/triangle.c PROPERTIES COMPILE_OPTIONS
                            "$<$<CONFIG:Release>:-O3>;-ffp-contract=fast")
