#include "enumerator/discovery.h"

#include <numeric>

#include "enumerator/classes/evaluation_trie.h"
#include "enumerator/classes/normal_form_counter.h"
#include "enumerator/filters/normal_forms.h"
#include "enumerator/grammar/term_counter.h"
#include "solver/rewriter/user_rules.h"

namespace rulesmith {
namespace {

// The model of time, in nanoseconds, that chooses the default size and drives the progress bar. It
// counts work and reads no clock, so the output is the same on every machine.
constexpr double kClassifyCost = 150;
constexpr double kMatchCost = 250;
constexpr double kDefaultBudget = 2.5e9;
constexpr Size kLargestDefaultSize = 20;

class Discovery {
 public:
  Discovery(const Grammar& grammar, TermStore& terms, const DiscoveryOptions& options,
            const Budget& budget, Progress& progress, Report& report)
      : options_(options),
        report_(report),
        workers_(options.threads, budget, progress),
        points_(sample_points(grammar, terms, options.sampling, budget)),
        counter_(grammar),
        bank_(grammar),
        evaluator_(bank_, terms, points_, workers_),
        trie_(bank_, evaluator_, workers_),
        normal_forms_(bank_, terms, options.rewriter, workers_),
        known_(known_rules(terms)),
        sieve_(bank_, terms, options.filters, known_.get(), workers_) {
    if (options.measure)
      measure_.emplace(grammar, terms, with_rules(options.rewriter, options.rules), workers_);
    report.points = points_.size();
    report.exhaustive = points_.exhaustive;
  }

  void run(absl::FunctionRef<void()> after_step) {
    for (Size size = 0; size <= options_.max_size.value_or(kLargestDefaultSize); ++size) {
      const std::vector<Goal> goals = goals_for(bank_.grammar(), size);
      const double work = expected_work(goals);
      if (!options_.max_size && size > 1 && (work > kDefaultBudget || bank_.exhausted())) break;
      workers_.begin_phase(size, work);
      for (const Goal goal : goals) {
        grow(goal);
        after_step();
        if (measure_) measure_->grow(goal);
      }
      report_.sizes.push_back({size, counter_.advance(), classes_, bank_.size(),
                               report_.rules.size(), workers_.budget().elapsed_seconds(),
                               measure_ ? std::optional(measure_->count()) : std::nullopt});
    }
    report_.exhausted = bank_.exhausted();
  }

 private:
  /// Another process would be too slow to ask at each step of a search.
  std::unique_ptr<KnownRules> known_rules(const TermStore& terms) const {
    if (!options_.known || options_.known->empty()) return nullptr;
    const RewriterFactory base =
        normal_forms_.traits().is_remote ? make_none_rewriter : options_.rewriter;
    return std::make_unique<KnownRules>(bank_, terms, options_.known,
                                        with_rules(base, options_.rules));
  }

  double rewrite_cost() const { return normal_forms_.traits().nanoseconds; }
  double classify_cost(Goal goal) const { return kClassifyCost + evaluator_.cost(goal.symbol); }

  double expected_work(std::span<const Goal> goals) const {
    const std::vector<double> counts = bank_.forecast(goals);
    return std::inner_product(goals.begin(), goals.end(), counts.begin(),
                              measure_ ? measure_->expected_work(goals) : 0.0, std::plus(),
                              [&](Goal goal, double count) {
                                return count * (classify_cost(goal) + rewrite_cost() + kMatchCost);
                              });
  }

  /// Finds the classes and the rules among the terms of one symbol and size.
  void grow(Goal goal) {
    const Step& step = bank_.grow(goal, workers_);
    const auto count = static_cast<double>(step.count());
    trie_.classify(step, count * classify_cost(goal));
    const BigVector<EntryId> twins = normal_forms_.find_twins(step, count * rewrite_cost());
    sieve_.sift(step, twins, count * kMatchCost, [&](TermId larger, TermId smaller) {
      if (options_.is_hidden && options_.is_hidden(larger, smaller)) return;
      report_.rules.push_back(
          {larger, smaller, goal.size, points_.exhaustive ? Status::Proved : Status::Tested});
    });
    // A term with a subterm that is not a leader can only give a rule that follows by congruence.
    bank_.choose_parts(options_.filters.congruence ? bank_.leaders(step) : Entries(twins));
    if (goal.symbol != kStart) return;
    classes_ += static_cast<size_t>(std::ranges::count_if(
        step.parts, [&](EntryId part) { return bank_.leader(part) == part; }));
  }

  const DiscoveryOptions& options_;
  Report& report_;
  Workers workers_;
  Points points_;
  TermCounter counter_;
  Bank bank_;
  BlockEvaluator evaluator_;
  EvaluationTrie trie_;
  NormalForms normal_forms_;
  std::unique_ptr<KnownRules> known_;
  Sieve sieve_;
  std::optional<NormalFormCounter> measure_;
  size_t classes_ = 0;
};

}  // namespace

Report discover(const Grammar& grammar, TermStore& terms, const DiscoveryOptions& options,
                const Budget& budget, const DiscoveryObserver& observer) {
  Report report;
  report.variables = grammar.variables;
  size_t announced = 0;
  const auto announce = [&] {
    const size_t first = std::exchange(announced, report.rules.size());
    if (observer.on_rules && first < announced)
      observer.on_rules(std::span(report.rules).subspan(first));
  };
  Progress unwatched;
  try {
    Discovery(grammar, terms, options, budget,
              observer.progress != nullptr ? *observer.progress : unwatched, report)
        .run(announce);
  } catch (const Stopped& stopped) {
    report.stopped = stopped.reason;
  } catch (const std::bad_alloc&) {
    report.stopped = StopReason::MemoryLimit;
  }
  announce();
  return report;
}

}  // namespace rulesmith
