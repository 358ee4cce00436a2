find_library(MINISAT_LIBRARY minisat REQUIRED)
find_library(CADICAL_LIBRARY cadical REQUIRED)

rulesmith_layer(term term
  PkgConfig::GMP fmt::fmt
  absl::flat_hash_map absl::flat_hash_set absl::function_ref absl::inlined_vector)
rulesmith_layer(syntax syntax rulesmith_term absl::strings)
rulesmith_layer(eval eval rulesmith_term)
rulesmith_layer(formats formats rulesmith_syntax rulesmith_eval absl::strings)
rulesmith_embed(formats semantics formats/*.sem)
rulesmith_layer(rewriter rewriter rulesmith_formats)
rulesmith_embed(rewriter rules rewriter/rules/*.rare)
rulesmith_layer(sat sat rulesmith_term ${MINISAT_LIBRARY} ${CADICAL_LIBRARY})
rulesmith_layer(theory theory rulesmith_sat rulesmith_rewriter)
rulesmith_layer(smt smt rulesmith_theory)
