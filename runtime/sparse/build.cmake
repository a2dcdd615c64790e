# SuiteSparse's AMD is linked statically: loading a shared library takes longer than a small solve.
find_path(AMD_INCLUDE_DIRECTORY amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_ARCHIVE libamd.a REQUIRED)
target_include_directories(cograd_layers SYSTEM PRIVATE ${AMD_INCLUDE_DIRECTORY})
target_link_libraries(cograd_layers PUBLIC ${AMD_ARCHIVE} m)

# The dense kernels need their short loops unrolled, and fused multiply-adds.
set_source_files_properties(runtime/sparse/front.c runtime/sparse/dense.c PROPERTIES COMPILE_OPTIONS
                            "$<$<CONFIG:Release>:-O3>;-ffp-contract=fast")
