rulesmith_layer(cli common rulesmith_report CLI11::CLI11)
rulesmith_layer(check_commands check rulesmith_cli)
rulesmith_layer(db_commands db rulesmith_cli rulesmith_page)
rulesmith_layer(enum_commands enum rulesmith_cli)
rulesmith_layer(solve_commands solve rulesmith_cli)
rulesmith_optimise_lightly(rulesmith_cli
  rulesmith_check_commands rulesmith_db_commands rulesmith_enum_commands rulesmith_solve_commands)

foreach(name rewrite-enum rewrite-check rewrite-db rewrite-solve)
  string(REPLACE - _ source ${name}.cpp)
  add_executable(${name} ${source})
  add_executable(Rulesmith::${name} ALIAS ${name})
  target_link_libraries(${name} PRIVATE rulesmith_cli)
  rulesmith_optimise_lightly(${name})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  add_custom_command(TARGET ${name} POST_BUILD
    COMMAND ${name} --print-man-page > ${name}.1
    COMMAND ${name} --print-completion > ${name}.bash
    BYPRODUCTS ${name}.1 ${name}.bash)

  install(TARGETS ${name} EXPORT Rulesmith)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.bash
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ${name})
endforeach()
target_link_libraries(rewrite-check PRIVATE rulesmith_check_commands)
target_link_libraries(rewrite-db PRIVATE rulesmith_db_commands)
target_link_libraries(rewrite-enum PRIVATE rulesmith_enum_commands)
target_link_libraries(rewrite-solve PRIVATE rulesmith_solve_commands)

# Loading and relocating the C++ runtime would be half of the start of a command. It stays shared
# for the sanitizers, which intercept it, and for rewrite-db, whose httplib needs it anyway.
if(NOT RULESMITH_SANITIZE)
  add_library(rulesmith_static_runtime OBJECT fmt_definitions.cpp)
  target_link_libraries(rulesmith_static_runtime PRIVATE fmt::fmt)
  target_link_options(rulesmith_static_runtime INTERFACE -static-libstdc++ -static-libgcc)
  foreach(name rewrite-enum rewrite-check rewrite-solve)
    target_link_libraries(${name} PRIVATE rulesmith_static_runtime)
  endforeach()
endif()

# It is shared, so that its users need none of our libraries' headers.
add_library(rulesmith SHARED library/library.cpp)
add_library(Rulesmith::rulesmith ALIAS rulesmith)
target_link_libraries(rulesmith PRIVATE rulesmith_run)
target_link_options(rulesmith PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(rulesmith INTERFACE cxx_std_17)
target_include_directories(rulesmith PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/library/include>)
set_target_properties(rulesmith PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
install(TARGETS rulesmith EXPORT Rulesmith INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY library/include/ TYPE INCLUDE)
