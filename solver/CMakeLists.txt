rulesmith_layer(term term
  PkgConfig::GMP fmt::fmt
  absl::flat_hash_map absl::flat_hash_set absl::function_ref absl::inlined_vector)
rulesmith_layer(syntax syntax rulesmith_term)
rulesmith_layer(eval eval rulesmith_term)
rulesmith_layer(rewriter rewriter rulesmith_eval)
