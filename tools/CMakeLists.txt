rulesmith_layer(cli common rulesmith_enumerator CLI11::CLI11)
target_compile_definitions(rulesmith_cli PRIVATE RULESMITH_VERSION="${PROJECT_VERSION}")

add_executable(rewrite-enum rewrite_enum.cpp)
target_link_libraries(rewrite-enum PRIVATE rulesmith_cli)
set_target_properties(rewrite-enum PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
