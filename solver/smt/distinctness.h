#pragma once

#include <map>
#include <span>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include "solver/smt/encoder.h"

namespace rulesmith {

/// Enforces a `distinct` of many terms without stating its quadratically many disequalities.
///
/// To the SAT solver the atom is an unconstrained literal, which is checked on each full
/// assignment. If the atom is true but operands share a value, the SAT solver is first asked to try
/// unused values for them, which settles most problems in a round or two. Only operands that still
/// clash get a disequality. If the atom is false but all operands differ, a lemma of linear size
/// says that two of them equal a new constant.
class Distinctness {
 public:
  Distinctness(TheoryContext& context, const Egraph& egraph, const Encoder& encoder)
      : context_(context), terms_(context.terms), egraph_(egraph), encoder_(encoder) {}

  /// `values` has the value of each node of the e-graph. Defers lemmas unless the truth value of
  /// every `distinct` atom agrees with the values of its operands.
  void check(std::span<const Value> values);

 private:
  /// The operands of an atom by their values.
  using Groups = std::map<Value, TermList>;
  /// Two formulas about some operands: at least `one` equals the new constant, and at least `two`
  /// do.
  struct Count {
    TermId one;
    TermId two;
  };

  void separate(TermId atom, const Groups& groups);
  void separate_group(TermId atom, Terms group, absl::FunctionRef<Value()> unused_value);
  void require_repeat(TermId atom);
  Count count_equal(Terms operands, TermId repeated);

  TheoryContext& context_;
  TermStore& terms_;
  const Egraph& egraph_;
  const Encoder& encoder_;
  Normaliser normaliser_{terms_, {.pattern_rules = false}};
  /// For each atom, the number of checks in which its operands clashed.
  absl::flat_hash_map<TermId, size_t> rounds_;
  /// For each atom and operand, the number of unused values that the operand has been offered.
  absl::flat_hash_map<std::pair<TermId, TermId>, size_t> guesses_;
};

}  // namespace rulesmith
