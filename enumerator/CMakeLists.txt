rulesmith_layer(enumerator .
  rulesmith_syntax rulesmith_rewriter TBB::tbb PkgConfig::XXHASH nlohmann_json::nlohmann_json)
