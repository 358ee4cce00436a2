#include "solver/rewriter/trace/derivation.h"

#include <algorithm>
#include <cassert>
#include <iterator>

#include <absl/container/flat_hash_set.h>

namespace rulesmith {
namespace {

RewriteStep at_depth(RewriteStep step, uint32_t depth) {
  step.depth = depth;
  return step;
}

bool only_reorders_operands(const RewriteStep& step) {
  const TermStore& terms = step.terms;
  return terms.head(step.before) == terms.head(step.after) &&
         info(terms.op(step.before)).is(kCommutative) &&
         std::ranges::is_permutation(terms.arguments(step.before), terms.arguments(step.after));
}

}  // namespace

Tracer Derivation::recorder() {
  return [this](const RewriteStep& step) { steps_.push_back(step); };
}

void Derivation::limit_inner_steps(size_t first, size_t end) {
  assert(first <= end && end <= steps_.size());
  inner_steps_.emplace(steps_.size(), Range{first, end});
}

void Derivation::link(TermId term, TermId next, size_t first, uint32_t depth) {
  assert(first <= steps_.size());
  links_.insert_or_assign(term, Link{next, {first, steps_.size()}, depth});
}

void Derivation::replay(TermId root, const Tracer& tracer) const {
  struct Visit {
    TermId term;
    bool has_seen_arguments;
  };
  absl::flat_hash_set<TermId> entered;
  std::vector<Visit> stack{{root, false}};
  while (!stack.empty()) {
    const Visit visit = stack.back();
    stack.pop_back();
    const auto link = links_.find(visit.term);
    if (link == links_.end()) continue;

    if (visit.has_seen_arguments) {
      replay_link(link->second, tracer);
      stack.push_back({link->second.next, false});
    } else if (entered.insert(visit.term).second) {
      stack.push_back({visit.term, true});
      const Terms arguments = terms_.arguments(visit.term);
      for (size_t i = arguments.size(); i > 0; --i) stack.push_back({arguments[i - 1], false});
    }
  }
}

void Derivation::replay_link(const Link& link, const Tracer& tracer) const {
  size_t first_deeper = link.steps.first;
  for (size_t number = link.steps.first; number < link.steps.end; ++number) {
    const RewriteStep& step = steps_[number];
    if (step.depth > link.depth) continue;

    const auto limited = inner_steps_.find(number);
    const Range range =
        limited != inner_steps_.end() ? limited->second : Range{first_deeper, number};
    const auto deeper = std::span(steps_).subspan(range.first, range.end - range.first);
    std::vector<RewriteStep> inner;
    if (step.rule == nullptr) inner = steps_that_built(step.after, deeper);
    for (; !inner.empty(); inner.pop_back()) tracer(at_depth(inner.back(), 1));
    tracer(at_depth(step, 0));
    first_deeper = number + 1;
  }
}

/// Those of `steps` that made a subterm of `result`, or of a term that such a step then rewrote.
/// The last comes first.
std::vector<RewriteStep> Derivation::steps_that_built(TermId result,
                                                      std::span<const RewriteStep> steps) const {
  std::vector<RewriteStep> found;
  absl::flat_hash_set<TermId> unexplained;
  const auto add_subterms = [&](TermId root) {
    // A step builds only the top of its result. Going all the way down would take quadratic time.
    constexpr size_t kMostVisited = 200;
    std::vector<TermId> queue{root};
    for (size_t next = 0; next < std::min(queue.size(), kMostVisited); ++next) {
      if (!unexplained.insert(queue[next]).second) continue;
      std::ranges::copy(terms_.arguments(queue[next]), std::back_inserter(queue));
    }
  };
  if (!steps.empty()) add_subterms(result);

  while (!steps.empty()) {
    const RewriteStep& step = steps.back();
    steps = steps.first(steps.size() - 1);
    const auto is_inside_step = [&] { return !steps.empty() && steps.back().depth > step.depth; };
    // The steps inside a pattern rule only decide its condition.
    while (step.rule != nullptr && is_inside_step()) steps = steps.first(steps.size() - 1);
    if (!unexplained.contains(step.after)) continue;

    // A step often just passes on the result of the last step inside it, which then counts too.
    const bool is_passed_on = is_inside_step() && steps.back().after == step.after;
    if (!is_passed_on) unexplained.erase(step.after);
    add_subterms(step.before);
    const bool is_new = std::ranges::count(found, step.before, &RewriteStep::before) == 0;
    if (is_new && !only_reorders_operands(step)) found.push_back(step);
  }
  return found;
}

}  // namespace rulesmith
