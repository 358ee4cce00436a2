#include "enumerator/synthesis/cegis.h"

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "enumerator/synthesis/round.h"
#include "enumerator/terms/columns/column.h"
#include "enumerator/terms/sampling/open_results.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Implements Cegis (Solar-Lezama et al., "Combinatorial Sketching for Finite Programs", ASPLOS
// 2006). Terms that agree on the selected examples are interchangeable in a round, so only one of
// them is kept. That makes rounds cheap, and is why a round must begin again when an example is
// selected.

namespace rulesmith::synthesis {
namespace {

/// The solver's steps for the first try at a candidate. A candidate that stays undecided is tried
/// again later.
constexpr uint64_t kFirstSteps = 10000000;
/// The solver's steps that each enumerated term earns for the undecided candidates.
constexpr uint64_t kStepsPerTerm = 8;

size_t calls_in(std::span<const Example* const> examples) {
  size_t calls = 0;
  for (const Example* example : examples) calls += example->calls().size();
  return calls;
}

/// Whether the values of the terms of `grammar` at points tell which examples they meet. A point
/// has its own meaning for an open result, such as that of a declared function, and not that of the
/// example.
bool is_judged_by_points(const Grammar& grammar, const Specification& specification,
                         const TermStore& terms) {
  std::set<Operator> open;
  for_each_subterm(terms, specification.conjuncts, [&](TermId term) {
    if (may_be_open(terms, terms.head(term)) && !info(terms.op(term)).is(kOpenAtZero))
      open.insert(terms.head(term));
  });
  bool is_shared = false;
  for_each_operator_and_leaf(grammar, terms,
                             [&](Operator head, TermId) { is_shared |= open.contains(head); });
  return !is_shared && !grammar.has_sort(SortKind::RegLan);
}

}  // namespace

Cegis::Cegis(const Specification& specification, std::vector<Grammar> grammars, TermStore& terms,
             const SynthesisOptions& options, Workers& workers, SynthesisStatistics& statistics)
    : specification_(specification),
      grammars_(std::move(grammars)),
      terms_(terms),
      options_(options),
      workers_(workers),
      statistics_(statistics),
      verifier_(specification, terms, options.solver, workers.budget()),
      rewriter_(options.rewriter(terms)),
      steps_of_last_try_(kFirstSteps),
      has_points_(!specification.has_nested_calls(terms) &&
                  std::ranges::all_of(grammars_,
                                      [&](const Grammar& grammar) {
                                        return is_judged_by_points(grammar, specification, terms);
                                      })),
      prunes_by_values_(has_points_ && options.prunes_by_examples) {
  if (has_points_) select_first_examples();
}

Cegis::~Cegis() {
  statistics_.solver += verifier_.statistics();
  statistics_.steps += verifier_.steps();
  statistics_.solver_calls += verifier_.solver_calls();
  statistics_.examples += verifier_.examples().size();
}

/// Selects as many examples as are cheap to evaluate on. A word of points costs no more than one
/// point, and a word of truth values next to nothing. Strings and boxed values are evaluated one by
/// one, so they start with three points.
void Cegis::select_first_examples() {
  size_t wanted = kMaxBlockPoints;
  for (const Grammar& grammar : grammars_) {
    for (const NonTerminal& symbol : grammar.symbols) {
      const Layout layout = layout_of(symbol.sort);
      if (layout != Layout::Bits) wanted = std::min(wanted, kPointsPerWord);
      if (layout == Layout::Text || layout == Layout::Boxed) wanted = std::min<size_t>(wanted, 3);
    }
  }

  for (const Example& example : verifier_.examples()) {
    if (calls_in(selected_) + example.calls().size() <= wanted) select(&example);
  }
}

/// Selects `example` for the next round, and drops the oldest examples if one block of points
/// cannot hold them all. Returns whether the selection has changed.
bool Cegis::select(const Example* example) {
  if (example->calls().size() > kMaxBlockPoints) {
    prunes_by_values_ = false;
    return false;
  }
  if (example->calls().empty() || std::ranges::count(selected_, example) > 0) return false;

  selected_.push_back(example);
  while (calls_in(selected_) > kMaxBlockPoints) selected_.erase(selected_.begin());
  return true;
}

void Cegis::run(Sink sink) {
  sink_.emplace(sink);
  while (!is_done_ && !verifier_.is_contradictory()) {
    const bool is_exhausted = run_round();
    if (!is_exhausted) continue;
    const bool all_stay_undecided = retry_undecided(UINT64_MAX);
    if (all_stay_undecided) return;
  }
}

/// Searches with the examples that are selected at its start. Returns whether the search ran out of
/// terms.
bool Cegis::run_round() {
  ++statistics_.rounds;
  const bool by_values = prunes_by_values_;
  const std::vector<const Example*> examples = selected_;

  const auto on_candidate = [&](const Bodies& candidate) {
    return consider(candidate) && by_values == prunes_by_values_;
  };
  const auto on_size = [&](size_t count) {
    statistics_.terms += count;
    // Whenever the enumeration has doubled its work, the solver gets as much for the undecided
    // candidates.
    const uint64_t steps =
        statistics_.terms * kStepsPerTerm / std::max<size_t>(undecided_.size(), 1);
    if (steps < 2 * steps_of_last_try_) return !is_done_;
    steps_of_last_try_ = steps;
    return !is_done_ && retry_undecided(steps);
  };
  const Round round{.grammars = grammars_,
                    .examples = examples,
                    .rewriter = by_values ? RewriterFactory() : options_.rewriter,
                    .terms = terms_,
                    .workers = workers_,
                    .on_candidate = on_candidate,
                    .on_size = on_size,
                    .composition_size = composition_size_};
  return grammars_.size() == 1 ? search_terms(round) : search_tuples(round);
}

/// Checks a candidate, and selects some of the examples that it fails. Returns whether the round
/// can go on.
bool Cegis::consider(const Bodies& candidate) {
  ++statistics_.candidates;
  if (verifier_.passes_examples(candidate)) {
    const bool is_new = sent_to_solver_.insert(candidate).second;
    if (!is_new) return true;
    switch (verifier_.ask_solver(candidate, kFirstSteps)) {
      case Conformance::Meets: return accept(candidate);
      case Conformance::Undecided: undecided_.push_back(candidate); return true;
      case Conformance::Violates: break;
    }
    // If no example shows the failure, a term that was pruned in favour of this candidate may yet
    // be a solution.
    if (prunes_by_values_ && verifier_.passes_examples(candidate)) may_have_pruned_solution_ = true;
  }
  if (verifier_.is_contradictory()) return false;

  bool has_new_example = false;
  if (has_points_) {
    for (const Example* failed : verifier_.failures(candidate, 1 + selected_.size() / 8)) {
      if (select(failed)) has_new_example = true;
    }
  }
  return !has_new_example;
}

/// Passes a solution on, unless its normal form was seen before. Returns whether the round can go
/// on.
bool Cegis::accept(const Bodies& solution) {
  Bodies normal = solution;
  rewriter_->rewrite_all(normal);
  const bool is_new = solutions_.insert(normal).second;
  if (is_new) is_done_ = !(*sink_)(solution);

  // Further solutions agree with this one on all examples, so pruning by values would lose them.
  const bool was_pruning = prunes_by_values_;
  prunes_by_values_ = false;
  return !was_pruning && !is_done_;
}

/// Gives the solver `steps` for each undecided candidate. Returns whether all stay undecided.
/// Otherwise there is a solution or a new example, and the round must begin again.
bool Cegis::retry_undecided(uint64_t steps) {
  bool all_undecided = true;
  const std::vector<Bodies> candidates = std::exchange(undecided_, {});
  for (const Bodies& candidate : candidates) {
    Conformance verdict = Conformance::Undecided;
    if (!is_done_) {
      verdict = verifier_.passes_examples(candidate) ? verifier_.ask_solver(candidate, steps)
                                                     : Conformance::Violates;
    }
    if (verdict == Conformance::Undecided) undecided_.push_back(candidate);
    if (verdict == Conformance::Meets) accept(candidate);
    all_undecided &= verdict == Conformance::Undecided;
  }
  return all_undecided;
}

bool Cegis::has_refuted_all() const {
  bool is_open = false;
  for (const Grammar& grammar : grammars_) {
    for_each_operator_and_leaf(
        grammar, terms_, [&](Operator head, TermId) { is_open |= may_be_open(terms_, head); });
  }
  if (verifier_.is_contradictory()) return true;

  // On the points, an open result has just one of the meanings that it could have.
  const bool assumed_a_result = is_open && has_points_;
  return undecided_.empty() && !may_have_pruned_solution_ && !assumed_a_result;
}

}  // namespace rulesmith::synthesis
