#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solver/term/term_store.h"

namespace rulesmith::improve {

/// Counts how many distinct subterms a problem loses if some of them are replaced.
///
/// A subterm disappears only with its last use, and a new subterm costs nothing if the problem has
/// it already. So this class keeps a reference count for each subterm, as DAG-aware rewriting of
/// circuits does. A replacement then takes time only for the nodes that it frees or creates.
class NodeSavings {
 public:
  /// In a compiler's code, only an operation is a node. A leaf is an operand, and takes no room.
  enum class Counted : uint8_t { Subterms, Applications };

  NodeSavings(const TermStore& terms, Terms roots, Counted counted = Counted::Subterms);

  /// How many of `nodes` are counted.
  int64_t size() const;

  /// The distinct subterms, each after its arguments.
  Terms nodes() const { return nodes_; }

  struct Replacement {
    TermId term;
    TermId by;
  };
  /// The net number of subterms that making all of `replacements` would remove. They must be in the
  /// order of `nodes`. A replacement inside a subterm that another replacement drops adds nothing.
  /// Calls are independent, since the reference counts are restored.
  int64_t saved_by(std::span<const Replacement> replacements);

 private:
  /// Adds `count`, which may be negative, to the uses of `term`. If the term thereby comes into or
  /// goes out of use, its arguments are updated too. Returns the change in the number of nodes in
  /// use.
  int64_t add_uses(TermId term, int64_t count);

  bool counts(TermId term) const {
    return counted_ == Counted::Subterms || !terms_.arguments(term).empty();
  }

  const TermStore& terms_;
  Counted counted_;
  std::vector<TermId> nodes_;
  std::vector<int64_t> uses_;                      // The reference counts, by term index.
  std::vector<std::pair<TermId, int64_t>> trail_;  // The additions to `uses_`, for undoing them.
};

}  // namespace rulesmith::improve
