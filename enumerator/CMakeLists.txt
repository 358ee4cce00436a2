rulesmith_layer(runtime runtime rulesmith_syntax Threads::Threads nlohmann_json::nlohmann_json)
rulesmith_layer(terms terms rulesmith_runtime rulesmith_rewriter PkgConfig::XXHASH)
rulesmith_layer(prove prove rulesmith_terms rulesmith_smt)
rulesmith_layer(targets targets rulesmith_runtime rulesmith_rewriter)
rulesmith_layer(synthesis synthesis rulesmith_terms rulesmith_smt)
rulesmith_layer(discover discover rulesmith_prove rulesmith_targets rulesmith_synthesis)
rulesmith_layer(check check rulesmith_discover)
rulesmith_layer(improve improve rulesmith_check)
rulesmith_layer(run run rulesmith_improve)
rulesmith_optimise_lightly(rulesmith_check rulesmith_improve rulesmith_run)

# A kernel inlines all that it can see, which must not include the slow paths in other files.
file(GLOB kernels terms/columns/*_kernels.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# With these, square roots and choices between floats vectorise, and no result changes.
set_source_files_properties(terms/columns/float_kernels.cpp PROPERTIES
  COMPILE_OPTIONS "-fno-math-errno;-fno-trapping-math" SKIP_PRECOMPILE_HEADERS ON)
