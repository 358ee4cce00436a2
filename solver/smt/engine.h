#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "solver/smt/combination.h"
#include "solver/smt/preprocessor.h"
#include "solver/smt/restatements.h"
#include "solver/smt/solver.h"

namespace rulesmith {

/// The CDCL(T) core for formulas without quantifiers. It owns the SAT solver, the theories and the
/// encoding of the assertions, and passes assignments and lemmas between them. An exception may
/// leave the engine in any state, and the Solver then makes a new one.
class Engine final : public Propagator {
 public:
  Engine(TermStore& terms, Meter& meter, Statistics& statistics, const SolverOptions& options);
  ~Engine() override;

  /// The assertions that follow hold until the matching `pop`.
  void push();
  void pop();
  /// The number of open scopes.
  size_t depth() const { return scopes_.size(); }
  void add(Terms assertions);
  /// Whether more than half of what has been encoded belongs to popped scopes. Solved equalities
  /// count as live: they have no SAT variable, but a new engine would have to solve them again.
  bool is_mostly_garbage() const {
    return 2 * popped_variables_ > sat_.variable_count() + preprocessor_.mark();
  }

  /// Whether the encoding of the assertions and the `assumptions` is satisfiable.
  bool solve(Terms assumptions);
  /// The model after `solve` returned true. If `is_approximate()`, it may fail the assertions.
  /// Throws Unevaluable if some value is too large to write down.
  Model model() const;
  /// After `solve` threw: the last candidate model, in which only extension terms had wrong values.
  std::optional<Model> take_candidate();
  /// After `solve` returned false: the assumptions that the refutation needs.
  const std::vector<TermId>& core() const { return core_; }
  /// Whether the encoding is weaker than the assertions, so that a model of it may fail them.
  bool is_approximate() const { return encoder_.is_approximate() || arrays_.is_approximate(); }

 private:
  /// An open scope. The sizes were recorded at its `push`, and `pop` goes back to them.
  struct Scope {
    Literal guard;  // Implies the scope's assertions, and is assumed while the scope is open.
    size_t definitions;
    size_t live_variables;
    size_t formulas;
  };

  // The Propagator interface, which the SAT solver calls.
  void open_level() override;
  void backtrack_to(uint32_t level) override;
  void propagate(Literals assigned) override;
  void explain(Literal implied, uint64_t cookie, std::vector<Literal>& premises) override {
    context_.explain(implied, cookie, premises);
  }
  bool final_check() override;
  std::optional<bool> phase(uint32_t variable) override { return arithmetic_->phase(variable); }
  bool is_idle() const override { return options_.cadical && encoder_.is_propositional(); }

  /// How a check ended. A refutation by simulation or by symmetry is of the formulas as a whole,
  /// and so gives no smaller core.
  enum class Outcome : uint8_t { Satisfied, Refuted, RefutedAsAWhole };

  Outcome decide(Literals assumed);
  void learn_restatements();
  std::optional<Outcome> simulate(Literals assumed);
  std::optional<Outcome> break_symmetry(Literals assumed);
  std::optional<Outcome> search(Literals assumed, uint64_t steps);
  void check_extensions();
  std::vector<TermId> falsified_formulas();
  void add_deferred();
  void add_lemma(const Lemma& lemma);

  const SolverOptions& options_;
  SatSolver sat_;
  TheoryContext context_;
  Egraph egraph_{context_};
  std::unique_ptr<Arithmetic> arithmetic_;
  Arrays arrays_{context_, egraph_};
  Compounds compounds_{context_, egraph_, options_.normaliser};
  Encoder encoder_{context_, egraph_, *arithmetic_, arrays_, compounds_, options_};
  Combination combination_{context_, egraph_, *arithmetic_, arrays_, compounds_, encoder_};
  Preprocessor preprocessor_{context_, encoder_, options_};
  Restatements restatements_{context_.terms, context_.meter, options_};

  /// Null until some term needs an extension.
  std::unique_ptr<class Extensions> extensions_;
  /// How many of the encoder's terms have been tested for whether they need an extension.
  size_t terms_tested_for_extensions_ = 0;

  /// The preprocessed assertions, and during `solve` the assumptions: what a model must satisfy.
  std::vector<TermId> formulas_;
  /// Whether every term had a value at the last full assignment.
  bool has_model_ = false;
  std::optional<Model> candidate_;
  std::vector<Scope> scopes_;
  /// The number of SAT variables that were made for popped scopes.
  size_t popped_variables_ = 0;
  std::vector<TermId> core_;
};

}  // namespace rulesmith
