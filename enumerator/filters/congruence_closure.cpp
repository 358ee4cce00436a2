#include "enumerator/filters/congruence_closure.h"

#include "solver/term/traversal.h"

namespace rulesmith {

void CongruenceClosure::merge(TermId a, TermId b) {
  add(a);
  add(b);
  pending_.emplace_back(a, b);
  propagate();
}

bool CongruenceClosure::equal(TermId a, TermId b) {
  add(a);
  add(b);
  propagate();
  return find(a) == find(b);
}

void CongruenceClosure::add(TermId root) {
  nodes_.resize(terms_.size());
  walk_up(
      terms_, root, [&](TermId term) { return nodes_[index(term)].parent != kNoTerm; },
      [&](TermId term) {
        nodes_[index(term)].parent = term;
        for (const TermId argument : terms_.arguments(term))
          nodes_[index(find(argument))].users.push_back(term);
        look_up(term);
      });
}

/// Keys that a merge has made stale stay in the table: they name a class that is never a root
/// again.
void CongruenceClosure::look_up(TermId term) {
  const Operator head = terms_.head(term);
  Key key{static_cast<uint32_t>(head.op), head.indices[0], head.indices[1]};
  for (const TermId argument : terms_.arguments(term))
    key.push_back(static_cast<uint32_t>(find(argument)));
  const TermId congruent = applications_.try_emplace(std::move(key), term).first->second;
  if (congruent != term) pending_.emplace_back(term, congruent);
}

void CongruenceClosure::propagate() {
  while (!pending_.empty()) {
    Node* from = &nodes_[index(find(pending_.back().first))];
    Node* into = &nodes_[index(find(pending_.back().second))];
    pending_.pop_back();
    if (from == into) continue;
    if (from->users.size() > into->users.size()) std::swap(from, into);
    from->parent = into->parent;
    for (const TermId user : std::exchange(from->users, {})) {
      look_up(user);
      into->users.push_back(user);
    }
  }
}

TermId CongruenceClosure::find(TermId term) {
  while (nodes_[index(term)].parent != term) {
    TermId& parent = nodes_[index(term)].parent;
    term = parent = nodes_[index(parent)].parent;
  }
  return term;
}

}  // namespace rulesmith
