#pragma once

#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/smt/encoder.h"
#include "solver/term/term_map.h"
#include "solver/theory/extension.h"

namespace rulesmith {

/// Lazy bit-blasting of products, quotients and remainders, whose circuits are quadratic in the
/// width. Such a term starts as unconstrained bits. While candidate models give it wrong values, it
/// gets the algebraic lemmas that they violate, and only when there is none does it get its circuit
/// (Niemetz, Preiner and Zohar, "Scalable Bit-Blasting with Abstractions", CAV 2024).
class LazyCircuits final : public Extension {
 public:
  LazyCircuits(Abstraction& base, Encoder& encoder) : base_(base), encoder_(encoder) {}

  bool add(TermId term) override;
  TermId substitute(TermId term, Reason& reason) override;
  void reduce(TermId term) override;
  void refine(Terms wrong) override;

 private:
  struct Progress {
    int lemma_rounds = 0;
    /// How many lemmas have stated the term's value on particular inputs.
    int corrections = 0;
    bool has_circuit = false;
  };

  bool learn_algebraic_lemmas(TermId term);
  bool share_a_value(TermId first, TermId second);
  bool learn_violated(Terms lemmas, Terms subjects);
  void correct(TermId term);
  const Value& value_of(TermId term);

  Abstraction& base_;
  Encoder& encoder_;
  std::vector<TermId> postponed_;
  absl::flat_hash_map<TermId, Progress> progress_;
  absl::flat_hash_set<TermId> stated_;  // The algebraic lemmas that have been learnt.
  size_t rounds_ = 0;                   // The number of calls of `refine`.
  TermMap<Value> values_;               // Values in the current candidate model.
};

}  // namespace rulesmith
