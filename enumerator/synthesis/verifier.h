#pragma once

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

enum class Verdict : uint8_t { Meets, Violates, Undecided };

/// Decides whether terms meet a specification: on its examples first, and then with the solver.
/// The examples begin as the specification at sampled values, and each counterexample adds some.
class Verifier {
 public:
  Verifier(const Specification& specification, TermStore& terms, SolverOptions options,
           const Budget& budget);

  bool passes_examples(Terms bodies);
  /// For bodies that pass the examples. Throws Stopped.
  Verdict ask_solver(Terms bodies, uint64_t steps);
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
  void add_examples(const std::shared_ptr<Model>& world, bool is_counterexample);
  bool needs_world(TermId formula) const;

  const Specification& specification_;
  TermStore& terms_;
  SolverOptions options_;
  const Budget& budget_;
  Normaliser normaliser_;
  std::deque<Example> examples_;
  absl::flat_hash_set<TermId> formulas_;
  const Example* last_failed_ = nullptr;
  bool is_contradictory_ = false;
  Statistics statistics_;
  uint64_t steps_ = 0;
  size_t solver_calls_ = 0;
};

}  // namespace rulesmith::synthesis
