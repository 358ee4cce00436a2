#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/eval/instantiate.h"
#include "solver/rewriter/engine/directed_rule.h"

namespace rulesmith {

/// A rule whose left side matches a term, and whose condition has been shown.
struct Match {
  /// What the term becomes, built by `make`, or kNoTerm if that would be ill-sorted.
  TermId result(MakeTerm make) const;

  TermStore& terms;
  TermId term;
  const RewriteRule& rule;
  const Bindings& bindings;
  /// Whether the rule may be applied only if its result is less in the TermOrder.
  bool is_ordered;
};

/// Rules, indexed for matching at the root of a term. Threads may share one.
///
/// A rule is filed under its root operator. It has a Bloom filter of its *features*: the operators
/// that it needs just below the root, each with the path to it, and the arguments of the root that
/// must be the same. One AND with the features of a term then passes over most rules. Generated
/// rules often differ only in their constants, so beyond the first few hundred for an operator they
/// are also filed under a constant.
class RuleSet {
 public:
  enum class Use : uint8_t {
    /// From left to right. An equation, or a permutative rule, goes whichever way the TermOrder
    /// falls.
    AsWritten,
    /// From left to right, whatever the rule is.
    Forwards,
    /// Both ways, to search for derivations.
    BothWays,
  };

  /// What a search for matches may use.
  struct Context {
    TermStore& terms;
    /// Builds and simplifies conditions, which count as shown if they come out as `true`.
    MakeTerm decide;
    /// The terms to try for a parameter that matching leaves unbound. Only Use::BothWays has those.
    Terms fillers{};
  };

  /// Returns why the rule cannot be used, or nothing if it was added.
  std::optional<std::string> add(const RewriteRule& rule, Use use);
  bool empty() const { return count_ == 0; }
  bool has_rules_for(Op op) const { return !buckets_[static_cast<size_t>(op)].rules.empty(); }

  /// Gives each match to `visit`, in the order of the rules. Stops and returns true once `visit`
  /// does.
  bool find(const Context& context, TermId term, absl::FunctionRef<bool(const Match&)> visit) const;

 private:
  using Features = std::bitset<128>;

  struct Entry {
    DirectedRule directed;
    bool is_ordered;
  };
  /// The rules for one operator.
  struct Bucket {
    std::vector<Entry> rules;
    std::vector<Features> features;  // One for each rule, kept apart so that a scan is quick.
    int depth = 0;                   // How far below the root any rule has a feature.
    /// The numbers of the rules that are not scanned, by the hash of a constant that they need.
    absl::flat_hash_map<uint64_t, std::vector<size_t>> by_constant;

    std::vector<size_t> rules_by_constants(const TermStore& terms, TermId term) const;
  };

  void insert(DirectedRule directed, bool is_ordered);

  std::vector<Bucket> buckets_{all_operators().size()};
  size_t count_ = 0;
};

}  // namespace rulesmith
