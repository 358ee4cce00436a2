#pragma once

#include <absl/container/flat_hash_set.h>

#include "solver/eval/model.h"
#include "solver/sat/meter.h"
#include "solver/smt/options.h"

namespace rulesmith {

/// Answers an incremental check by changing the last model a little, in time that does not depend
/// on how many assertions there are. A full check assigns and evaluates all of them, so a long
/// series of full checks is quadratic.
///
/// The new formulas go to a solver of their own, with values in the place of all old terms. If that
/// fails, their old variables are freed too, and the assertions that have those go along, unless
/// they are many. Every formula whose value may have changed is then evaluated, so the answer is as
/// sure as any `sat`.
class ModelRepair {
 public:
  ModelRepair(TermStore& terms, Meter& meter, const SolverOptions& options)
      : terms_(terms), meter_(meter), options_(options) {}

  /// `model` has been evaluated on the first `count` assertions, which have no quantifier.
  void keep(Model model, size_t count);
  /// Only the first `count` assertions are left.
  void truncate(size_t count);
  /// A model of `assertions` and `assumptions`, if about `steps` find one near the one that is
  /// kept.
  std::optional<Model> find(Terms assertions, Terms assumptions, uint64_t steps);

 private:
  using TermSet = absl::flat_hash_set<TermId>;

  /// A subterm of the assertions that the model satisfies.
  struct Uses {
    TermList parents;
    bool is_asserted = false;
  };
  /// What indexing an assertion has changed.
  struct Indexed {
    TermId assertion;
    size_t terms_before;
    bool was_asserted;
  };

  bool repair(Terms old_assertions, Terms formulas, uint64_t steps);
  void index(TermId assertion);
  bool add_ancestors(Terms variables, TermSet& changing, std::vector<TermId>& formulas) const;
  std::optional<Model> solve(Terms formulas, const TermSet& changing, uint64_t steps);
  void overshoot(Model& local, Terms variables, size_t factor);
  bool adopt(Model& local, Terms variables, Terms affected);
  TermId with_old_values(TermId formula, const TermSet& changing);

  TermStore& terms_;
  Meter& meter_;
  const SolverOptions& options_;
  std::optional<Model> model_;
  size_t satisfied_ = 0;  // How many of the assertions.

  absl::flat_hash_map<TermId, Uses> uses_;
  std::vector<TermId> indexed_terms_;
  std::vector<Indexed> indexed_;
  bool has_hidden_uses_ = false;  // The body of a defined function may have variables too.

  size_t pause_ = 0;   // It doubles with each failure in a row,
  size_t paused_ = 0;  // and so many checks are then left to the search.
};

}  // namespace rulesmith
