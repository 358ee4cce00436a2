#pragma once

#include <array>
#include <cstdint>

#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// Shows that a formula is false by what it says of integers, and above all of lengths. It is a
/// tiny solver, cheap enough to be asked at each step.
///
/// Each integer term that is not a sum is an unknown, and brings a fact of its own, such as that a
/// substring is no longer than its string. The search goes through the cases of the formula and of
/// the facts, and looks for contradictory inequalities in each. It ignores what it does not
/// understand or has no time for. That only weakens the formula, so a refutation is sound, and an
/// answer of `false` shows nothing.
class Entailment {
 public:
  explicit Entailment(ExtRewriter& ext) : ext_(ext) {}

  bool refutes(TermId formula);
  bool proves(TermId formula) { return refutes(ext_.negation(formula)); }
  /// Whether the two formulas cannot both hold.
  bool excludes(TermId a, TermId b);

 private:
  class Refutation;

  /// The left side of a comparison of integers, less its right side.
  struct Difference {
    struct Summand {
      TermId unknown;
      int64_t coefficient;
    };
    int64_t constant = 0;
    absl::InlinedVector<Summand, 4> summands{};
    /// If false, a number is too large, and only the summands before it are listed.
    bool is_complete = false;
  };

  TermId fact_about(TermId term);
  TermId lengths_implied_by(TermId atom, bool truth);
  const Difference& difference_in(TermId comparison);

  ExtRewriter& ext_;
  TermMap<bool> is_refuted_;
  TermMap<TermId> facts_;
  std::array<TermMap<TermId>, 2> implied_lengths_;  // By the value of the atom.
  TermMap<Difference> differences_;
};

/// A formula that is true of the integer `term` by the meaning of its operator. It is `true` if
/// nothing is known.
TermId integer_fact(ExtRewriter& ext, TermId term);

}  // namespace rulesmith::ext
