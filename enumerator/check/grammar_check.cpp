#include "enumerator/check/grammar_check.h"

#include <mutex>
#include <numeric>

#include <fmt/core.h>

#include "enumerator/check/fault_kinds.h"
#include "enumerator/check/llvm_refinement.h"
#include "enumerator/prove/search/point_search.h"
#include "enumerator/targets/refusals.h"
#include "enumerator/terms/classes/step_rewriter.h"
#include "enumerator/terms/columns/comparator.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"
#include "solver/term/derived.h"
#include "solver/term/transform.h"

// Checks a rewriter on a grammar, size by size. Every term is built and rewritten, and is compared
// with its normal form on the sample points. Terms that differ are sorted into kinds of fault, and
// each kind becomes one finding. The report is updated after each size, so a run that is cut off
// still has results.

namespace rulesmith {
namespace {

// As in rewrite-enum, the default size comes from a model of the time in nanoseconds.
constexpr double kDefaultTime = 5e9;
constexpr double kCompileTime = 3000;
constexpr Size kLargestDefaultSize = 20;

/// The estimated time to evaluate a term at one point, for the grammar's most costly sort.
double time_per_point(const Grammar& grammar) {
  constexpr double kBoxedTime = 300;
  constexpr double kWideCellTime = 12;
  constexpr double kNarrowCellTime = 0.5;
  double time = 0;
  for (const NonTerminal& symbol : grammar.symbols) {
    const Layout layout = layout_of(symbol.sort);
    const double unboxed_time = layout >= Layout::U128 ? kWideCellTime : kNarrowCellTime;
    time = std::max(time, layout == Layout::Boxed ? kBoxedTime : unboxed_time);
  }
  return time;
}

/// The check of one rewriter on one grammar.
class GrammarCheck {
 public:
  GrammarCheck(const Grammar& grammar, TermStore& terms, const GrammarCheckOptions& options,
               Workers& workers, CheckReport& report)
      : report_(report),
        earlier_findings_(report.findings.size()),
        earlier_grammars_(report.grammars.size()),
        earlier_checked_(report.checked),
        terms_(terms),
        options_(options),
        workers_(workers),
        points_(sample_points(grammar, terms, options.sampling, workers.budget())),
        comparator_(grammar.variables, points_, workers.budget()),
        bank_(grammar),
        rewriter_(bank_, terms, options.rewriter, workers),
        summary_{.file = options.file, .points = points_.size(), .exhaustive = points_.exhaustive},
        finished_(summary_) {}

  /// Checks one size after another, and updates the report after each. Throws Stopped and
  /// RewriterFailure.
  void run() {
    const Grammar& grammar = bank_.grammar();
    const double time_per_term = rewriter_.traits().nanoseconds + kCompileTime +
                                 time_per_point(grammar) * static_cast<double>(points_.size());
    for (Size size = 0; size <= options_.max_size.value_or(kLargestDefaultSize); ++size) {
      const std::vector<Goal> goals = goals_for(grammar, size);
      const std::vector<double> counts = bank_.forecast(goals);
      const double count = std::reduce(counts.begin(), counts.end());
      if (!options_.max_size && size > 1 &&
          (count * time_per_term > kDefaultTime || bank_.exhausted()))
        break;
      workers_.begin_phase(size, count);
      for (const Goal goal : goals) {
        const Step& step = grow(goal);
        check(step);
      }
      summary_.max_size = size;
      finished_ = summary_;
      update_report();
    }
    is_complete_ = true;
    if (summary_.unchecked() > 0 && !has_compared_application_) {
      throw RewriterFailure(
          fmt::format("{}: no term with an operator could be checked: {}", shortened(options_.file),
                      shortened(summary_.refused > 0 ? summary_.refused_example
                                                     : summary_.unreadable_example)));
    }
  }

  /// Replaces what the report has of this grammar with what is known now.
  void update_report() {
    add_failures();
    std::vector<Finding> findings;
    for (const FaultKinds::Kind& kind : kinds_.kinds()) {
      const EntryId shown = kind.smallest.entry;
      if (!described_.contains(shown)) described_.emplace(shown, describe(kind));
      findings.push_back(described_.at(shown));
      findings.back().detail =
          fmt::format("{} term{} of {}", kind.count, kind.count == 1 ? "" : "s", options_.file);
    }
    GrammarSummary summary = finished_;
    summary.faults = findings.size();
    if (!is_complete_) {
      summary.unfinished = {.size = summary.max_size ? *summary.max_size + 1 : 0,
                            .terms = summary_.terms - summary.terms};
    }
    const auto deferred = workers_.budget().defer_cut_off();
    report_.checked = earlier_checked_ + summary.terms;
    report_.findings.resize(earlier_findings_);
    std::ranges::move(findings, std::back_inserter(report_.findings));
    report_.grammars.resize(earlier_grammars_);
    report_.grammars.push_back(std::move(summary));
  }

 private:
  /// Builds the terms of `goal`. Of the start terms of the last size, builds only this shard's
  /// share.
  const Step& grow(Goal goal) {
    if (options_.shard.count == 1 || goal.symbol != kStart || goal.size != options_.max_size)
      return bank_.grow(goal, workers_);
    return bank_.grow(goal, workers_,
                      [&](const Product& product, uint32_t number, unsigned /*worker*/) {
                        return is_ours(product, number);
                      });
  }

  /// Whether this shard owns the term with this `number` in `product`.
  bool is_ours(const Product& product, uint32_t number) const {
    return options_.shard.owns(mix(product.production->label, number) >> 32);
  }

  /// Rewrites and compares every term of `step`, and then makes all of them operands.
  void check(const Step& step) {
    roots_.resize(step.end);
    rewriter_.rewrite(
        step, static_cast<double>(step.count()), [](EntryId /*entry*/) { return true; },
        [&](const StepRewriter::Batch& batch) { compare(batch, step.goal.symbol); });
    add_failures();
    std::vector<EntryId> all(step.count());
    std::iota(all.begin(), all.end(), step.first);
    bank_.choose_operands(all);
  }

  /// Compares a batch of terms of `symbol` with their normal forms, and records the outcome. Runs
  /// on several threads at once.
  void compare(const StepRewriter::Batch& batch, SymbolId symbol) {
    if (!options_.is_llvm) {
      record(batch, symbol, failures_among(batch, batch.given, batch.normal));
      return;
    }
    const RefinementTests tests = refinement_tests(batch.terms, batch.given, batch.normal);
    const std::vector<TermId> never(batch.given.size(), batch.terms.constant(false));
    record({batch.terms, batch.entries, batch.given, tests.results}, symbol,
           failures_among(batch, tests.violations, never));
  }

  /// A failure for each term of `batch` at whose position `left` and `right` differ.
  std::vector<Failure> failures_among(const StepRewriter::Batch& batch, Terms left,
                                      Terms right) const {
    std::vector<Failure> failures;
    for (const auto [pair, point] : comparator_.compare(batch.terms, left, right)) {
      failures.push_back(Failure{batch.entries[pair], point, batch.normal[pair]});
      Failure& failure = failures.back();
      if (rewriter_.traits().can_trace && !kinds_.is_inherited(failure.entry))
        blame(batch.terms, batch.given[pair], failure);
    }
    return failures;
  }

  /// Counts the terms of `batch` that this shard owns, and queues `failures` for `add_failures`.
  void record(const StepRewriter::Batch& batch, SymbolId symbol, std::vector<Failure> failures) {
    const std::scoped_lock lock(mutex_);
    for (size_t i = 0; i < batch.entries.size(); ++i) {
      roots_[batch.entries[i]] = batch.terms.op(batch.normal[i]);
      const bool is_compared = roots_[batch.entries[i]] != Op::Foreign;
      has_compared_application_ |= is_compared && !batch.terms.arguments(batch.given[i]).empty();
      const Product& product = bank_.product(batch.entries[i]);
      if (!is_ours(product, bank_.number(batch.entries[i], product))) continue;
      uint64_t& count = symbol == kStart ? summary_.terms : summary_.subterms;
      ++count;
      if (!is_compared) count_unchecked(batch, i);
    }
    for (Failure& failure : failures) {
      failure.normal = copy_term(batch.terms, failure.normal, terms_);
      failures_.push_back(std::move(failure));
    }
  }

  /// Counts the term at `index` as refused or unreadable. The example of each kind is the entry
  /// with the least id, whichever thread comes to it. The caller must hold `mutex_`.
  void count_unchecked(const StepRewriter::Batch& batch, size_t index) {
    const bool is_refused = is_refusal(batch.terms, batch.normal[index]);
    uint64_t& count = is_refused ? summary_.refused : summary_.unreadable;
    ++count;
    EntryId& first = is_refused ? first_refused_ : first_unreadable_;
    if (batch.entries[index] > first) return;
    first = batch.entries[index];
    std::string& example = is_refused ? summary_.refused_example : summary_.unreadable_example;
    example = fmt::format("{} gives {}", to_smtlib(batch.terms, batch.given[index]),
                          to_smtlib(batch.terms, batch.normal[index]));
  }

  /// Rewrites the term again, and finds the first step that changes the value at the failing point.
  /// Records that step in `failure` as the culprit.
  void blame(TermStore& terms, TermId term, Failure& failure) const {
    failure.culprit =
        find_culprit(terms, *options_.rewriter(terms), term, assignment_at(failure.point));
  }

  Assignment assignment_at(size_t point) const {
    Assignment assignment{.values = {}, .open_results = seeded_open_results(points_.seeds[point])};
    for (size_t i = 0; i < points_.values.size(); ++i)
      assignment.values[bank_.grammar().variables[i]] = points_.values[i][point];
    return assignment;
  }

  /// Moves the queued failures into `kinds_`, in the order of their entries, so that the kinds do
  /// not depend on which thread found them.
  void add_failures() {
    std::ranges::sort(failures_, {}, &Failure::entry);
    const std::vector<Failure> queued = std::exchange(failures_, {});
    for (const Failure& failure : queued) kinds_.add(failure, roots_);
  }

  /// The finding for a kind of fault, with a counterexample for its smallest term. Leaves `detail`
  /// to the caller, since the count of terms may still grow.
  Finding describe(const FaultKinds::Kind& kind) {
    Finding finding{kind.name, options_.file, options_.line};
    kind.origin.culprit.blame_rule(finding);
    absl::flat_hash_map<EntryId, TermId> parts;
    const TermId term = bank_.term(kind.smallest.entry, terms_, parts);
    if (options_.is_llvm) {
      record_refinement_fault(terms_, term, kind.smallest.normal,
                              assignment_at(kind.smallest.point), finding);
      return finding;
    }
    const Claim claim = make_claim(terms_, {term, kind.smallest.normal});
    Point point{{}, seeded_open_results(points_.seeds[kind.smallest.point])};
    const std::vector<TermId>& all = bank_.grammar().variables;
    for (const TermId variable : claim.variables) {
      const auto index = static_cast<size_t>(std::ranges::find(all, variable) - all.begin());
      point.values.push_back(points_.values[index][kind.smallest.point]);
    }
    record_wrong_rewrite(terms_, claim, std::move(point), finding);
    // Baselines hold this id, so it must not depend on what other solvers can read.
    finding.id = stable_hash(to_shared_smtlib(terms_, to_standard(terms_, claim.lhs)) + ' ' +
                             to_shared_smtlib(terms_, to_standard(terms_, claim.rhs)));
    return finding;
  }

  CheckReport& report_;
  // What the report held before this grammar.
  size_t earlier_findings_;
  size_t earlier_grammars_;
  uint64_t earlier_checked_;

  TermStore& terms_;
  const GrammarCheckOptions& options_;
  Workers& workers_;
  Points points_;
  Comparator comparator_;
  Bank bank_;
  StepRewriter rewriter_;
  FaultKinds kinds_{bank_};
  absl::flat_hash_map<EntryId, Finding> described_;  // By the term that shows the fault.

  std::mutex mutex_;  // Guards the members below, and `terms_`.
  GrammarSummary summary_;
  GrammarSummary finished_;  // What `summary_` was at the end of the last size.
  bool is_complete_ = false;
  bool has_compared_application_ = false;
  /// For each entry, the operator at the root of its normal form.
  std::vector<Op> roots_;
  /// The failures that are not in `kinds_` yet.
  std::vector<Failure> failures_;
  EntryId first_refused_ = kNoEntry;
  EntryId first_unreadable_ = kNoEntry;
};

}  // namespace

void check_grammar(const Grammar& grammar, TermStore& terms, const GrammarCheckOptions& options,
                   Workers& workers, CheckReport& report) {
  GrammarCheck check(grammar, terms, options, workers, report);
  try {
    check.run();
  } catch (...) {
    check.update_report();
    throw;
  }
  check.update_report();
}

}  // namespace rulesmith
