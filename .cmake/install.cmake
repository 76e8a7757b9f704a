# Install and package rules. Every installed file is relative, so the tree can be moved.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_DATADIR}/cmake/restock)
install(DIRECTORY include/restock TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(TARGETS restock EXPORT restock)
install(EXPORT restock NAMESPACE restock:: FILE restockTargets.cmake DESTINATION ${config_dir})
write_basic_package_version_file(restockConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES .cmake/restockConfig.cmake .cmake/restockDependencies.cmake
  ${PROJECT_BINARY_DIR}/restockConfigVersion.cmake
  DESTINATION ${config_dir})

file(RELATIVE_PATH pkgconfig_to_include
  ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(.cmake/restock.pc.in restock.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/restock.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_CONTACT "The restock maintainers")
  set(CPACK_PACKAGE_VENDOR "The restock maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4), libboost-dev (>= 1.74)")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ${RESTOCK_BUILD_CLI})
  include(CPack)
endif()
