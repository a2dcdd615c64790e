# A user's project, built against an installed cograd.
cmake_minimum_required(VERSION 3.20)
project(consumer C)
find_package(cograd 0.1 REQUIRED)

add_executable(from_model from_model.c)
target_link_libraries(from_model PRIVATE cograd::cograd)

add_executable(from_shared from_model.c)
target_link_libraries(from_shared PRIVATE cograd::shared)

add_executable(from_callbacks from_callbacks.c)
target_link_libraries(from_callbacks PRIVATE cograd::solver)
