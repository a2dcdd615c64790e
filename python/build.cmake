# python/ in the build folder is the package as a wheel holds it, so PYTHONPATH=build/python imports it.
set(package ${PROJECT_BINARY_DIR}/python/cograd)
file(GLOB modules CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/cograd/*.py ${CMAKE_CURRENT_LIST_DIR}/cograd/py.typed)
set(copies ${modules})
list(TRANSFORM copies REPLACE "^.*/" ${package}/)

# OpenMP travels along, for a machine that has none.
set(carried)
set(carried_packages ${linked_packages})
if(OpenMP_gomp_LIBRARY)
    file(REAL_PATH ${OpenMP_gomp_LIBRARY} openmp)
    list(APPEND carried COMMAND ${CMAKE_COMMAND} -E copy ${openmp} ${package}/libgomp.so.1)
elseif(OpenMP_omp_LIBRARY)
    file(REAL_PATH ${OpenMP_omp_LIBRARY} openmp)
    list(APPEND carried COMMAND ${CMAKE_COMMAND} -E copy ${openmp} ${package}/libomp.so.5)
    string(REGEX MATCH "^[0-9]+" llvm_version ${CMAKE_C_COMPILER_VERSION})
    list(APPEND carried_packages libomp5-${llvm_version})
endif()
foreach(name ${carried_packages})
    file(REAL_PATH /usr/share/doc/${name}/copyright notice)
    if(EXISTS ${notice})
        list(APPEND carried COMMAND ${CMAKE_COMMAND} -E copy ${notice} ${package}/licences/${name})
    endif()
endforeach()

add_custom_command(OUTPUT ${package}/libcograd.so ${copies} DEPENDS cograd_shared ${modules} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${package}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/licences
    COMMAND ${CMAKE_COMMAND} -E copy ${modules} ${package}
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:cograd_shared> ${package}/libcograd.so
    ${carried})
add_custom_target(python_package ALL DEPENDS ${package}/libcograd.so)
