#pragma once

#include <bitset>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/engine/directed_rule.h"
#include "solver/rewriter/engine/instantiate.h"

namespace rulesmith {

/// A rule whose left side matches a term, and whose condition has been shown.
struct Match {
  /// What the term becomes, or kNoTerm if that would be ill-sorted.
  TermId result(MakeTerm make) const;

  TermStore& terms;
  TermId term;
  const RewriteRule& rule;
  const Bindings& bindings;
  /// Whether the rule may only be applied if the term order finds the result less.
  bool is_ordered;
};

/// Rules, indexed for matching at the root of a term. Threads may share one.
///
/// A rule is filed under its root operator, with a Bloom filter of the operators that it needs
/// further down and of the paths to them. So most rules are passed over with one AND. Generated
/// rules often differ only in their constants, so all but an operator's first are filed by one too.
class RuleSet {
 public:
  enum class Use : uint8_t {
    /// From left to right. An equation, or a permutative rule, goes whichever way is downhill.
    AsWritten,
    /// From left to right, whatever the rule is.
    Forwards,
    /// Both ways, to search for derivations.
    BothWays,
  };

  /// What a search for matches may use.
  struct Context {
    TermStore& terms;
    /// Builds conditions, which count as shown if they come out as `true`.
    MakeTerm decide;
    /// What to try for a parameter that matching leaves open. Only Use::BothWays has those.
    Terms fillers{};
  };

  /// Returns why the rule cannot be used, or nothing.
  std::optional<std::string> add(const RewriteRule& rule, Use use);
  bool empty() const { return count_ == 0; }
  bool has_rules_for(Op op) const { return !buckets_[static_cast<size_t>(op)].rules.empty(); }

  /// Gives each match to `visit`, in the order of the rules, until it returns true.
  bool find(const Context& context, TermId term, absl::FunctionRef<bool(const Match&)> visit) const;

 private:
  using Features = std::bitset<128>;

  struct Entry {
    DirectedRule directed;
    bool is_ordered;
  };
  struct Bucket {
    std::vector<Features> needs;
    std::vector<Entry> rules;
    int depth = 0;  // How far below the root any of them needs a feature.
    /// The later rules, by the hash of a constant that they need, or else under 0.
    absl::flat_hash_map<uint64_t, std::vector<size_t>> by_constant;

    std::vector<size_t> later_rules_for(const TermStore& terms, TermId term) const;
  };

  void insert(DirectedRule directed, bool is_ordered);

  std::vector<Bucket> buckets_{all_operators().size()};
  size_t count_ = 0;
};

}  // namespace rulesmith
