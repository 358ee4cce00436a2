#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "solver/sat/sat_solver.h"
#include "solver/term/term_store.h"
#include "solver/theory/inference.h"

// The interface between the theory solvers and the SAT solver. "The search" is the SAT solver's
// CDCL loop, and "the engine" is the class in solver/smt that owns it and the theories.

namespace rulesmith {

/// A theory solver that checks partial assignments, and backtracks with the search.
class TheorySolver {
 public:
  virtual ~TheorySolver() = default;

  /// A new decision level begins.
  virtual void open_level() = 0;
  /// Undoes everything above decision level `level`, which is lower than the current level.
  virtual void backtrack_to(uint32_t level) = 0;
  /// A literal that this theory watches has become true.
  virtual void assign(Literal literal) = 0;
  /// Checks the literals assigned so far, and reports a conflict or implies the literals that
  /// follow.
  virtual void propagate() = 0;
  /// Appends the premises of a literal that this theory implied with `cookie`.
  virtual Inference explain(Literal implied, uint32_t cookie, std::vector<Literal>& premises) = 0;
};

/// A valid implication, whose atoms may be new to the search: if all of `premises` and `if_equal`
/// hold, then at least one of `then_equal` or of `then_formulas` holds. The exception is
/// Inference::Bound, whose lemma is not valid but defines a guard literal.
struct Lemma {
  using Equality = std::pair<TermId, TermId>;

  Inference inference;
  std::vector<Literal> premises{};
  std::vector<Equality> if_equal{};
  std::vector<Equality> then_equal{};
  /// Formulas in the rewriter's normal form.
  TermList then_formulas{};
  /// A formula for the search to try first.
  TermId guess = kNoTerm;
};

struct Statistics {
  SatStatistics sat;
  std::array<uint64_t, kInferenceNames.size()> inferences{};
  uint64_t theory_propagations = 0;
  uint64_t final_checks = 0;
  uint64_t pivots = 0;
  uint64_t branches = 0;
  uint64_t solved_equalities = 0;
  uint64_t engines = 0;
  uint64_t repaired_models = 0;
  uint64_t restatements = 0;
  uint64_t simulations = 0;
  uint64_t symmetry_clauses = 0;
  uint64_t witnesses = 0;
  uint64_t matched_instances = 0;
  uint64_t model_instances = 0;

  Statistics& operator+=(const Statistics& other);
};

/// Connects the theories to the SAT solver. It passes assignments and requests for explanations to
/// the right theory, and counts and records each theory clause with its inference rule.
class TheoryContext {
 public:
  /// Is called with each theory clause. A Farkas conflict comes with a coefficient for each
  /// literal.
  using Recorder =
      std::function<void(Inference, Literals clause, std::span<const Rational> coefficients)>;

  TheoryContext(TermStore& store, SatSolver& search, Meter& steps, Statistics& counters)
      : terms(store), sat(search), meter(steps), statistics(counters) {}

  // For the theories
  /// From here on, `theory.assign` is called whenever the variable of `literal` is assigned.
  void watch(Literal literal, TheorySolver& theory);
  /// Propagates `literal`. If its premises are needed, `theory.explain` is called with `cookie`.
  void imply(Literal literal, TheorySolver& theory, uint32_t cookie);
  /// Reports that the true literals `premises` contradict one another.
  void conflict(Inference inference, Literals premises,
                std::span<const Rational> coefficients = {});
  void add_clause(Inference inference, Literals clause);
  /// Keeps a lemma until the search is back at decision level 0, where terms can be added.
  void defer(Lemma lemma) { deferred_.push_back(std::move(lemma)); }
  /// Makes the search decide whether `a` equals `b`, by the trivial lemma that a = b implies a = b.
  void split(TermId a, TermId b) { defer({Inference::Split, {}, {{a, b}}, {{a, b}}}); }
  bool has_deferred() const { return !deferred_.empty(); }
  bool is_recording() const { return static_cast<bool>(recorder_); }

  // For the engine
  /// Passes a true literal to the theories that watch its variable.
  void notify(Literal assigned);
  void explain(Literal implied, uint64_t cookie, std::vector<Literal>& premises);
  std::vector<Lemma> take_deferred() { return std::exchange(deferred_, {}); }
  void record_with(Recorder recorder) { recorder_ = std::move(recorder); }

  TermStore& terms;
  SatSolver& sat;
  Meter& meter;
  Statistics& statistics;

 private:
  size_t number_of(TheorySolver& theory);
  void record(Inference inference, Literals premises, std::optional<Literal> conclusion,
              std::span<const Rational> coefficients);

  std::vector<TheorySolver*> theories_;
  std::vector<uint8_t> watchers_;  // For each variable, a bit for each theory.
  std::vector<Lemma> deferred_;
  Recorder recorder_;
};

}  // namespace rulesmith
