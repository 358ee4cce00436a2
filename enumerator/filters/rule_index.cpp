#include "enumerator/filters/rule_index.h"

namespace rulesmith {

class RuleIndex::Search {
 public:
  Search(const RuleIndex& index, EntryId entry, Visitor visit)
      : index_(index), bank_(index.bank_), entry_(entry), term_(bank_, entry), visit_(visit) {}

  /// Matches the term from `place` on against the tree below `node`. Returns whether to stop.
  bool descend(const Node& node, size_t place) {
    if (place == term_.symbols().size()) {
      return std::ranges::any_of(index_.rules_[node.rules],
                                 [&](const Rule& rule) { return apply(rule); });
    }
    const FlatTerm::Symbol& symbol = term_.symbols()[place];
    for (const auto [token, next] : node.edges) {
      const size_t variable = token ^ kVariable;
      bool stop = false;
      if (token < kVariable) {
        stop = token == symbol.label && descend(index_.nodes_[next], place + 1);
      } else if (variable < places_.size()) {
        stop = term_.same_subterms(places_[variable], place) &&
               descend(index_.nodes_[next], symbol.end);
      } else {
        places_.push_back(place);
        stop = descend(index_.nodes_[next], symbol.end);
        places_.pop_back();
      }
      if (stop) return true;
    }
    return false;
  }

 private:
  bool apply(const Rule& rule) {
    absl::InlinedVector<EntryId, 4> images;
    for (const size_t place : places_) images.push_back(term_.symbols()[place].entry);
    if (images.size() < rule.variables.size()) bind_rest_in_leader(rule, images);
    const EntryId result =
        index_.locator_.locate(bank_.goal(entry_).symbol, rule.result, {rule.variables, images});
    // A rule that was only tested may be false, and then its result is in another class.
    return result != kNoEntry && result != entry_ && bank_.leader(result) == bank_.leader(entry_) &&
           visit_(result);
  }

  /// A variable that only the result has may be anything. The best guess is what the leader has in
  /// its place.
  void bind_rest_in_leader(const Rule& rule, absl::InlinedVector<EntryId, 4>& images) const {
    const FlatTerm leader(bank_, bank_.leader(entry_));
    const FlatTerm result(bank_, rule.result);
    size_t place = 0;
    for (const FlatTerm::Symbol& symbol : result.symbols()) {
      const FlatTerm::Symbol& found = leader.symbols()[place];
      if (!bank_.grammar().is_variable(symbol.label)) {
        if (symbol.label != found.label) return;
        ++place;
        continue;
      }
      if (images.size() < rule.variables.size() && rule.variables[images.size()] == symbol.label) {
        images.push_back(found.entry);
      }
      place = found.end;
    }
  }

  const RuleIndex& index_;
  const Bank& bank_;
  EntryId entry_;
  FlatTerm term_;
  Visitor visit_;
  absl::InlinedVector<size_t, 4> places_;  // Where each variable so far matched.
};

/// The smaller side is indexed only if an instance of it can be as large as that of the other.
void RuleIndex::add(EntryId larger, EntryId smaller) {
  const FlatTerm left(bank_, larger);
  const FlatTerm right(bank_, smaller);
  add_side(left, right);
  const auto occurs_more = [&](const FlatTerm::Symbol& symbol) {
    const auto count = [&](const FlatTerm& side) {
      return std::ranges::count(side.symbols(), symbol.label, &FlatTerm::Symbol::label);
    };
    return bank_.grammar().is_variable(symbol.label) && count(right) > count(left);
  };
  if (bank_.goal(larger).size == bank_.goal(smaller).size ||
      std::ranges::any_of(right.symbols(), occurs_more)) {
    add_side(right, left);
  }
}

void RuleIndex::add_side(const FlatTerm& side, const FlatTerm& result) {
  const Grammar& grammar = bank_.grammar();
  if (grammar.is_variable(side.symbols().front().label)) return;  // It would match every sort.
  Rule rule{result.symbols().front().entry, {}};
  side.add_variables(grammar, rule.variables);
  uint32_t node = 0;
  for (const FlatTerm::Symbol& symbol : side.symbols()) {
    uint32_t token = symbol.label;
    if (grammar.is_variable(token)) {
      token = kVariable | static_cast<uint32_t>(std::ranges::find(rule.variables, token) -
                                                rule.variables.begin());
    }
    auto& edges = nodes_[node].edges;
    const auto* edge = std::ranges::find(edges, token, &Edge::token);
    if (edge != edges.end()) {
      node = edge->node;
    } else {
      node = static_cast<uint32_t>(nodes_.size());
      edges.push_back({token, node});
      nodes_.emplace_back();
    }
  }
  if (nodes_[node].rules == 0) {
    nodes_[node].rules = static_cast<uint32_t>(rules_.size());
    rules_.emplace_back();
  }
  result.add_variables(grammar, rule.variables);
  rules_[nodes_[node].rules].push_back(std::move(rule));
}

void RuleIndex::rewrite(EntryId entry, Visitor visit) const {
  if (nodes_.size() > 1) Search(*this, entry, visit).descend(nodes_.front(), 0);
}

}  // namespace rulesmith
