#pragma once

#include <optional>
#include <span>
#include <vector>

#include "enumerator/check/generic/list_cases.h"
#include "enumerator/prove/claim.h"
#include "enumerator/prove/widths/words.h"

namespace rulesmith {

/// One claim for all widths and indices of a rule. Its bit-vectors are words, its indices are Int
/// variables, and its condition says that they fit together.
struct GenericClaim {
  /// A conjunct of the claim's condition, and where in the rule it comes from.
  struct Requirement : SortRequirement {
    enum class Kind : uint8_t {
      /// What makes `source` well-sorted, or a parameter if that is null.
      Sorts,
      /// `source` itself, a conjunct of the rule's condition.
      Condition,
      /// That the two sides have one width.
      Sides,
    };
    Kind kind = Kind::Sorts;
    const Pattern* source = nullptr;
    bool is_of_right_side = false;
  };

  Claim claim;
  /// Those of the left side, then of the condition, then of the right side.
  std::vector<Requirement> requirements;
  /// For each parameter, the term that an instance must give a value: the width of a bit-vector, or
  /// the parameter itself if it is a size. For the value of an `@bv` it is the width of one such
  /// `@bv`. Otherwise kNoTerm.
  std::vector<TermId> sizes;
};

/// The claim for a case of a rule, with the `sorts` of one of its `infer_sorts`. It points into
/// `lists`. Nothing if words cannot express the rule, as when it has an array of bit-vectors.
std::optional<GenericClaim> generic_claim(TermStore& terms, const ListCase& lists,
                                          std::span<const Sort> sorts);

/// Whether `formula` has only Ints and Bools, and no power of two. A solver soon finds its models.
bool is_plain_arithmetic(const TermStore& terms, TermId formula);

}  // namespace rulesmith
