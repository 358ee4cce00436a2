#pragma once

#include "solver/smt/combination.h"
#include "solver/smt/preprocessor.h"
#include "solver/smt/solver.h"

namespace rulesmith {

/// The search, the theories and the encoding of some assertions. An exception may leave it in any
/// state, and then the Solver makes a new one.
class Engine final : public Propagator {
 public:
  Engine(TermStore& terms, Meter& meter, Statistics& statistics, const SolverOptions& options);
  ~Engine() override;

  /// The assertions that follow hold until the matching `pop`.
  void push();
  void pop();
  size_t depth() const { return scopes_.size(); }
  void add(Terms assertions);
  /// Whether most of what has been encoded belongs to scopes that are gone. Solved equalities have
  /// no variable of the search, but would have to be solved again by a new engine.
  bool is_mostly_garbage() const {
    return 2 * garbage_ > sat_.variable_count() + preprocessor_.mark();
  }

  bool solve(Terms assumptions);
  /// After a true answer. It may be no model if the encoding is approximate. Throws Unevaluable if
  /// some value is too large to write down.
  Model model() const;
  /// After an exception from `solve`: the last values that only extension terms had wrong.
  std::optional<Model> take_candidate();
  /// After a false answer, those of the assumptions that it needs.
  const std::vector<TermId>& core() const { return core_; }
  bool is_approximate() const { return encoder_.is_approximate() || arrays_.is_approximate(); }

 private:
  struct Scope {
    Literal guard;
    size_t definitions;
    size_t live_variables;
    size_t formulas;
  };

  void open_level() override;
  void backtrack_to(uint32_t level) override;
  void propagate(Literals assigned) override;
  void explain(Literal implied, uint64_t cookie, std::vector<Literal>& premises) override {
    context_.explain(implied, cookie, premises);
  }
  bool accepts() override;
  std::optional<bool> phase(uint32_t variable) override { return arithmetic_->phase(variable); }
  bool is_idle() const override { return options_.cadical && encoder_.is_propositional(); }

  bool search(Literals assumed);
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
  Encoder encoder_{context_, egraph_, *arithmetic_, arrays_, options_};
  Combination combination_{context_, egraph_, *arithmetic_, arrays_, encoder_};
  Preprocessor preprocessor_{context_, encoder_, options_};
  std::unique_ptr<class Extensions> extensions_;  // Made when a term needs them.
  size_t terms_without_extensions_ = 0;
  std::vector<TermId> formulas_;  // What a model must satisfy.
  bool has_model_ = false;
  std::optional<Model> candidate_;
  std::vector<Scope> scopes_;
  size_t garbage_ = 0;  // In variables of the search.
  std::vector<TermId> core_;
};

}  // namespace rulesmith
