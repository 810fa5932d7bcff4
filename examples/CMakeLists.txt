# A project of its own, built against the installed library.
cmake_minimum_required(VERSION 3.22)
project(RepriseExamples LANGUAGES C CXX)

find_package(Reprise 0.1 REQUIRED)
find_package(SDL2 REQUIRED)

add_executable(player player.c)
target_link_libraries(player PRIVATE Reprise::reprise SDL2::SDL2)

add_executable(converter converter.cpp)
target_link_libraries(converter PRIVATE Reprise::reprise)
