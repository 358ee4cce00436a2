#pragma once

#include "enumerator/discover/filters/flat_term.h"
#include "enumerator/discover/filters/locator.h"

namespace rulesmith {

/// The filter by matching: a discrimination tree over the sides of the rules so far.
///
/// Where the paper asks whether a whole pair is an instance of a rule, this asks what the rules
/// turn one term into. That also drops a pair that takes several instances to join.
class RuleIndex {
 public:
  /// Gets an entry of the same class, and returns whether the search may stop.
  using Visitor = absl::FunctionRef<bool(EntryId)>;

  RuleIndex(const Bank& bank, const Locator& locator)
      : bank_(bank), locator_(locator), trees_(bank.grammar().label_count) {}

  /// Adds the rule that each of `entries` equals its leader. Rules are numbered as they come.
  void add(Entries entries, Workers& workers);
  /// Visits the members of the class of `entry` that one rule, applied at the root, turns it into.
  /// Only the first `rule_count` rules are tried.
  void rewrite(EntryId entry, size_t rule_count, Visitor visit) const;
  size_t size() const { return size_; }

 private:
  /// A label, or else the number of a variable by first occurrence, with this bit set.
  static constexpr uint32_t kVariable = 1U << 31;

  struct Edge {
    uint32_t token;
    uint32_t node;
  };
  /// A rule in one direction.
  struct Rule {
    uint32_t number;
    EntryId pattern;
    EntryId result;
    uint32_t next = 0;      // Another rule with this pattern.
    Variables variables{};  // Those of the pattern, then any that only the result has.
  };
  struct Node {
    absl::InlinedVector<Edge, 2> edges;
    uint32_t first_rule = 0;
  };
  /// The rules whose patterns have one label at the root. Place 0 of `rules` stands for none.
  struct Tree {
    std::vector<Node> nodes{1};
    std::vector<Rule> rules{1};
  };
  class Search;

  bool applies_backwards(EntryId entry) const;
  void link(Tree& tree, uint32_t place) const;

  const Bank& bank_;
  const Locator& locator_;
  std::vector<Tree> trees_;
  uint32_t size_ = 0;
};

}  // namespace rulesmith
