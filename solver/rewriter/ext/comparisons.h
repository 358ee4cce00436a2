#pragma once

#include <cstdint>
#include <optional>

#include "solver/rewriter/ext/ext_rewriter.h"

// What one comparison says about another of the same quantity. cases.cpp uses this to simplify a
// branch under the test that leads to it.

namespace rulesmith::ext {

/// An atom, read as a comparison of one quantity with a number.
///
/// The quantity is a term if the atom compares that term with a constant. Otherwise it is the sign
/// (-1, 0 or 1) of the difference of two terms. So a < b, a = b and b < a are about one quantity:
/// it is at most -1, equal to 0, or above 0.
struct Comparison {
  enum class Relation : uint8_t { AtMost, Equal, Above };

  /// Reads an atom in normal form whose operator is `order` or an equality. The result is empty
  /// unless `order` is Le on integers, BvUlt, BvSlt or StrLt, and suits the atom's sort.
  static std::optional<Comparison> read(const ExtRewriter& ext, TermId atom, Op order);

  bool is_of_sign() const { return other != kNoTerm; }
  bool has_quantity_of(const Comparison& comparison) const {
    return subject == comparison.subject && other == comparison.other;
  }

  /// The formula that the quantity is at most `bound`, which for a sign is -1 or 0.
  TermId at_most(ExtRewriter& ext, const Integer& bound) const;
  /// The formula that the quantity is `number`, which for a sign is 0.
  TermId exactly(ExtRewriter& ext, const Integer& number) const;
  /// This comparison, which is no equality, with `bound` in place of `value`.
  TermId with_bound(ExtRewriter& ext, const Integer& bound) const;

  Op order;
  TermId subject;
  TermId other;  // kNoTerm if the quantity is the subject itself.
  Relation relation;
  Integer value;
};

/// A simpler form of `atom` where the atom `known` has the value `truth`, or else `atom`. Two atoms
/// that differ only at a value which `known` rules out get the same form.
TermId simplify_under(ExtRewriter& ext, TermId known, bool truth, TermId atom);

/// If `equality` is q = k and `atom` is q <= k - 1, this is q <= k. Otherwise it is `atom`. It
/// undoes what `simplify_under` does where the equality is false.
TermId extend_over(ExtRewriter& ext, TermId equality, TermId atom);

}  // namespace rulesmith::ext
