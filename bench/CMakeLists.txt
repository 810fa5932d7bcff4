find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(sources)
  add_executable(reprise_bench EXCLUDE_FROM_ALL ${sources})
  target_include_directories(reprise_bench PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(reprise_bench PRIVATE reprise_static reprise_flags benchmark::benchmark_main)
endif()
