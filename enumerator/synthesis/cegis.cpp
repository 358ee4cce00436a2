#include "enumerator/synthesis/cegis.h"

#include <algorithm>
#include <utility>

#include "enumerator/synthesis/round.h"
#include "enumerator/terms/columns/column.h"

namespace rulesmith::synthesis {
namespace {

/// What the solver gets for a candidate at first. One that stays undecided is tried again later.
constexpr uint64_t kFirstSteps = 10000000;
constexpr uint64_t kStepsPerTerm = 8;

size_t calls_in(std::span<const Example* const> examples) {
  size_t calls = 0;
  for (const Example* example : examples) calls += example->calls().size();
  return calls;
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
                  std::ranges::none_of(
                      grammars_,
                      [](const Grammar& grammar) { return grammar.has_sort(SortKind::RegLan); })),
      prunes_by_values_(has_points_ && options.prunes_by_examples) {
  if (has_points_) select_first_examples();
}

Cegis::~Cegis() {
  statistics_.solver += verifier_.statistics();
  statistics_.steps += verifier_.steps();
  statistics_.solver_calls += verifier_.solver_calls();
  statistics_.examples += verifier_.examples().size();
}

/// A word of points costs no more than one point, and a word of truth values next to nothing.
/// Long strings are evaluated one by one.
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

/// The oldest make room if they must. Returns whether the example is new here.
bool Cegis::select(const Example* example) {
  if (example->calls().size() > kMaxBlockPoints) prunes_by_values_ = false;
  if (example->calls().empty() || example->calls().size() > kMaxBlockPoints ||
      std::ranges::count(selected_, example) > 0)
    return false;
  selected_.push_back(example);
  while (calls_in(selected_) > kMaxBlockPoints) selected_.erase(selected_.begin());
  return true;
}

void Cegis::run(Sink sink) {
  sink_.emplace(sink);
  while (!is_done_ && !verifier_.is_contradictory()) {
    if (run_round() && retry_undecided(UINT64_MAX)) return;
  }
}

/// Returns whether it ran out of terms.
bool Cegis::run_round() {
  ++statistics_.rounds;
  const bool by_values = prunes_by_values_;
  const std::vector<const Example*> examples = selected_;
  const auto on_candidate = [&](const Bodies& candidate) {
    return consider(candidate) && by_values == prunes_by_values_;
  };
  const auto on_size = [&](size_t count) {
    statistics_.terms += count;
    // Whenever the enumeration has doubled its work, the solver gets as much for what is undecided.
    const uint64_t steps =
        statistics_.terms * kStepsPerTerm / std::max<size_t>(undecided_.size(), 1);
    if (steps < 2 * steps_of_last_try_) return !is_done_;
    steps_of_last_try_ = steps;
    return !is_done_ && retry_undecided(steps);
  };
  const Round round{grammars_, examples, by_values ? RewriterFactory() : options_.rewriter,
                    terms_,    workers_, on_candidate,
                    on_size,   waited_};
  return grammars_.size() == 1 ? search_terms(round) : search_tuples(round);
}

/// Returns whether the round can go on.
bool Cegis::consider(const Bodies& candidate) {
  ++statistics_.candidates;
  if (verifier_.passes_examples(candidate)) {
    if (!judged_.insert(candidate).second) return true;
    const Verdict verdict = verifier_.ask_solver(candidate, kFirstSteps);
    if (verdict == Verdict::Meets) return accept(candidate);
    if (verdict == Verdict::Undecided) {
      undecided_.push_back(candidate);
      return true;
    }
    // The terms that it stands for may differ from it where it fails.
    has_gaps_ |= prunes_by_values_ && verifier_.passes_examples(candidate);
  }
  if (verifier_.is_contradictory()) return false;
  bool has_news = false;
  if (has_points_) {
    for (const Example* failed : verifier_.failures(candidate, 1 + selected_.size() / 8))
      has_news |= select(failed);
  }
  return !has_news;
}

/// Further solutions agree with this one on all that is asked, so values cannot tell them apart.
bool Cegis::accept(const Bodies& solution) {
  Bodies normal = solution;
  rewriter_->rewrite_all(normal);
  if (solutions_.insert(normal).second) is_done_ = !(*sink_)(solution);
  return !std::exchange(prunes_by_values_, false) && !is_done_;
}

/// Returns whether all stay undecided. Otherwise there is a solution or a new example, and the
/// round must begin again.
bool Cegis::retry_undecided(uint64_t steps) {
  bool goes_on = true;
  for (const Bodies& candidate : std::exchange(undecided_, {})) {
    Verdict verdict = Verdict::Undecided;
    if (!is_done_) {
      verdict = verifier_.passes_examples(candidate) ? verifier_.ask_solver(candidate, steps)
                                                     : Verdict::Violates;
    }
    if (verdict == Verdict::Undecided) undecided_.push_back(candidate);
    if (verdict == Verdict::Meets) accept(candidate);
    goes_on &= verdict == Verdict::Undecided;
  }
  return goes_on;
}

/// On the points, a division by zero has just one of the meanings that it could have.
bool Cegis::has_refuted_all() const {
  bool divides = false;
  for (const Grammar& grammar : grammars_) {
    for_each_ingredient(grammar, terms_,
                        [&](Operator head, TermId) { divides |= info(head.op).is(kOpenAtZero); });
  }
  return verifier_.is_contradictory() ||
         (undecided_.empty() && !has_gaps_ && (!divides || !has_points_));
}

}  // namespace rulesmith::synthesis
