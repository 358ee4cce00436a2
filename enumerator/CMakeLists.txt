rulesmith_layer(enumerator .
  rulesmith_smt TBB::tbb PkgConfig::XXHASH nlohmann_json::nlohmann_json)
# A kernel inlines all that it can see, which must not include the slow paths in other files.
file(GLOB kernels columns/*_kernels.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
