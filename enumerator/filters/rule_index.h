#pragma once

#include "enumerator/filters/flat_term.h"
#include "enumerator/filters/locator.h"

namespace rulesmith {

/// The filter by matching: a discrimination tree over the sides of the rules so far.
///
/// Where the paper asks whether a whole pair is an instance of a rule, this asks what the rules
/// turn one term into. That also drops a pair that takes several instances to join.
class RuleIndex {
 public:
  /// Gets an entry of the same class, and returns whether the search may stop.
  using Visitor = absl::FunctionRef<bool(EntryId)>;

  RuleIndex(const Bank& bank, const Locator& locator) : bank_(bank), locator_(locator) {}

  void add(EntryId larger, EntryId smaller);
  /// Visits the members of the class of `entry` that one rule, applied at the root, turns it into.
  void rewrite(EntryId entry, Visitor visit) const;

 private:
  /// A label, or else the number of a variable by first occurrence, with this bit set.
  static constexpr uint32_t kVariable = 1U << 31;

  struct Edge {
    uint32_t token;
    uint32_t node;
  };
  struct Rule {
    EntryId result;
    Variables variables;  // Those of the indexed side, then any that only the result has.
  };
  struct Node {
    absl::InlinedVector<Edge, 2> edges;
    uint32_t rules = 0;  // A place in `rules_`, whose first list stays empty.
  };
  class Search;

  void add_side(const FlatTerm& side, const FlatTerm& result);

  const Bank& bank_;
  const Locator& locator_;
  std::vector<Node> nodes_{1};
  std::vector<absl::InlinedVector<Rule, 1>> rules_{1};
};

}  // namespace rulesmith
