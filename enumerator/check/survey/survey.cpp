#include "enumerator/check/survey/survey.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>
#include <vector>

#include "enumerator/check/survey/coverage.h"
#include "enumerator/check/survey/probing.h"
#include "enumerator/check/survey/term_drawer.h"
#include "enumerator/check/survey/triage.h"

// A grammar finds the wrong rewrites of the operators that its author thought of. But most rewrites
// match just two or three operators, and go wrong at an edge value. So all operators at a small
// depth reach more rewrites than a few operators at a great depth, and they need no author.
//
// The terms come in numbered batches. A batch depends only on its number and the seed, and has a
// store and a rewriter of its own. Threads examine a wave of batches, and the results are then
// counted in the order of their numbers, so they do not depend on which thread had which.

namespace rulesmith {
namespace {

/// Enough terms to make up for the start of a process, and few enough that little is lost when the
/// time limit ends a batch.
constexpr size_t kTermsPerBatch = 2000;
constexpr size_t kBatchesPerWorker = 2;

/// The terms with one number, and what became of them.
struct SurveyBatch {
  TermStore terms;
  bool is_systematic = false;
  /// How many terms it stands for, including those that were not sent.
  size_t size = 0;
  size_t quarantined = 0;
  std::vector<Trial> trials{};
  /// For each trial of a systematic batch, the number of its term in the plan.
  std::vector<size_t> numbers{};
  std::vector<LocatedFault> faults{};
};

class Survey {
 public:
  Survey(const SurveyOptions& options, Workers& workers, CheckReport& report)
      : options_(options),
        workers_(workers),
        report_(report),
        probed_(probe(examiner_for(base_), summary_)),
        plan_(probed_.repertoire, options.max_size >= 2, options.seed),
        is_covered_(plan_.pair_count()) {
    summary_.pairs = plan_.pair_count();
    for (size_t number = options.shard.index; number < planned_batches();
         number += options.shard.count) {
      summary_.planned_terms += std::min(kTermsPerBatch, plan_.size() - number * kTermsPerBatch);
    }
  }

  void run() {
    for (const Trial& trial : probed_.breakdowns) count(examiner_for(base_), trial);
    const size_t wave = workers_.count() * kBatchesPerWorker;
    const size_t end = options_.max_size <= 2 ? planned_batches() : SIZE_MAX;
    const Budget& budget = workers_.budget();
    // A survey that ends with its plan is measured in batches, and any other in seconds.
    const bool is_timed = end == SIZE_MAX;
    const double batches = static_cast<double>(planned_batches()) / options_.shard.count;
    workers_.begin_phase(options_.max_size, is_timed ? budget.limits().seconds : batches);
    double seconds_shown = 0;

    size_t next = options_.shard.index;
    while (next < end) {
      std::vector<size_t> numbers;
      for (; numbers.size() < wave && next < end; next += options_.shard.count)
        numbers.push_back(next);
      const double seconds = budget.elapsed_seconds() - seconds_shown;
      seconds_shown += seconds;
      run_wave(numbers, is_timed ? seconds : static_cast<double>(numbers.size()));
      update_report();
    }
  }

  void update_report() {
    std::vector<Finding> findings = triage_.findings();
    for (size_t i = summary_.faults; i < findings.size(); ++i) {
      if (options_.on_fault) options_.on_fault(findings[i].name);
    }
    summary_.faults = findings.size();
    summary_.breakdowns = triage_.breakdowns();
    const auto deferred = workers_.budget().defer_cut_off();
    report_.findings = std::move(findings);
    report_.checked = summary_.checked;
    report_.survey = summary_;
  }

 private:
  Examiner examiner_for(TermStore& terms) const {
    return {terms, options_.rewriter, options_.seed, options_.points, workers_.budget()};
  }

  size_t planned_batches() const { return (plan_.size() + kTermsPerBatch - 1) / kTermsPerBatch; }

  /// `work` is what the wave adds to the progress.
  void run_wave(const std::vector<size_t>& numbers, double work) {
    std::vector<SurveyBatch> batches(numbers.size());
    workers_.run(numbers.size(), work, [&](size_t i, unsigned /*worker*/) {
      batches[i].terms = base_;
      examine(numbers[i], batches[i]);
    });
    for (SurveyBatch& batch : batches) count(batch);
  }

  /// Builds and examines the batch with this `number`. Runs on several threads at once.
  void examine(size_t number, SurveyBatch& batch) const {
    const size_t first = number * kTermsPerBatch;
    batch.is_systematic = first < plan_.size();
    batch.size =
        batch.is_systematic ? std::min(kTermsPerBatch, plan_.size() - first) : kTermsPerBatch;
    std::optional<TermDrawer> drawer;
    if (!batch.is_systematic)
      drawer.emplace(batch.terms, probed_.repertoire, options_.max_size,
                     mix(options_.seed, number));

    std::vector<TermId> sent;
    for (size_t i = first; i < first + batch.size; ++i) {
      const TermId term = drawer ? drawer->draw() : plan_.term(batch.terms, i);
      if (has_huge_power(batch.terms, term)) continue;
      if (triage_.is_quarantined(batch.terms, term)) {
        ++batch.quarantined;
        continue;
      }
      sent.push_back(term);
      if (batch.is_systematic) batch.numbers.push_back(i);
    }

    const Examiner examiner = examiner_for(batch.terms);
    batch.trials = examiner.examine(sent);
    std::vector<Trial> failures;
    for (const Trial& trial : batch.trials) {
      if (trial.outcome == Trial::Outcome::Differs) failures.push_back(trial);
    }
    batch.faults = locate_faults(examiner.thorough(), failures);
  }

  void count(SurveyBatch& batch) {
    const Examiner examiner = examiner_for(batch.terms).thorough();
    for (const LocatedFault& fault : batch.faults) {
      const bool is_confirmed = triage_.add_wrong_answer(examiner, fault);
      ++(is_confirmed ? summary_.checked : summary_.unconfirmed);
    }
    for (const Trial& trial : batch.trials) count(examiner, trial);
    for (size_t i = 0; i < batch.numbers.size(); ++i) cover(batch.numbers[i], batch.trials[i]);

    summary_.broken += batch.quarantined;
    summary_.undefined += batch.size - batch.quarantined - batch.trials.size();
    (batch.is_systematic ? summary_.systematic_terms : summary_.random_terms) += batch.size;
  }

  /// Counts a trial, unless it has a wrong answer. Those are counted by their faults.
  void count(const Examiner& examiner, const Trial& trial) {
    switch (trial.outcome) {
      case Trial::Outcome::Agrees: ++summary_.checked; break;
      case Trial::Outcome::Differs: break;
      case Trial::Outcome::Undefined: ++summary_.undefined; break;
      case Trial::Outcome::Refused:
        if (summary_.refused == 0)
          summary_.refused_example = describe_answer(examiner.terms(), trial);
        ++summary_.refused;
        break;
      case Trial::Outcome::Unreadable:
        if (summary_.unreadable == 0)
          summary_.unreadable_example = describe_answer(examiner.terms(), trial);
        ++summary_.unreadable;
        break;
      case Trial::Outcome::BrokeDown: {
        const bool is_confirmed = triage_.add_breakdown(examiner, trial);
        ++(is_confirmed ? summary_.broken : summary_.unconfirmed);
        break;
      }
    }
  }

  /// A pair is covered once one of its terms has been compared with its answer.
  void cover(size_t number, const Trial& trial) {
    const std::optional<size_t> pair = plan_.pair_of(number);
    const bool was_compared =
        trial.outcome == Trial::Outcome::Agrees || trial.outcome == Trial::Outcome::Differs;
    if (!pair || !was_compared || is_covered_[*pair]) return;
    is_covered_[*pair] = true;
    ++summary_.pairs_covered;
  }

  const SurveyOptions& options_;
  Workers& workers_;
  CheckReport& report_;
  SurveySummary summary_;
  TermStore base_;  // Has the leaves. Each batch starts with a copy.
  ProbeResult probed_;
  CoveragePlan plan_;
  Triage triage_{probed_.repertoire};
  std::vector<bool> is_covered_;  // By the number of the pair.
};

}  // namespace

void survey_rewriter(const SurveyOptions& options, Workers& workers, CheckReport& report) {
  assert(report.findings.empty() && options.max_size >= 1);
  Survey survey(options, workers, report);
  try {
    survey.run();
  } catch (...) {
    survey.update_report();
    throw;
  }
  survey.update_report();
}

}  // namespace rulesmith
