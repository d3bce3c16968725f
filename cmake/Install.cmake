# What `cmake --install` puts in place. Every installed file finds the others by a relative path,
# so the whole tree can be moved.
include(CMakePackageConfigHelpers)

# relative_install_path(OUT FROM TO): FROM and TO are absolute, or count from the prefix.
function(relative_install_path out from to)
  get_filename_component(from "${from}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  get_filename_component(to "${to}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  file(RELATIVE_PATH path "${from}" "${to}")
  set(${out} "${path}" PARENT_SCOPE)
endfunction()

# The Lua module and the command.
install(TARGETS bellman_lua LIBRARY DESTINATION ${BELLMAN_LUA_LIBDIR}/bellman COMPONENT lua)
if(TARGET bellman_mpi)
  install(TARGETS bellman_mpi LIBRARY DESTINATION ${BELLMAN_LUA_LIBDIR}/bellman COMPONENT lua)
endif()
install(DIRECTORY lua/bellman DESTINATION ${BELLMAN_LUA_DIR} COMPONENT lua)
relative_install_path(COMMAND_LUA_DIR "${CMAKE_INSTALL_BINDIR}" "${BELLMAN_LUA_DIR}")
relative_install_path(COMMAND_MODULE_DIR "${CMAKE_INSTALL_BINDIR}" "${BELLMAN_LUA_LIBDIR}")
configure_file(src/lua/installed.in install/bellman @ONLY)
install(PROGRAMS ${PROJECT_BINARY_DIR}/install/bellman TYPE BIN COMPONENT lua)

if(NOT BELLMAN_LUA_ONLY)
  set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/bellman)
  install(TARGETS bellman EXPORT bellman LIBRARY COMPONENT c
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY include/bellman TYPE INCLUDE COMPONENT c PATTERN internal EXCLUDE)
  install(EXPORT bellman NAMESPACE bellman:: FILE bellman-config.cmake DESTINATION ${package_dir}
          COMPONENT c)
  write_basic_package_version_file(install/bellman-config-version.cmake
                                   COMPATIBILITY AnyNewerVersion)
  install(FILES ${PROJECT_BINARY_DIR}/install/bellman-config-version.cmake
          DESTINATION ${package_dir} COMPONENT c)

  set(pkgconfig_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  relative_install_path(PKGCONFIG_INCLUDEDIR "${pkgconfig_dir}" "${CMAKE_INSTALL_INCLUDEDIR}")
  configure_file(cmake/bellman.pc.in install/bellman.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/install/bellman.pc DESTINATION ${pkgconfig_dir} COMPONENT c)

  install(DIRECTORY docs examples TYPE DOC COMPONENT docs)
  install(FILES README.md LICENSE TYPE DOC COMPONENT docs)
endif()
