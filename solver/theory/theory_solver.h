#pragma once

#include <functional>

#include "solver/sat/sat_solver.h"
#include "solver/term/term_store.h"
#include "solver/theory/inference.h"

namespace rulesmith {

/// A theory that follows the search on partial assignments.
class TheorySolver {
 public:
  virtual ~TheorySolver() = default;

  virtual void open_level() = 0;
  virtual void backtrack_to(uint32_t level) = 0;
  /// A literal that this theory watches has become true.
  virtual void assign(Literal literal) = 0;
  /// Checks what was assigned, and implies what follows.
  virtual void propagate() = 0;
  /// Appends the premises of a literal that this theory implied with `cookie`.
  virtual Inference explain(Literal implied, uint32_t cookie, std::vector<Literal>& premises) = 0;
};

/// A valid implication. Its equalities may be new to the search.
struct Lemma {
  using Equality = std::pair<TermId, TermId>;

  Inference inference;
  std::vector<Literal> premises{};
  std::vector<Equality> if_equal{};
  /// One of these holds,
  std::vector<Equality> then_equal{};
  /// or else one of these formulas does, which are in normal form and may be new too.
  TermList otherwise{};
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
  uint64_t witnesses = 0;
  uint64_t matched_instances = 0;
  uint64_t model_instances = 0;

  Statistics& operator+=(const Statistics& other);
};

/// What a theory can do to the search. Every clause that passes through it says why it is valid.
class TheoryContext {
 public:
  /// Gets each clause. For Farkas conflicts, there is a coefficient for each literal.
  using Recorder =
      std::function<void(Inference, Literals clause, std::span<const Rational> coefficients)>;

  TheoryContext(TermStore& store, SatSolver& search, Meter& steps, Statistics& counters)
      : terms(store), sat(search), meter(steps), statistics(counters) {}

  // For the theories
  void watch(Literal literal, TheorySolver& theory);
  void imply(Literal literal, TheorySolver& theory, uint32_t cookie);
  void conflict(Inference inference, Literals premises,
                std::span<const Rational> coefficients = {});
  void add_clause(Inference inference, Literals clause);
  /// Keeps a lemma until the search is back at its root, where terms can be added.
  void defer(Lemma lemma) { deferred_.push_back(std::move(lemma)); }
  void split(TermId a, TermId b) { defer({Inference::Split, {}, {{a, b}}, {{a, b}}}); }
  bool has_deferred() const { return !deferred_.empty(); }
  bool is_recording() const { return static_cast<bool>(recorder_); }

  // For the engine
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
