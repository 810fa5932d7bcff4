find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(AUDIO REQUIRED IMPORTED_TARGET sndfile taglib soxr libebur128)
pkg_check_modules(SDL2 REQUIRED sdl2)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(reprise_cli ${sources})
set_target_properties(reprise_cli PROPERTIES OUTPUT_NAME reprise RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# SDL2 is loaded when `play` needs it, so only its headers are used here.
target_include_directories(reprise_cli SYSTEM PRIVATE ${SDL2_INCLUDE_DIRS})
target_link_libraries(reprise_cli PRIVATE reprise_static reprise_flags fmt::fmt CLI11::CLI11
                      nlohmann_json::nlohmann_json PkgConfig::AUDIO Threads::Threads ${CMAKE_DL_LIBS})
reprise_precompile(reprise_cli <chrono> <filesystem> <mutex>)
