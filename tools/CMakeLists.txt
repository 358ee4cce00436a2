rulesmith_layer(cli common rulesmith_report CLI11::CLI11)
rulesmith_layer(db_commands db rulesmith_cli rulesmith_page)

foreach(name enum check db solve)
  add_executable(rewrite-${name} rewrite_${name}.cpp)
  target_link_libraries(rewrite-${name} PRIVATE rulesmith_cli)
  set_target_properties(rewrite-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endforeach()
target_link_libraries(rewrite-db PRIVATE rulesmith_db_commands)
