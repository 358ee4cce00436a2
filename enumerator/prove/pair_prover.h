#pragma once

#include "enumerator/prove/proof_options.h"
#include "enumerator/prove/search/small_widths.h"
#include "enumerator/prove/solvers/external_prover.h"

namespace rulesmith {

/// A point at which the sides of an equation differ.
struct Witness {
  std::vector<std::pair<TermId, Value>> values;
  /// It fixes the functions for division by zero, as that of a sample point does.
  uint64_t seed = 0;
  /// For regular expressions, a word that only one of them accepts.
  std::optional<String> word{};
};

/// What became of the attempt to prove an equation.
struct Ruling {
  enum Kind : uint8_t { Undecided, Proved, Refuted } kind = Undecided;
  /// Whether it took more than normal forms and lemmas.
  bool was_hard = false;
  /// The work, in steps of the solver.
  uint64_t steps = 0;
  Witness witness{};
};

/// What the attempts of one run share. All threads may read it.
struct ProofContext {
  ProofOptions options;
  const Budget& budget;
  const SmallDomains& domains;
  /// Equations that are proved. It may be null.
  const EquationSet* lemmas = nullptr;
};

/// Tries ever dearer ways to prove or refute `equation`. The ruling can depend on the ids in
/// `terms`, so a store that has the same history each time gives the same. Throws Stopped.
Ruling decide(TermStore& terms, Equation equation, const ProofContext& context);

/// Whether the lemmas and the normal forms of `ext` are enough to prove `equation`.
bool follows_from(const EquationSet& lemmas, TermStore& terms, Equation equation);

}  // namespace rulesmith
