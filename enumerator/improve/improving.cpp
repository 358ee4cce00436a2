#include "enumerator/improve/improving.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>
#include <vector>

#include "enumerator/discover/conditions/conditional_discovery.h"
#include "enumerator/improve/list_maker.h"
#include "enumerator/improve/priced_classes.h"
#include "enumerator/improve/shapes.h"
#include "enumerator/terms/classes/normal_form_counter.h"
#include "enumerator/terms/grammar/term_counter.h"
#include "solver/eval/instantiate.h"
#include "solver/term/traversal.h"

// The search in a grammar. After each step, the candidates of all steps so far go through the
// selection again: a new term may be a cheaper leader for an old class, and the chosen rules say
// which of the new terms are not worth building on. Start at `GrammarSearch::grow`.

namespace rulesmith {
namespace improve {
namespace {

/// The most that one size may cost, in nanoseconds of the model of work, if no size is given.
constexpr double kMostDefaultWork = 1.5e10;
constexpr Size kLargestDefaultSize = 20;

/// Whether `term` computes with symbolic constants, which a left side cannot.
bool has_fold(const TermStore& terms, TermId term) {
  bool is_found = false;
  for_each_subterm(terms, term, [&](TermId part) {
    is_found |= !terms.arguments(part).empty() && constness_of(terms, part) == Constness::Symbolic;
  });
  return is_found;
}

class GrammarSearch {
 public:
  GrammarSearch(const Grammar& grammar, TermStore& terms, const ImprovingOptions& options,
                Workers& workers, Report& report)
      : grammar_(grammar),
        options_(options.discovery),
        workers_(workers),
        report_(report),
        maker_(terms, report.variables, options, workers),
        points_(sample_points(grammar, terms, options_.sampling, workers.budget())),
        counter_(grammar),
        classes_(grammar, points_, maker_.appraiser(), maker_.rewriter(), workers) {
    report.points = points_.size();
    report.exhaustive = points_.exhaustive;
    if (options_.measure)
      normal_form_counter_.emplace(grammar, maker_.terms(), maker_.rewriter(), workers);
    if (options_.vocabulary) {
      conditional_options_.rewriter = maker_.rewriter();
      conditional_options_.rules = nullptr;
      conditional_.emplace(grammar, maker_.terms(), conditional_options_, nullptr, workers);
    }
  }

  void run(const ListObserver& observer) {
    for (Size size = 0; size <= options_.max_size.value_or(kLargestDefaultSize); ++size) {
      const std::vector<Goal> goals = goals_for(grammar_, size);
      const double work = expected_work(goals);
      if (!options_.max_size && size > 1 && (work > kMostDefaultWork || is_exhausted())) break;

      workers_.begin_phase(size, work);
      maker_.publish(grow(goals), report_);
      report_.sizes.push_back(
          {size, counter_.advance(), classes_.count(), classes_.bank().size(), report_.rules.size(),
           workers_.budget().elapsed_seconds(),
           normal_form_counter_ ? std::optional(normal_form_counter_->count()) : std::nullopt});
      if (observer.on_list) observer.on_list(report_);
    }
    report_.exhausted = is_exhausted();
    maker_.require_an_answer();
  }

 private:
  bool is_exhausted() const {
    return classes_.bank().exhausted() && (!conditional_ || conditional_->exhausted());
  }

  double expected_work(std::span<const Goal> goals) const {
    // Deriving and proving conditional rules takes many times as long as classifying their sides.
    constexpr double kConditionalOverhead = 30;
    double work = classes_.expected_work(goals);
    if (normal_form_counter_) work += normal_form_counter_->expected_work(goals);
    if (conditional_) work += kConditionalOverhead * conditional_->expected_work(goals);
    return work;
  }

  /// Grows one size, and returns the rules of all sizes so far.
  std::vector<Rule> grow(std::span<const Goal> goals) {
    for (const Goal goal : goals) {
      classes_.grow(goal);
      plain_ = classes_.candidates();
      selected_ = maker_.select(plain_);
      classes_.finish_step(selected_.improved);
      if (normal_form_counter_) normal_form_counter_->grow(goal);
    }
    if (!conditional_) return selected_.rules;

    grow_conditional(goals);
    std::vector<Candidate> all = plain_;
    all.insert(all.end(), conditional_candidates_.begin(), conditional_candidates_.end());
    return maker_.select(std::move(all)).rules;
  }

  /// The search for conditions knows nothing of costs, so each of its rules is tried both ways.
  void grow_conditional(std::span<const Goal> goals) {
    const TermStore& terms = maker_.terms();
    for (const Rule& rule : selected_.rules) {
      const bool is_new = premises_.insert(rule.parts()).second;
      if (is_new && !may_be_instance(terms, rule, options_.vocabulary->constants))
        conditional_->take_plain(rule);
    }

    std::vector<Rule> rules;
    for (Rule& rule : conditional_->grow(goals)) {
      rules.push_back(rule);
      std::swap(rule.lhs, rule.rhs);
      if (!has_fold(terms, rule.lhs) && has_only_variables_of(terms, rule.rhs, rule.lhs))
        rules.push_back(rule);
    }
    for (std::optional<Candidate>& candidate : maker_.appraiser().candidates_for(rules)) {
      if (candidate) conditional_candidates_.push_back(std::move(*candidate));
    }
  }

  const Grammar& grammar_;
  const DiscoveryOptions& options_;
  DiscoveryOptions conditional_options_ = options_;
  Workers& workers_;
  Report& report_;
  ListMaker maker_;
  Points points_;
  TermCounter counter_;
  PricedClasses classes_;
  std::optional<NormalFormCounter> normal_form_counter_;
  std::optional<ConditionalDiscovery> conditional_;

  std::vector<Candidate> plain_;
  Selected selected_;  // From `plain_`.
  std::vector<Candidate> conditional_candidates_;
  absl::flat_hash_set<TermList> premises_;  // The plain rules that `conditional_` has been offered.
};

}  // namespace
}  // namespace improve

Report find_improvements(const Grammar& grammar, TermStore& terms, const ImprovingOptions& options,
                         const Budget& budget, const ListObserver& observer) {
  assert(!options.discovery.shard && !options.discovery.specification);
  Report report;
  report.variables = variables_of_report(grammar, options.discovery);
  improve::run_within_limits(options, budget, observer, report, [&](Workers& workers) {
    improve::GrammarSearch(grammar, terms, options, workers, report).run(observer);
  });
  return report;
}

}  // namespace rulesmith
