find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/fuzz/")
add_executable(reprise_tests ${sources})
target_include_directories(reprise_tests PRIVATE ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})
set_source_files_properties(support/support.cpp PROPERTIES COMPILE_DEFINITIONS REPRISE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The library under test is optimised; optimising the tests too would only slow the build.
target_compile_options(reprise_tests PRIVATE -O0)
target_link_libraries(reprise_tests PRIVATE reprise_static reprise_flags GTest::gmock_main rapidcheck)
reprise_precompile(reprise_tests <gmock/gmock.h>)

# Without the sanitizers it is only compiled, so that it keeps up with the API.
if(REPRISE_SANITIZE MATCHES address)
  add_executable(reprise_fuzz fuzz/fuzz.cpp)
  target_link_options(reprise_fuzz PRIVATE -fsanitize=fuzzer)
else()
  add_library(reprise_fuzz OBJECT EXCLUDE_FROM_ALL fuzz/fuzz.cpp)
endif()
target_include_directories(reprise_fuzz PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(reprise_fuzz PRIVATE reprise_static reprise_flags)

add_test(NAME library COMMAND reprise_tests --gtest_brief=1)
set_tests_properties(library PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")

# Each of these runs the program as a user would. Debian's Python is the one that has mido.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME ${name} COMMAND ${PYTHON} -B ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "REPRISE=$<TARGET_FILE:reprise_cli>;REPRISE_SANITIZE=${REPRISE_SANITIZE}")
endforeach()
