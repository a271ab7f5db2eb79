# The shared library, what `cmake --install` puts where, and the Debian package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# It holds all that it needs and shows only include/spate, so its users need no other package's headers or flags.
add_library(spate_library SHARED $<TARGET_OBJECTS:spate_run>)
target_link_libraries(spate_library PRIVATE spate_run)
target_include_directories(spate_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(spate_library INTERFACE cxx_std_17)
target_link_options(spate_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-z,defs)
set_target_properties(spate_library PROPERTIES LINKER_LANGUAGE CXX OUTPUT_NAME spate EXPORT_NAME spate VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
add_library(spate::spate ALIAS spate_library)

# Libraries from a site's modules are found again without them.
set_target_properties(spate spate_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS spate)
install(TARGETS spate_library EXPORT spate)
install(DIRECTORY ../include/spate TYPE INCLUDE)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/spate)
install(EXPORT spate NAMESPACE spate:: FILE spate-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(spate-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/spate-config-version.cmake DESTINATION ${package_folder})

set(examples ${CMAKE_INSTALL_DATADIR}/spate/examples)
install(FILES ../data/README.md ../data/valley.toml ../data/valley_dem.tif ../data/made_up_houses.csv
              ../data/made_up_roads.csv ../data/made_up_villages.csv DESTINATION ${examples})
install(DIRECTORY ../examples/embed DESTINATION ${examples})
install(FILES ../examples/calibrate.py ../data/made_up_marks.csv DESTINATION ${examples})
install(PROGRAMS ../tools/slurm_job.sh DESTINATION ${examples})
install(FILES spate.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME spate)
install(FILES ../README.md TYPE DOC)
install(DIRECTORY ../docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Spate project" CACHE STRING "The maintainer that the package names")
set(CPACK_PACKAGE_DESCRIPTION "Simulates dam breaks and floods on real terrain, and maps their hazard.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-noto-core, fonts-noto-cjk | fonts-wqy-microhei")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, openmpi-bin, xdg-utils")
include(CPack)
