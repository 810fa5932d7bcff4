# The shared library, and all that `cmake --install` and `cpack` put in place.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_library(reprise_shared SHARED ${REPRISE_OBJECTS})
set_target_properties(reprise_shared PROPERTIES OUTPUT_NAME reprise EXPORT_NAME reprise LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(reprise_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(reprise_shared INTERFACE cxx_std_20)
target_link_libraries(reprise_shared PUBLIC tl::expected PRIVATE reprise_core_dependencies reprise_native_dependencies)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  # Hidden visibility alone would still export the standard library's templates.
  target_link_options(reprise_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()

install(TARGETS reprise_cli)
install(TARGETS reprise_shared EXPORT RepriseTargets)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/reprise TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/demo DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/reprise)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/reprise)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Reprise)
write_basic_package_version_file(RepriseConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT RepriseTargets NAMESPACE Reprise:: DESTINATION ${package_dir})
install(FILES RepriseConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/RepriseConfigVersion.cmake DESTINATION ${package_dir})

# Its paths are relative to itself, so that `cmake --install --prefix` works.
file(RELATIVE_PATH pc_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(reprise.pc.in reprise.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/reprise.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES completion.bash RENAME reprise DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES completion.zsh RENAME _reprise DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
install(FILES completion.fish RENAME reprise.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT reprise.1 DEPENDS reprise_cli reprise.1.in ManPage.cmake
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:reprise_cli> -DVERSION=${PROJECT_VERSION}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/ManPage.cmake)
  add_custom_target(reprise_man ALL DEPENDS reprise.1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/reprise.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME reprise)
set(CPACK_PACKAGE_CONTACT "The Reprise project")
set(CPACK_PACKAGE_DESCRIPTION "Turns PlayStation and Nintendo 64 sequences into audio, MIDI or text, and back.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are loaded on demand, so dpkg cannot see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libsndfile1, libsoxr0")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libsdl2-2.0-0, timgm6mb-soundfont | fluid-soundfont-gm, libexpected-dev")
include(CPack)
