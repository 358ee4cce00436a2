#pragma once

#include "solver/rewriter/ext/extender.h"

namespace rulesmith::ext {

/// An atom, read as a test of one quantity against a number. The quantity is a term, or the sign of
/// the difference of two terms. That makes a < b, b < a and a = b three tests of the same thing.
struct Threshold {
  /// `order` is Le on integers, BvUlt, BvSlt or StrLt. The atom is of that order, or an equality.
  static std::optional<Threshold> read(const Extender& x, TermId atom, Op order);

  bool has_quantity_of(const Threshold& test) const {
    return subject == test.subject && other == test.other;
  }
  TermId at_most(Extender& x, const Integer& bound) const;
  TermId exactly(Extender& x, const Integer& number) const;

  Op order;
  TermId subject;
  TermId other;  // kNoTerm if the quantity is the subject itself.
  Integer value;
  bool is_equality;
  /// Whether the atom says that the quantity is more than `value`, and not that it is at most.
  bool is_negated = false;
};

/// What `atom` comes to, where `known` is known to be `truth`. Two atoms that differ only in a
/// value that is ruled out come to the same.
TermId beside(Extender& x, TermId known, bool truth, TermId atom);

/// `atom`, with its bound moved past the value of `equality` if it is just below. That undoes what
/// `beside` does where the equality is false.
TermId raised_over(Extender& x, TermId equality, TermId atom);

}  // namespace rulesmith::ext
