#pragma once

#include <memory>

#include "solver/smt/model_repair.h"
#include "solver/smt/options.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith {

enum class Answer : uint8_t { Sat, Unsat, Unknown };

enum class UnknownReason : uint8_t {
  /// The quantifiers or the extensions had no more to say of a wrong model.
  Incomplete,
  OutOfSteps,
  /// `SolveLimits::should_stop` said so.
  Stopped,
  OutOfMemory,
  /// The search accepted values that do not satisfy the assertions.
  BadModel,
};

/// An SMT solver for uninterpreted functions, arithmetic, bit-vectors, arrays and strings, with
/// quantifiers.
///
/// Making one costs next to nothing. It adds terms to its store, so a thread needs a store and a
/// solver of its own. It answers Sat only with a model in which every assertion has been evaluated,
/// and each quantifier proved.
class Solver {
 public:
  explicit Solver(TermStore& terms, SolverOptions options = {});
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  /// Throws SortError unless `formula` is Boolean.
  void add(TermId formula);
  void push() { scopes_.push_back(assertions_.size()); }
  /// Removes what was added since the matching `push`. Throws std::out_of_range if there is none.
  void pop();

  Terms assertions() const { return assertions_; }

  /// Whether the assertions and the `assumptions` can all hold.
  Answer check(Terms assumptions = {}, SolveLimits limits = {});
  /// True after Sat. After Unknown, whether there is a candidate: the last that the search tried,
  /// which need not satisfy the assertions.
  bool has_model() const { return model_.has_value(); }
  Model& model() { return model_.value(); }
  /// After Unsat: some of the assumptions that, with the assertions, cannot all hold.
  Terms core() const { return core_; }
  /// After Unknown.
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
  std::vector<TermId> rewritten_;  // What the engine gets for each.
  std::vector<size_t> scopes_;     // Where each begins among the assertions.
  std::unique_ptr<class Engine> engine_;
  size_t encoded_ = 0;  // How many of the assertions the engine has.
  std::optional<Model> model_;
  std::optional<size_t> evaluated_;  // How many assertions it satisfies, if it can be repaired.
  ModelRepair repair_{terms_, meter_, options_};
  uint64_t full_work_ = 0;  // Of the last full check that found a model.
  std::vector<TermId> core_;
  UnknownReason unknown_reason_ = UnknownReason::Incomplete;
};

}  // namespace rulesmith
