find_library(MINISAT_LIBRARY minisat REQUIRED)
find_library(CADICAL_LIBRARY cadical REQUIRED)

# Shared libraries are slow to load, so a program takes the archives of MiniSat and Abseil where
# they exist. Debian's are not position-independent, so our own shared library cannot.
set(is_executable "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
find_library(MINISAT_ARCHIVE NAMES libminisat.a minisat REQUIRED)
set(minisat "$<IF:${is_executable},${MINISAT_ARCHIVE},${MINISAT_LIBRARY}>")
# Abseil's package describes only its shared libraries. Behind the archives, those are not needed.
file(GLOB archives ${absl_DIR}/../../libabsl_*.a)
list(JOIN archives "," archives)
if(archives)
  set(abseil_archives "$<${is_executable}:-Wl,--start-group,${archives},--end-group>")
endif()

rulesmith_layer(term term
  PkgConfig::GMP fmt::fmt ${abseil_archives}
  absl::flat_hash_map absl::flat_hash_set absl::function_ref absl::inlined_vector)
rulesmith_layer(syntax syntax rulesmith_term absl::strings)
rulesmith_layer(eval eval rulesmith_term PkgConfig::MPFR)
rulesmith_layer(formats formats rulesmith_syntax rulesmith_eval absl::strings)
rulesmith_embed(formats semantics formats/*.sem)
rulesmith_optimise_lightly(rulesmith_formats)
rulesmith_layer(rewriter rewriter rulesmith_formats)
rulesmith_embed(rewriter rules rewriter/rules/*.rare)
rulesmith_layer(sat sat rulesmith_term ${minisat} ${CADICAL_LIBRARY})
rulesmith_layer(theory theory rulesmith_sat rulesmith_rewriter)
rulesmith_layer(smt smt rulesmith_theory)
