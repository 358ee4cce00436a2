#include "enumerator/discover/discovery.h"

#include <algorithm>
#include <iterator>
#include <vector>

#include "enumerator/discover/conditions/conditional_discovery.h"
#include "enumerator/discover/filters/rule_minimiser.h"
#include "enumerator/discover/filters/specification_filter.h"
#include "enumerator/discover/findings.h"
#include "enumerator/discover/refinement.h"
#include "enumerator/targets/refusals.h"
#include "enumerator/terms/classes/evaluation_trie.h"
#include "enumerator/terms/classes/normal_form_counter.h"
#include "enumerator/terms/classes/normal_forms.h"
#include "enumerator/terms/classes/sharding.h"
#include "enumerator/terms/grammar/term_counter.h"
#include "solver/rewriter/user_rules.h"

// The main loop of rule discovery, after Nötzli et al., "Syntax-Guided Rewrite Rule Enumeration for
// SMT Solvers" (SAT 2019). Terms are built by size and sorted into classes by their values on
// sample points. Two members of a class that the rewriter does not make equal are a candidate rule.
// Candidates that follow from other rules are dropped, and the rest go to the prover. Start at
// `Discovery::grow`.

namespace rulesmith {
namespace {

// The model of time, in nanoseconds, that chooses the default size and drives the progress bar. It
// counts work and reads no clock, so the output is the same on every machine.
constexpr double kClassifyCost = 150;
constexpr double kMatchCost = 250;
constexpr double kSpecificationCost = 1500;
constexpr double kSolverStepCost = 40;
constexpr double kSaturationNodeCost = 1500;
constexpr double kDefaultBudget = 2.5e9;  // The most that one size may cost, if no size is given.
constexpr double kLeastMeasurableWork = 1e6;  // A ratio to less work than this would be noise.
constexpr Size kLargestDefaultSize = 20;

/// One attempt at a run. Another attempt follows only if an undecided rule turns out to be false.
class Discovery {
 public:
  Discovery(const Grammar& grammar, TermStore& terms, const DiscoveryOptions& options,
            Workers& workers, Findings& findings, Report& report)
      : options_(options),
        terms_(terms),
        report_(report),
        workers_(workers),
        findings_(findings),
        prover_(findings.prover ? &*findings.prover : nullptr),
        counter_(grammar),
        bank_(grammar),
        evaluator_(bank_, terms, findings.points, workers),
        trie_(bank_, evaluator_, workers),
        normal_forms_(bank_, terms, options.rewriter, workers),
        known_(known_rules(terms)),
        candidate_filter_(bank_, terms, options.filters,
                          options.filters.derive ? nullptr : known_.get(), workers) {
    if (options.measure) {
      normal_form_counter_.emplace(grammar, terms, with_rules(options.rewriter, options.rules),
                                   workers);
    }
    if (prover_ != nullptr) {
      refinement_.emplace(Refinement::Components{terms, findings.points, bank_, evaluator_, trie_,
                                                 normal_forms_, candidate_filter_, *prover_});
    }
    if (options.specification) {
      const auto steps = options.proof ? std::optional(options.proof->steps) : std::nullopt;
      specification_.emplace(*options.specification, steps, bank_, terms, workers.budget());
    }
    if (options.filters.derive) {
      minimiser_.emplace(grammar, terms, findings.points, options.rewriter, prover_, known_.get(),
                         workers);
    }
    if (options.vocabulary) conditional_.emplace(grammar, terms, options, known_.get(), workers);
  }

  /// Returns false if the run has to begin again.
  bool run() {
    findings_.begin_attempt();
    try {
      grow_all();
    } catch (const EarlierClassSplit&) {
      return false;
    } catch (const Stopped&) {
      keep_unfinished();
      throw;
    } catch (const std::bad_alloc&) {
      keep_unfinished();
      throw;
    }
    report_.exhausted = is_exhausted();
    return true;
  }

 private:
  /// Grows one size after another. To predict the cost of a size, proofs and derivations are
  /// assumed to keep the ratio to the rest of the work that they had at the size before.
  void grow_all() {
    double overhead = 0;
    for (Size size = 0; size <= options_.max_size.value_or(kLargestDefaultSize); ++size) {
      const std::vector<Goal> goals = goals_for(bank_.grammar(), size);
      const double work = expected_work(goals);
      const bool is_too_much = work * (1 + overhead) > kDefaultBudget;
      if (!options_.max_size && size > 1 && (is_too_much || is_exhausted())) break;

      workers_.begin_phase(size, work);
      const double before = work_on_rules();
      grow(goals);
      overhead = (work_on_rules() - before) / std::max(work, kLeastMeasurableWork);
      findings_.finish_size(
          {size, counter_.advance(), classes_, bank_.size(), findings_.count(),
           workers_.budget().elapsed_seconds(),
           normal_form_counter_ ? std::optional(normal_form_counter_->count()) : std::nullopt});
    }
  }

  /// Finds and announces the rules of one size.
  void grow(std::span<const Goal> goals) {
    for (const Goal goal : goals) {
      grow(goal);
      findings_.announce();
      if (normal_form_counter_) normal_form_counter_->grow(goal);
    }
    if (minimiser_) {
      for (const Rule& rule : minimiser_->finish_size()) add_plain(rule);
      findings_.announce();
    }
    if (conditional_) {
      for (const Rule& rule : conditional_->grow(goals)) findings_.add(rule);
      findings_.announce();
    }
  }

  void add_plain(const Rule& rule) {
    const bool is_held_back = conditional_ && conditional_->take_plain(rule);
    if (!is_held_back) findings_.add(rule);
  }

  bool is_exhausted() const {
    return bank_.exhausted() && (!conditional_ || conditional_->exhausted());
  }

  /// Keeps the rules of the current size that were found before the run was stopped.
  void keep_unfinished() {
    if (minimiser_) {
      for (const Rule& rule : minimiser_->unfinished()) findings_.add(rule);
    }
    if (conditional_) {
      for (const Rule& rule : conditional_->held_back()) findings_.add(rule);
    }
    // With known rules, the proved pairs are left out: there is no time to tell which of them are
    // new.
    if (!refinement_ || known_) return;
    for (const auto [lhs, rhs] : refinement_->proved_so_far()) {
      findings_.add({lhs, rhs, bank_.steps().back().goal.size, Status::Proved});
    }
  }

  double work_on_rules() const {
    uint64_t steps = prover_ != nullptr ? prover_->steps_taken() : 0;
    uint64_t nodes = minimiser_ ? minimiser_->nodes_made() : 0;
    if (conditional_) {
      steps += conditional_->steps_taken();
      nodes += conditional_->nodes_made();
    }
    return kSolverStepCost * static_cast<double>(steps) +
           kSaturationNodeCost * static_cast<double>(nodes);
  }

  Status status_of(Equation pair) const {
    const bool has_proof =
        findings_.points.exhaustive || (prover_ != nullptr && is_proved(prover_->verdict(pair)));
    return has_proof ? Status::Proved : Status::Tested;
  }

  /// The filter by known rules, or null if there are none. It does without a rewriter that runs in
  /// another process, which would be too slow to ask at each step of a search.
  std::unique_ptr<KnownRules> known_rules(const TermStore& terms) const {
    if (!options_.known || options_.known->empty()) return nullptr;
    const RewriterFactory base =
        normal_forms_.traits().is_slow ? make_none_rewriter : options_.rewriter;
    return std::make_unique<KnownRules>(bank_, terms, options_.known,
                                        with_rules(base, options_.rules));
  }

  bool is_last(Goal goal) const { return goal.symbol == kStart && goal.size == options_.max_size; }
  bool is_sharded(Goal goal) const { return options_.shard && is_last(goal); }

  double rewrite_cost() const { return normal_forms_.traits().nanoseconds; }
  double classify_cost(Goal goal) const { return kClassifyCost + evaluator_.cost(goal.symbol); }

  double expected_work(std::span<const Goal> goals) const {
    const std::vector<double> counts = bank_.forecast(goals);
    double work = normal_form_counter_ ? normal_form_counter_->expected_work(goals) : 0.0;
    if (conditional_) work += conditional_->expected_work(goals);
    for (size_t i = 0; i < goals.size(); ++i) {
      double count = counts[i];
      if (is_sharded(goals[i])) count /= options_.shard->count;
      work += count * (classify_cost(goals[i]) + rewrite_cost() + kMatchCost +
                       (specification_ ? kSpecificationCost : 0));
    }
    return work;
  }

  const Step& build(Goal goal) {
    if (!is_sharded(goal)) return bank_.grow(goal, workers_);
    const Shard shard = options_.shard.value();
    const ShardPlan plan =
        plan_shards(bank_, goal.symbol, shard.count, terms_, options_.sampling, workers_);
    report_.is_shard_diagonal = plan.is_diagonal;
    return grow_shard(bank_, goal, shard, terms_, plan, workers_);
  }

  /// Finds the classes and the rules among the terms of one symbol and size.
  void grow(Goal goal) {
    const Step& step = build(goal);
    const auto count = static_cast<double>(step.count());
    trie_.classify(step, count * classify_cost(goal), &normal_forms_);
    BigVector<EntryId> first_with_form =
        normal_forms_.group_by_normal_form(step, count * rewrite_cost());
    const size_t split_off =
        specification_ ? specification_->split_violating_classes(step, first_with_form) : 0;
    if (refinement_) refinement_->settle(step, first_with_form);
    // The filter needs the most memory, and the last step is by far the largest.
    if (is_last(goal)) normal_forms_.forget();

    candidate_filter_.select_rules(
        step, first_with_form, count * kMatchCost, [&](TermId larger, TermId smaller) {
          if (specification_ && !specification_->admits(smaller)) return;
          const Rule rule{larger, smaller, goal.size, status_of({larger, smaller})};
          if (minimiser_) {
            minimiser_->add(rule);
          } else {
            add_plain(rule);
          }
        });

    // A term with a subterm that is not a representative can only give a rule that follows by
    // congruence.
    bank_.choose_operands(options_.filters.congruence ? bank_.representatives(step)
                                                      : Entries(first_with_form));
    if (specification_) report_.undecided_terms = specification_->undecided();
    if (goal.symbol != kStart) return;

    // The classes that the specification has split off are not counted.
    classes_ -= split_off;
    classes_ += static_cast<size_t>(std::ranges::count_if(
        step.operands, [&](EntryId operand) { return bank_.representative(operand) == operand; }));
  }

  const DiscoveryOptions& options_;
  const TermStore& terms_;
  Report& report_;
  Workers& workers_;
  Findings& findings_;
  BatchProver* prover_;
  TermCounter counter_;
  Bank bank_;
  BlockEvaluator evaluator_;
  EvaluationTrie trie_;
  NormalForms normal_forms_;
  std::unique_ptr<KnownRules> known_;
  CandidateFilter candidate_filter_;
  std::optional<Refinement> refinement_;
  std::optional<SpecificationFilter> specification_;
  std::optional<RuleMinimiser> minimiser_;
  std::optional<ConditionalDiscovery> conditional_;
  std::optional<NormalFormCounter> normal_form_counter_;
  size_t classes_ = 0;
};

}  // namespace

std::vector<TermId> variables_of_report(const Grammar& grammar, const DiscoveryOptions& options) {
  std::vector<TermId> variables = grammar.variables;
  if (options.vocabulary)
    std::ranges::copy(options.vocabulary->constants, std::back_inserter(variables));
  return variables;
}

Report discover(const Grammar& grammar, TermStore& terms, const DiscoveryOptions& given,
                const Budget& budget, const DiscoveryObserver& observer) {
  RefusalLog refusals;
  DiscoveryOptions options = given;
  options.rewriter = refusals.watch(given.rewriter);

  Report report;
  report.variables = variables_of_report(grammar, options);
  report.shard = options.shard;
  Progress unwatched;
  Workers workers(options.threads, budget,
                  observer.progress != nullptr ? *observer.progress : unwatched);
  Findings findings(terms, options, observer, report);

  try {
    findings.points = sample_points(grammar, terms, options.sampling, budget);
    if (std::optional<ProofOptions> proof = options.proof) {
      proof->searches = options.sampling.sampler != Sampler::Model;
      if (!findings.points.exhaustive) findings.prover.emplace(terms, *proof, workers);
      if (options.widths) findings.survey.emplace(terms, proof->steps, workers);
    }
    bool is_finished = false;
    while (!is_finished) {
      is_finished = Discovery(grammar, terms, options, workers, findings, report).run();
    }
  } catch (const Stopped& stopped) {
    report.stopped = stopped.reason;
  } catch (const std::bad_alloc&) {
    report.stopped = StopReason::MemoryLimit;
  }

  if (!report.stopped) refusals.require_an_answer();
  report.unchecked = refusals.count();
  report.unchecked_example = refusals.example();
  findings.finish();
  return report;
}

}  // namespace rulesmith
