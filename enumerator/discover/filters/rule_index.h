#pragma once

#include <cstdint>
#include <vector>

#include "enumerator/discover/filters/flat_term.h"
#include "enumerator/discover/filters/instance_finder.h"

namespace rulesmith {

/// The filter by matching: a discrimination tree over the sides of the rules so far.
///
/// Nötzli et al. (SAT 2019) ask whether a whole pair is an instance of a rule. This index asks what
/// the rules turn one term into, which also drops a pair that takes several instances to join.
class RuleIndex {
 public:
  /// Gets an entry of the same class, and returns whether the search may stop.
  using Visitor = absl::FunctionRef<bool(EntryId)>;

  RuleIndex(const Bank& bank, const InstanceFinder& finder)
      : bank_(bank), finder_(finder), trees_(bank.grammar().label_count) {}

  /// Adds the rule that each of `entries` equals its representative. Rules are numbered as they
  /// come.
  void add(Entries entries, Workers& workers);
  /// Visits the members of the class of `entry` that one rule, applied at the root, turns it into.
  /// Only the first `rule_count` rules are tried.
  void rewrite(EntryId entry, size_t rule_count, Visitor visit) const;
  size_t size() const { return size_; }

 private:
  /// The token of an edge is a label, or else this bit plus the number of a variable by first
  /// occurrence.
  static constexpr uint32_t kVariable = 1U << 31;
  /// The index of an unused first element in the rules of each tree.
  static constexpr uint32_t kNoRule = 0;

  struct Edge {
    uint32_t token;
    uint32_t node;
  };
  /// A rule in one direction.
  struct Rule {
    uint32_t number;
    EntryId pattern;
    EntryId result;
    uint32_t next = kNoRule;  // Another rule with this pattern.
    Variables variables{};    // The pattern's variables, then any that only the result has.
  };
  struct Node {
    absl::InlinedVector<Edge, 2> edges;
    uint32_t first_rule = kNoRule;
  };
  /// The rules whose patterns have one label at the root.
  struct Tree {
    std::vector<Node> nodes{1};
    std::vector<Rule> rules{1};

    bool has_rules() const { return rules.size() > 1; }
  };
  class Matcher;

  bool applies_backwards(EntryId entry) const;
  void insert_pattern(Tree& tree, uint32_t rule_index) const;

  const Bank& bank_;
  const InstanceFinder& finder_;
  std::vector<Tree> trees_;
  uint32_t size_ = 0;
};

}  // namespace rulesmith
