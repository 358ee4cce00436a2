#pragma once

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

namespace rulesmith {

/// What follows from a set of equations by congruence, with variables taken as constants (Downey,
/// Sethi and Tarjan, "Variations on the Common Subexpression Problem", 1980).
class CongruenceClosure {
 public:
  explicit CongruenceClosure(const TermStore& terms) : terms_(terms) {}

  void merge(TermId a, TermId b);
  bool equal(TermId a, TermId b);

 private:
  using Key = absl::InlinedVector<uint32_t, 6>;  // An operator, and the classes of its arguments.

  struct Node {
    TermId parent = kNoTerm;      // kNoTerm until the term is added.
    std::vector<TermId> users{};  // Of a class: the terms with an argument in it.
  };

  void add(TermId root);
  void look_up(TermId term);
  void propagate();
  TermId find(TermId term);

  const TermStore& terms_;
  std::vector<Node> nodes_;
  absl::flat_hash_map<Key, TermId> applications_;
  std::vector<std::pair<TermId, TermId>> pending_;
};

}  // namespace rulesmith
