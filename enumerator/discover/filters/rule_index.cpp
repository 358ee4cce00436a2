#include "enumerator/discover/filters/rule_index.h"

#include <algorithm>
#include <cassert>
#include <utility>

// The discrimination tree that finds what the rules so far turn an entry into. A pattern is stored
// as the path of its symbols in preorder, with variables numbered by first occurrence, so patterns
// that differ only in the names of variables share a path.

namespace rulesmith {

/// Matches one entry against all patterns of a tree, by backtracking.
class RuleIndex::Matcher {
 public:
  Matcher(const RuleIndex& index, const Tree& tree, EntryId entry, size_t rule_count, Visitor visit)
      : index_(index),
        tree_(tree),
        bank_(index.bank_),
        entry_(entry),
        term_(bank_, entry),
        rule_count_(rule_count),
        visit_(visit) {}

  /// Matches the term from `position` on against the tree below `node`. Returns whether to stop.
  bool descend(const Node& node, size_t position) {
    if (position == term_.symbols().size()) {
      for (uint32_t rule = node.first_rule; rule != kNoRule; rule = tree_.rules[rule].next) {
        if (tree_.rules[rule].number < rule_count_ && visit_result(tree_.rules[rule])) return true;
      }
      return false;
    }

    const FlatTerm::Symbol& symbol = term_.symbols()[position];
    for (const auto [token, next] : node.edges) {
      const bool is_variable = (token & kVariable) != 0;
      const size_t variable = token & ~kVariable;
      bool stop = false;
      if (!is_variable) {
        stop = token == symbol.label && descend(tree_.nodes[next], position + 1);
      } else if (variable < bound_at_.size()) {
        // The variable is bound already, and must match the same subterm again.
        stop = term_.same_subterms(bound_at_[variable], position) &&
               descend(tree_.nodes[next], symbol.end);
      } else {
        bound_at_.push_back(position);
        stop = descend(tree_.nodes[next], symbol.end);
        bound_at_.pop_back();
      }
      if (stop) return true;
    }
    return false;
  }

 private:
  /// Visits the result of a rule whose pattern has matched. Returns whether to stop.
  bool visit_result(const Rule& rule) {
    absl::InlinedVector<EntryId, 4> images;
    for (const size_t position : bound_at_) images.push_back(term_.symbols()[position].entry);
    if (images.size() < rule.variables.size()) guess_unbound_variables(rule, images);
    const SymbolId non_terminal = bank_.goal(entry_).symbol;
    const EntryId result =
        index_.finder_.find_entry(non_terminal, rule.result, {rule.variables, images});
    // A rule that was only tested may be false, and then its result is in another class.
    const bool is_other_member = result != kNoEntry && result != entry_ &&
                                 bank_.representative(result) == bank_.representative(entry_);
    return is_other_member && visit_(result);
  }

  /// Binds the variables that only the result of `rule` has. They may stand for anything, and the
  /// best guess is the subterm that the entry's representative has at the same position. It stops
  /// where the two differ in shape, and the remaining variables then stand for themselves.
  void guess_unbound_variables(const Rule& rule, absl::InlinedVector<EntryId, 4>& images) const {
    const FlatTerm representative(bank_, bank_.representative(entry_));
    const FlatTerm result(bank_, rule.result);
    size_t position = 0;
    for (const FlatTerm::Symbol& symbol : result.symbols()) {
      const FlatTerm::Symbol& found = representative.symbols()[position];
      if (!bank_.grammar().is_variable(symbol.label)) {
        if (symbol.label != found.label) return;
        ++position;
        continue;
      }
      if (images.size() < rule.variables.size() && rule.variables[images.size()] == symbol.label) {
        images.push_back(found.entry);
      }
      position = found.end;
    }
  }

  const RuleIndex& index_;
  const Tree& tree_;
  const Bank& bank_;
  EntryId entry_;
  FlatTerm term_;
  size_t rule_count_;
  Visitor visit_;
  absl::InlinedVector<size_t, 4> bound_at_;  // Where each variable so far matched.
};

void RuleIndex::add(Entries entries, Workers& workers) {
  constexpr size_t kEntriesPerTask = 4096;
  constexpr uint32_t kRulesPerBudgetCheck = 4096;

  std::vector<uint8_t> backwards(entries.size());
  workers.run_ranges(entries.size(), kEntriesPerTask, Workers::kNoProgress,
                     [&](size_t begin, size_t end, unsigned /*worker*/) {
                       for (size_t i = begin; i < end; ++i)
                         backwards[i] = applies_backwards(entries[i]) ? 1 : 0;
                     });

  // For each tree that gets rules, the index of its first new rule.
  absl::flat_hash_map<Label, uint32_t> first_new;
  const auto append = [&](EntryId pattern, EntryId result) {
    const Label label = bank_.production(pattern).label;
    // A lone variable as a pattern would match terms of every sort.
    if (bank_.grammar().is_variable(label)) return;
    first_new.try_emplace(label, trees_[label].rules.size());
    trees_[label].rules.push_back({size_, pattern, result});
  };
  for (size_t i = 0; i < entries.size(); ++i) {
    append(entries[i], bank_.representative(entries[i]));
    if (backwards[i] != 0) append(bank_.representative(entries[i]), entries[i]);
    ++size_;
  }

  // The trees are independent, so each is extended by one thread.
  const std::vector<std::pair<Label, uint32_t>> grown(first_new.begin(), first_new.end());
  workers.run(grown.size(), Workers::kNoProgress, [&](size_t task, unsigned /*worker*/) {
    Tree& tree = trees_[grown[task].first];
    for (uint32_t rule_index = grown[task].second; rule_index < tree.rules.size(); ++rule_index) {
      if (rule_index % kRulesPerBudgetCheck == 0) workers.budget().check();
      insert_pattern(tree, rule_index);
    }
  });
}

/// Whether the rule for `entry` is also needed from right to left. That is so if the
/// representative can be as large as the entry in some instance: if the two have the same size, or
/// if a variable occurs more often in the representative.
bool RuleIndex::applies_backwards(EntryId entry) const {
  const EntryId representative = bank_.representative(entry);
  if (bank_.goal(entry).size == bank_.goal(representative).size) return true;

  const FlatTerm larger(bank_, entry);
  const FlatTerm smaller(bank_, representative);
  return std::ranges::any_of(smaller.symbols(), [&](const FlatTerm::Symbol& symbol) {
    const auto count = [&](const FlatTerm& side) {
      return std::ranges::count(side.symbols(), symbol.label, &FlatTerm::Symbol::label);
    };
    return bank_.grammar().is_variable(symbol.label) && count(smaller) > count(larger);
  });
}

/// Inserts the pattern of the rule at `rule_index` into the tree, and lists the rule's variables.
void RuleIndex::insert_pattern(Tree& tree, uint32_t rule_index) const {
  assert(rule_index != kNoRule && rule_index < tree.rules.size());
  const Grammar& grammar = bank_.grammar();
  Rule& rule = tree.rules[rule_index];
  const FlatTerm pattern(bank_, rule.pattern);
  pattern.add_variables(grammar, rule.variables);

  uint32_t node = 0;
  for (const FlatTerm::Symbol& symbol : pattern.symbols().subspan(1)) {
    uint32_t token = symbol.label;
    if (grammar.is_variable(token)) {
      token = kVariable | static_cast<uint32_t>(std::ranges::find(rule.variables, token) -
                                                rule.variables.begin());
    }
    auto& edges = tree.nodes[node].edges;
    const auto* edge = std::ranges::find(edges, token, &Edge::token);
    if (edge != edges.end()) {
      node = edge->node;
    } else {
      node = static_cast<uint32_t>(tree.nodes.size());
      edges.push_back({token, node});
      tree.nodes.emplace_back();
    }
  }

  // Append the variables that only the result has.
  if (rule.variables.size() < grammar.variables.size()) {
    FlatTerm(bank_, rule.result).add_variables(grammar, rule.variables);
  }
  rule.next = tree.nodes[node].first_rule;
  tree.nodes[node].first_rule = rule_index;
}

void RuleIndex::rewrite(EntryId entry, size_t rule_count, Visitor visit) const {
  const Tree& tree = trees_[bank_.production(entry).label];
  if (!tree.has_rules()) return;

  // The root symbol has selected the tree, so matching begins at position 1.
  Matcher(*this, tree, entry, rule_count, visit).descend(tree.nodes.front(), 1);
}

}  // namespace rulesmith
