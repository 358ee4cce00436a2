#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/eval/model.h"
#include "solver/sat/meter.h"
#include "solver/smt/options.h"

namespace rulesmith {

/// Answers an incremental check by changing the last model a little, usually in time that does not
/// depend on how many assertions there are. A full check assigns and evaluates all assertions, so a
/// long series of full checks is quadratic.
///
/// An old term is a subterm of the assertions that the last model satisfies. The new formulas go to
/// a solver of their own, with every old term replaced by its value. If that fails, the old
/// variables of the new formulas may change too, and the assertions that contain those variables
/// are solved along with the new formulas. If there are many such assertions, the new formulas are
/// solved alone, and every assertion has to be evaluated. In each case, every formula whose value
/// may have changed is evaluated, so the answer is as reliable as any other `sat`.
class ModelRepair {
 public:
  ModelRepair(TermStore& terms, Meter& meter, const SolverOptions& options)
      : terms_(terms), meter_(meter), options_(options) {}

  /// Stores the model to repair. The model must satisfy the first `count` assertions, which must
  /// have no quantifier.
  void keep(Model model, size_t count);
  /// Forgets all but the first `count` assertions, after a `pop`.
  void truncate(size_t count);
  /// A model of `assertions` and `assumptions`, if one is found near the stored model. Each local
  /// solver gets `steps` steps. An empty result says nothing about satisfiability. A success moves
  /// the stored model into the result, and a failure may drop it, so call `keep` again.
  std::optional<Model> find(Terms assertions, Terms assumptions, uint64_t steps);

 private:
  using TermSet = absl::flat_hash_set<TermId>;

  /// Where an old term occurs: in which terms as an argument, and whether as an assertion.
  struct Uses {
    TermList parents;
    bool is_asserted = false;
  };
  /// What `truncate` needs to undo the indexing of an assertion.
  struct Indexed {
    TermId assertion;
    size_t terms_before;
    bool was_asserted;
  };

  bool repair(Terms old_assertions, Terms formulas, uint64_t steps);
  void index(TermId assertion);
  /// `changing` and `formulas` are outputs. Returns whether both are complete.
  bool add_ancestors(Terms variables, TermSet& changing, std::vector<TermId>& formulas) const;
  std::optional<Model> solve(Terms formulas, const TermSet& changing, uint64_t steps);
  void overshoot(Model& local, Terms variables, size_t factor);
  bool adopt(Model& local, Terms variables, Terms affected);
  TermId with_old_values(TermId formula, const TermSet& changing);

  TermStore& terms_;
  Meter& meter_;
  const SolverOptions& options_;
  std::optional<Model> model_;
  size_t satisfied_ = 0;  // How many of the assertions `model_` satisfies.

  absl::flat_hash_map<TermId, Uses> uses_;
  std::vector<TermId> indexed_terms_;
  std::vector<Indexed> indexed_;
  /// Whether an assertion calls a defined function. Its body may have variables that `uses_` lacks.
  bool has_hidden_uses_ = false;

  /// Exponential backoff: no repair is tried while `checks_since_attempt_` is below `backoff_`,
  /// which doubles with each failure in a row.
  size_t backoff_ = 0;
  size_t checks_since_attempt_ = 0;
};

}  // namespace rulesmith
