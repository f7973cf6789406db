# Installs the headers, the static library and the package for find_package(sinrpower).
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/sinrpower)
set_target_properties(sinrpower_core PROPERTIES EXPORT_NAME core)
install(TARGETS sinrpower_core EXPORT sinrpower INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/cpp/include/ TYPE INCLUDE)
install(EXPORT sinrpower
  NAMESPACE sinrpower:: FILE sinrpower-targets.cmake DESTINATION ${package_dir})

write_basic_package_version_file(
  ${PROJECT_BINARY_DIR}/sinrpower-config-version.cmake COMPATIBILITY SameMajorVersion)
install(
  FILES
    ${CMAKE_CURRENT_LIST_DIR}/sinrpower-config.cmake
    ${PROJECT_BINARY_DIR}/sinrpower-config-version.cmake
  DESTINATION ${package_dir})
