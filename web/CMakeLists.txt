# The library as a WebAssembly module for the studio: build/wasm/web/reprise.wasm.
file(GLOB sources CONFIGURE_DEPENDS bridge/*.cpp)
add_executable(reprise_wasm ${sources})
set_target_properties(reprise_wasm PROPERTIES OUTPUT_NAME reprise SUFFIX .wasm)
target_link_libraries(reprise_wasm PRIVATE reprise_static reprise_flags)
# With the stack first in memory, an overflow traps instead of overwriting data.
target_link_options(reprise_wasm PRIVATE -mexec-model=reactor LINKER:--stack-first LINKER:-z,stack-size=2097152 LINKER:--strip-all)
