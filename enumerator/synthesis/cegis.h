#pragma once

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

/// Counterexample-guided synthesis for one specification. A round looks for terms that pass some
/// of the verifier's examples. If they fail others, those join, and the next round begins.
class Cegis {
 public:
  /// Returns whether more solutions are wanted.
  using Sink = absl::FunctionRef<bool(const Bodies&)>;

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
  uint64_t steps_of_last_try_;
  /// Whether a term's values at the arguments of the examples decide if it passes them.
  bool has_points_;
  bool prunes_by_values_;
  std::vector<const Example*> selected_;
  Size waited_ = 0;
  std::vector<Bodies> undecided_;
  absl::flat_hash_set<Bodies> judged_;
  absl::flat_hash_set<Bodies> solutions_;  // In normal form.
  std::optional<Sink> sink_;
  bool has_gaps_ = false;
  bool is_done_ = false;
};

}  // namespace rulesmith::synthesis
