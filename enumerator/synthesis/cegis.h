#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include "enumerator/runtime/workers.h"
#include "enumerator/synthesis/synthesis.h"
#include "enumerator/synthesis/verifier.h"
#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith::synthesis {

/// Counterexample-guided inductive synthesis (CEGIS) for one specification. A round looks for terms
/// that pass a selection of the verifier's examples. If such a term fails other examples, they are
/// selected too, and the next round begins.
class Cegis {
 public:
  /// Gets a solution, and returns whether more solutions are wanted.
  using Sink = absl::FunctionRef<bool(const Bodies&)>;

  /// `grammars` has one grammar for each function of `specification`. The destructor adds the
  /// verifier's counts to `statistics`.
  Cegis(const Specification& specification, std::vector<Grammar> grammars, TermStore& terms,
        const SynthesisOptions& options, Workers& workers, SynthesisStatistics& statistics);
  Cegis(const Cegis&) = delete;
  Cegis& operator=(const Cegis&) = delete;
  ~Cegis();

  /// Gives `sink` solutions that differ in their normal forms, until it has enough or no term is
  /// left. Throws Stopped.
  void run(Sink sink);

  /// After a run that found nothing: whether every term is known to fail.
  bool has_refuted_all() const;

 private:
  void select_first_examples();
  bool select(const Example* example);
  bool run_round();
  bool consider(const Bodies& candidate);
  bool accept(const Bodies& solution);
  bool retry_undecided(uint64_t steps);

  const Specification& specification_;
  std::vector<Grammar> grammars_;
  TermStore& terms_;
  const SynthesisOptions& options_;
  Workers& workers_;
  SynthesisStatistics& statistics_;
  Verifier verifier_;
  std::unique_ptr<Rewriter> rewriter_;
  uint64_t steps_of_last_try_;  // What each undecided candidate was last given.
  /// Whether a term's values at the arguments of the examples decide if it passes them.
  bool has_points_;
  /// Whether to keep only one of the terms that agree on the selected examples.
  bool prunes_by_values_;
  std::vector<const Example*> selected_;  // The oldest is first.
  Size composition_size_ = 0;             // See Round::composition_size.
  std::vector<Bodies> undecided_;
  absl::flat_hash_set<Bodies> sent_to_solver_;
  absl::flat_hash_set<Bodies> solutions_;  // In normal form.
  std::optional<Sink> sink_;
  bool may_have_pruned_solution_ = false;
  bool is_done_ = false;
};

}  // namespace rulesmith::synthesis
