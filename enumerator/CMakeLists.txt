rulesmith_layer(enumerator .
  rulesmith_smt TBB::tbb PkgConfig::XXHASH nlohmann_json::nlohmann_json)
