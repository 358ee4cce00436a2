#include "enumerator/improve/list_maker.h"

#include <new>
#include <utility>

#include "enumerator/improve/to_do_list.h"
#include "solver/rewriter/user_rules.h"

namespace rulesmith::improve {

ListMaker::ListMaker(TermStore& terms, Terms variables, const ImprovingOptions& options,
                     Workers& workers)
    : run_terms_(terms),
      options_(options),
      budget_(workers.budget()),
      terms_(terms),
      rewriter_(with_rules(refusals_.watch(options.discovery.rewriter), options.discovery.rules)),
      appraiser_(terms_, rewriter_, options.costs, budget_),
      judge_(appraiser_, variables, options, workers) {}

Selected ListMaker::select(std::vector<Candidate> candidates) {
  return select_rules(std::move(candidates), appraiser_, judge_, options_.discovery.known.get(),
                      budget_);
}

void ListMaker::publish(const std::vector<Rule>& rules, Report& report) {
  std::vector<Rule> shown;
  shown.reserve(rules.size());
  for (const Rule& rule : rules) shown.push_back(copy_rule(terms_, rule, run_terms_));
  if (options_.discovery.is_hidden) std::erase_if(shown, options_.discovery.is_hidden);
  report.rules = as_to_do_list(run_terms_, std::move(shown));
  report.omits_specific_rules = judge_.has_met_specific_rule();
  report.unchecked = refusals_.count();
  report.unchecked_example = refusals_.example();
}

void run_within_limits(const ImprovingOptions& options, const Budget& budget,
                       const ListObserver& observer, Report& report,
                       absl::FunctionRef<void(Workers&)> search) {
  Progress unwatched;
  Workers workers(options.discovery.threads, budget,
                  observer.progress != nullptr ? *observer.progress : unwatched);
  try {
    search(workers);
  } catch (const Stopped& stopped) {
    report.stopped = stopped.reason;
  } catch (const std::bad_alloc&) {
    report.stopped = StopReason::MemoryLimit;
  }
}

}  // namespace rulesmith::improve
