#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "enumerator/check/culprit.h"
#include "enumerator/check/fault_shape.h"
#include "enumerator/terms/classes/bank.h"

namespace rulesmith {

/// A term whose meaning a rewriter changes.
struct Failure {
  EntryId entry;
  size_t point;  // A point at which the term and its normal form differ.
  TermId normal;
  /// The step at fault, if the rewriter can trace its steps.
  Culprit culprit{};
};

/// Sorts failures into kinds, since one bug breaks thousands of terms.
///
/// A term with a failing argument has the kind of that argument. Other terms have the same kind if
/// they have the same culprit. If the culprit is unknown, they are grouped by shape: the operator
/// at the root, and the root operators of the rewritten arguments. A kind has the shape of its
/// first term, in which a leaf matches anything.
class FaultKinds {
 public:
  struct Kind {
    std::string name;
    /// The failure to show. A term of any other sort is preferred to a regular expression, whose
    /// values are hard to compare by eye. After that, the smaller term is preferred.
    Failure smallest;
    uint64_t count = 0;
    /// The first failure of this kind, which has no failing argument.
    Failure origin;
    FaultShape shape;
  };

  explicit FaultKinds(const Bank& bank) : bank_(bank) {}

  /// Whether an argument of `entry` has failed. Any thread may ask between calls of `add`.
  bool is_inherited(EntryId entry) const { return inherited_kind(entry).has_value(); }
  /// Counts `failure` under its kind. Failing arguments must have been added before. `roots` has,
  /// for each entry, the operator at the root of its normal form.
  void add(const Failure& failure, std::span<const Op> roots);
  const std::vector<Kind>& kinds() const { return kinds_; }

 private:
  std::optional<size_t> inherited_kind(EntryId entry) const;
  size_t own_kind(const Failure& failure, std::span<const Op> roots);

  const Bank& bank_;
  std::vector<Kind> kinds_;
  absl::flat_hash_map<EntryId, size_t> kind_of_;
};

}  // namespace rulesmith
