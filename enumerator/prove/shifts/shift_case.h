#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/claim.h"
#include "enumerator/prove/shifts/miter.h"

// The cases of a claim with shifts, as terms. An amount is *large* from the first power of two that
// is not below the width, and all large amounts shift alike. Any other is *small*.

namespace rulesmith {

/// The terms to make cases on, from the leaves up: the amounts in the sides of `claim` that are
/// not ground, and the operands of those that are a `bvor`.
std::vector<TermId> amounts_in(const TermStore& terms, const Claim& claim);

int64_t least_large_amount(Sort sort);
/// The formula that says that `amount` is small.
TermId is_small(TermStore& terms, TermId amount);

/// Whether a variable can be chosen to give `amount` any value, as it can for `(bvadd x y)`.
enum class Solvable : uint8_t {
  No,
  /// The variable's value then depends on other variables.
  WithOthers,
  Alone,
};
Solvable solvability(TermStore& terms, TermId amount);

/// A claim on a part of its points, simplified by what holds there.
///
/// Where it can, a case replaces a variable by a term whose values are just those that the variable
/// has in that part. So a point of the case is no point of the whole claim, but `origin` gives one.
class ShiftCase {
 public:
  /// The case of all points. `claim` must have no quantifier.
  ShiftCase(TermStore& terms, const Claim& claim);

  /// It has the variables of the whole claim, even those that no longer occur.
  const Claim& claim() const { return claim_; }
  /// The point of the whole claim that `point` of this case stands for. Throws Unevaluable.
  Point origin(Point point) const;

  /// `amount` must be solvable.
  ShiftCase where_small(TermId amount) const;
  ShiftCase where_large(TermId amount) const;
  ShiftCase where_equal(TermId amount, int64_t number) const;
  /// `amount` must have the value of `piece` on all of it.
  ShiftCase within(const Piece& piece, TermId amount) const;

 private:
  using Images = absl::flat_hash_map<TermId, TermId>;

  ShiftCase replacing(Images images, std::optional<TermId> large_amount = std::nullopt) const;
  void assume(TermId formula);

  TermStore* terms_;
  Claim claim_;
  /// For each variable of the whole claim, the term that has taken its place.
  std::vector<TermId> replacements_;
};

}  // namespace rulesmith
