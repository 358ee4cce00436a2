#pragma once

#include "enumerator/terms/classes/bank.h"

namespace rulesmith {

/// A term that a rewriter changes the meaning of.
struct Failure {
  EntryId entry;
  size_t point;
  TermId normal;
  /// The step at fault, if the rewriter tells: a rule, or the normal form of an operator.
  std::string culprit{};
  std::string file{};  // Those of a rule.
  size_t line = 0;
};

/// Sorts failures into kinds, since one bug breaks thousands of terms.
///
/// A term with a failing argument is of that argument's kind. Any other is of its culprit's kind.
/// If that is not known, a kind is a shape: the operator at the root, and those that the arguments
/// of its first term are rewritten to, where a leaf stands for anything.
class FaultKinds {
 public:
  struct Kind {
    std::string name;
    /// Regular expressions have values that are hard to compare by eye, so any other term that
    /// shows the fault comes first. Then the smaller one does.
    Failure smallest;
    uint64_t count = 0;
    /// The first that had no failing argument.
    Failure origin;
    std::vector<Op> shape{};
  };

  explicit FaultKinds(const Bank& bank) : bank_(bank) {}

  /// Whether an argument of `entry` has failed. Any thread may ask between calls of `add`.
  bool is_inherited(EntryId entry) const { return inherited_kind(entry).has_value(); }
  /// `roots` has, by entry, the operator at the root of its normal form.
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
