#include "solver/rewriter/trace/step_counts.h"

#include "solver/rewriter/builtin_rules.h"

namespace rulesmith {

StepCounts::StepCounts() {
  for (const Rewrite step : all_rewrites()) names_.push_back(name_of(step));
  for (const RewriteRule& rule : builtin_rules()) {
    place_of_rule_.emplace(rule.name, names_.size());
    names_.push_back(rule.name);
  }
  counts_ = std::vector<std::atomic<uint64_t>>(names_.size());
}

std::vector<std::pair<std::string_view, uint64_t>> StepCounts::taken() const {
  std::vector<std::pair<std::string_view, uint64_t>> result;
  for (size_t place = 0; place < names_.size(); ++place) {
    const uint64_t count = counts_[place].load(std::memory_order_relaxed);
    if (count > 0) result.emplace_back(names_[place], count);
  }
  return result;
}

}  // namespace rulesmith
