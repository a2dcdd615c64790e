cmake_minimum_required(VERSION 3.20)
project(cograd VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "From a formula to a verified minimum")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_FLAGS_SANITIZE "-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all")
set(CMAKE_C_FLAGS_COVERAGE "-O0 --coverage")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Unlike gcc, clang fuses multiply-adds even in standard C. The files that want them ask.
add_compile_options(-Wall -Wextra -Wconversion -fno-math-errno $<$<C_COMPILER_ID:Clang>:-ffp-contract=off>)

find_package(OpenMP COMPONENTS C)
find_package(Threads REQUIRED)

# Every layer below the command line. Each folder adds its own sources and dependencies.
add_library(cograd_layers STATIC)
target_include_directories(cograd_layers PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/runtime
                                                ${PROJECT_BINARY_DIR})
target_compile_definitions(cograd_layers PUBLIC _GNU_SOURCE COGRAD_VERSION_TEXT="${PROJECT_VERSION}")
# The same objects go into libcograd.so, where nothing may replace them, so calls stay direct and can be inlined.
set_target_properties(cograd_layers PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(cograd_layers PRIVATE -fno-semantic-interposition)
target_link_libraries(cograd_layers PUBLIC m Threads::Threads ${CMAKE_DL_LIBS})

# A small solve takes about as long as loading a few shared libraries, so GCC's OpenMP is linked statically.
if(OpenMP_gomp_LIBRARY)
    cmake_path(REPLACE_FILENAME OpenMP_gomp_LIBRARY libgomp.a OUTPUT_VARIABLE static_openmp)
endif()
if(EXISTS "${static_openmp}")
    target_compile_options(cograd_layers PUBLIC ${OpenMP_C_FLAGS})
    target_link_libraries(cograd_layers PUBLIC ${static_openmp})
elseif(OpenMP_C_FOUND)
    target_link_libraries(cograd_layers PUBLIC OpenMP::OpenMP_C)
endif()

# Adds every C file below a folder to the layers.
function(cograd_add_folder folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.c)
    target_sources(cograd_layers PRIVATE ${sources})
endfunction()

foreach(folder base grammar compiler runtime chart library)
    cograd_add_folder(${folder})
    include(${folder}/build.cmake OPTIONAL)
endforeach()
include(cli/build.cmake)
include(packaging/build.cmake)
include(python/build.cmake)

enable_testing()
include(tests/build.cmake)
