#pragma once

#include "solver/smt/encoder.h"

namespace rulesmith {

/// Enforces a `distinct` of many terms without stating its quadratically many disequalities.
///
/// The atom is a free literal to the search, and is checked on each full assignment. Where it is
/// true and terms share a value, the search is first asked to try unused values for them, which
/// settles most problems in a round or two. Only terms that still clash get a disequality. Where it
/// is false and all differ, a lemma of linear size says that two of them equal some new constant.
class Distinctness {
 public:
  Distinctness(TheoryContext& context, const Egraph& egraph, const Encoder& encoder)
      : context_(context), terms_(context.terms), egraph_(egraph), encoder_(encoder) {}

  /// `values` has the value of each node. Defers lemmas unless every atom has its right value.
  void check(std::span<const Value> values);

 private:
  /// The operands of an atom by their values.
  using Groups = std::map<Value, TermList>;
  /// That at least one of some operands equals the new constant, and that at least two do.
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
  absl::flat_hash_map<TermId, size_t> rounds_;  // By atom: how often it had a clash.
  absl::flat_hash_map<std::pair<TermId, TermId>, size_t> guesses_;  // By atom and operand.
};

}  // namespace rulesmith
