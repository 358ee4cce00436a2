#pragma once

#include <vector>

#include "solver/term/term_store.h"

namespace rulesmith::db {

/// Counts how many distinct subterms a problem loses if some of them are replaced.
///
/// A subterm goes only with its last use, and a new one is free if the problem has it already. So
/// this keeps a count of uses for each, as rewriting of circuits does, and a replacement costs time
/// only for the nodes that it frees or makes.
class NodeSavings {
 public:
  NodeSavings(const TermStore& terms, Terms roots);

  /// The distinct subterms, each after its arguments.
  Terms nodes() const { return nodes_; }

  struct Replacement {
    TermId term;
    TermId by;
  };
  /// The net loss from making all of `replacements`, which are in the order of `nodes`. One inside
  /// a part that another drops adds nothing.
  int64_t saved_by(std::span<const Replacement> replacements);

 private:
  /// Returns by how many the nodes in use have grown.
  int64_t add_uses(TermId term, int64_t count);

  const TermStore& terms_;
  std::vector<TermId> nodes_;
  std::vector<int64_t> uses_;
  std::vector<std::pair<TermId, int64_t>> trail_;  // What was added to `uses_`.
};

}  // namespace rulesmith::db
