if(REPRISE_CORE_ONLY)
  set(REPRISE_PIC OFF)
else()
  set(REPRISE_PIC ON)
endif()

if(REPRISE_SANITIZE MATCHES address)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(WIN32 AND NOT REPRISE_CORE_ONLY)
  add_compile_definitions(REPRISE_BUILDING_SHARED)
endif()

reprise_layer(base)
reprise_layer(music USES base)
reprise_layer(spu USES base)
reprise_layer(rsp USES base)
reprise_layer(text USES base)
reprise_layer(compile USES base music)
reprise_layer(akao USES base music compile spu text)
reprise_layer(audioseq USES base music compile rsp text)
reprise_layer(midi USES base music)
reprise_layer(sf2 USES base music)
reprise_layer(playback USES base music)
reprise_layer(container USES base music text akao audioseq sf2)
reprise_layer(api USES base music compile text akao audioseq midi sf2 container playback)
target_compile_definitions(reprise_api PRIVATE REPRISE_VERSION="${PROJECT_VERSION}")

# Highway's operations are calls until they are inlined, so these are optimised in every build.
set_source_files_properties(spu/kernels_vector.cpp rsp/kernels_vector.cpp PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)
# The reference kernels stay scalar, so that comparing with them means something.
set_source_files_properties(spu/kernels_scalar.cpp rsp/kernels_scalar.cpp PROPERTIES
  COMPILE_OPTIONS "-fno-tree-vectorize;-fno-tree-slp-vectorize" SKIP_PRECOMPILE_HEADERS ON)

if(NOT REPRISE_CORE_ONLY)
  reprise_layer(native USES base)
  set(native_libraries reprise_native_dependencies)
  target_link_libraries(reprise_native PRIVATE ${native_libraries})
endif()

add_library(reprise_static STATIC ${REPRISE_OBJECTS})
set_target_properties(reprise_static PROPERTIES LINKER_LANGUAGE CXX)
target_include_directories(reprise_static PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(reprise_static PUBLIC reprise_core_dependencies PRIVATE ${native_libraries})
set(REPRISE_OBJECTS ${REPRISE_OBJECTS} PARENT_SCOPE)

# Tracing the comparisons of loops over samples, ticks and ROMs teaches the fuzzer little, and takes most of its time.
if(REPRISE_SANITIZE MATCHES address)
  foreach(layer music spu rsp playback akao audioseq compile text)
    target_compile_options(reprise_${layer} PRIVATE -fno-sanitize-coverage=trace-cmp)
  endforeach()
  file(GLOB scanners base/*.cpp container/rom/*.cpp)
  set_source_files_properties(${scanners} PROPERTIES COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()
