#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "solver/smt/model_repair.h"
#include "solver/smt/options.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith {

enum class Answer : uint8_t { Sat, Unsat, Unknown };

enum class UnknownReason : uint8_t {
  /// The candidate model is wrong, but neither the quantifiers nor the extensions have a lemma that
  /// rules it out.
  Incomplete,
  /// The check used up `SolveLimits::steps`.
  OutOfSteps,
  /// `SolveLimits::should_stop` returned true.
  Stopped,
  OutOfMemory,
  /// The search accepted values that do not satisfy the assertions.
  BadModel,
};

/// An SMT solver for uninterpreted functions, arithmetic, bit-vectors, arrays and strings, with
/// quantifiers.
///
/// A Solver is very cheap to construct. It adds terms to its store, so each thread needs a store
/// and a solver of its own. It answers Sat only after it has evaluated every assertion in the model
/// and proved that each quantifier holds there. docs/solver.md describes how it works.
class Solver {
 public:
  explicit Solver(TermStore& terms, SolverOptions options = {});
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  /// Asserts `formula` in the innermost scope. Throws SortError unless `formula` is Boolean.
  void add(TermId formula);
  /// Opens a scope.
  void push() { scopes_.push_back(assertions_.size()); }
  /// Removes what was added since the matching `push`. Throws std::out_of_range if there is none.
  void pop();

  Terms assertions() const { return assertions_; }

  /// Whether the assertions and the `assumptions` can all hold.
  Answer check(Terms assumptions = {}, SolveLimits limits = {});
  /// True after Sat. After Unknown, tells whether there is a candidate model: the last one that the
  /// search tried, which need not satisfy the assertions.
  bool has_model() const { return model_.has_value(); }
  /// Requires `has_model()`.
  Model& model() { return model_.value(); }
  /// After Unsat: some of the assumptions that, with the assertions, cannot all hold.
  Terms core() const { return core_; }
  /// Why the last check answered Unknown.
  UnknownReason unknown_reason() const { return unknown_reason_; }

  const Statistics& statistics() const { return statistics_; }
  uint64_t steps() const { return meter_.steps(); }

 private:
  bool repair_model(Terms assumptions);
  Answer solve(Terms assumptions);
  Answer solve_quantified(Terms assumptions);
  void update_engine();
  bool model_satisfies(Terms assumptions);
  void require_boolean(TermId formula) const;
  Answer give_up(UnknownReason reason);

  TermStore& terms_;
  SolverOptions options_;
  Meter meter_;
  Statistics statistics_;
  std::unique_ptr<Rewriter> first_rewriter_;
  std::vector<TermId> assertions_;
  /// The assertions as the engine gets them: rewritten by `first_rewriter_`, unless quantified.
  std::vector<TermId> rewritten_;
  /// For each open scope, the position of its first assertion.
  std::vector<size_t> scopes_;

  /// Null until a check needs an engine, and after the engine has been discarded.
  std::unique_ptr<class Engine> engine_;
  /// How many of the assertions the engine has been given.
  size_t encoded_ = 0;

  std::optional<Model> model_;
  /// How many of the assertions `model_` is known to satisfy. Empty if it cannot be repaired.
  std::optional<size_t> evaluated_;
  ModelRepair repair_{terms_, meter_, options_};
  /// The work of the last full check that found a model; see `SolverOptions::work_before_repair`.
  uint64_t full_work_ = 0;

  std::vector<TermId> core_;
  UnknownReason unknown_reason_ = UnknownReason::Incomplete;
};

}  // namespace rulesmith
