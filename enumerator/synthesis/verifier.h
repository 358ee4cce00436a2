#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/runtime/budget.h"
#include "enumerator/synthesis/example.h"
#include "solver/rewriter/normaliser.h"
#include "solver/smt/options.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith::synthesis {

/// Whether some bodies meet a specification, as far as the solver could tell.
enum class Conformance : uint8_t { Meets, Violates, Undecided };

/// Decides whether terms meet a specification: on its examples first, and then with the solver.
/// The examples begin as the specification at sampled values, and each counterexample adds some.
class Verifier {
 public:
  Verifier(const Specification& specification, TermStore& terms, SolverOptions options,
           const Budget& budget);

  /// Whether `bodies` pass all examples so far.
  bool passes_examples(Terms bodies);
  /// Checks bodies that pass the examples, with at most `steps` of the solver. A counterexample
  /// adds examples. Throws Stopped.
  Conformance ask_solver(Terms bodies, uint64_t steps);
  /// Up to `most` examples that `bodies` fail, the newest counterexamples first.
  std::vector<const Example*> failures(Terms bodies, size_t most) const;

  const std::deque<Example>& examples() const { return examples_; }
  /// Whether the specification has been false at some values, whatever the functions are.
  bool is_contradictory() const { return is_contradictory_; }
  const Statistics& statistics() const { return statistics_; }
  uint64_t steps() const { return steps_; }
  size_t solver_calls() const { return solver_calls_; }

 private:
  void sample();
  void add_examples(const std::shared_ptr<Model>& model, bool is_counterexample);
  bool depends_on_model(TermId formula) const;

  const Specification& specification_;
  TermStore& terms_;
  SolverOptions options_;
  const Budget& budget_;
  Normaliser normaliser_;
  std::deque<Example> examples_;  // Added at either end only, so pointers to them stay valid.
  absl::flat_hash_set<TermId> formulas_;  // The formulas of the examples.
  const Example* last_failed_ = nullptr;
  bool is_contradictory_ = false;
  Statistics statistics_;
  uint64_t steps_ = 0;
  size_t solver_calls_ = 0;
};

}  // namespace rulesmith::synthesis
