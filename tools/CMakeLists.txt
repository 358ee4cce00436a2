rulesmith_layer(cli common rulesmith_enumerator CLI11::CLI11)

foreach(name enum check solve)
  add_executable(rewrite-${name} rewrite_${name}.cpp)
  target_link_libraries(rewrite-${name} PRIVATE rulesmith_cli)
  set_target_properties(rewrite-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endforeach()
