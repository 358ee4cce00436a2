# What is installed besides the commands and the library, and the Debian package of it all.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Rulesmith)
install(EXPORT Rulesmith NAMESPACE Rulesmith:: FILE RulesmithConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(RulesmithConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/RulesmithConfigVersion.cmake DESTINATION ${package_folder})

install(DIRECTORY grammars DESTINATION ${CMAKE_INSTALL_DATADIR}/rulesmith)
install(PROGRAMS scripts/slurm DESTINATION ${CMAKE_INSTALL_DATADIR}/rulesmith)
set(manual_folder ${CMAKE_INSTALL_DATADIR}/doc/rulesmith)
install(DIRECTORY docs DESTINATION ${manual_folder})
install(FILES README.md LICENSE DESTINATION ${manual_folder})
install(FILES LICENSE DESTINATION ${manual_folder} RENAME copyright)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME rulesmith)
  set(CPACK_PACKAGE_CONTACT "The Rulesmith authors")
  set(CPACK_PACKAGE_DESCRIPTION
    "Enumerates the terms of a SyGuS grammar, finds the equal ones that a rewriter
fails to merge, and proves them with its own SMT solver. It also finds unsound
rules, and keeps a database of rules for review.")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, slurm-client")
  include(CPack)
endif()
