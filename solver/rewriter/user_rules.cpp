#include "solver/rewriter/user_rules.h"

#include <algorithm>

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "solver/rewriter/engine/term_order.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"

namespace rulesmith {
namespace {

class RuleRewriter final : public Rewriter {
 public:
  RuleRewriter(TermStore& terms, std::unique_ptr<Rewriter> base,
               std::shared_ptr<const RuleSet> rules)
      : terms_(terms), rules_(std::move(rules)), base_(std::move(base)) {
    if (base_->traits().wants_batches) batched_ = std::exchange(base_, make_none_rewriter(terms));
  }

  TermId rewrite(TermId term) override {
    rewrite_all({&term, 1});
    return term;
  }

  void rewrite_all(std::span<TermId> batch) override {
    if (batched_) batched_->rewrite_all(batch);
    for (TermId& term : batch) term = settle(term);
  }

  void trace_with(const Tracer& tracer) override {
    tracer_ = tracer;
    base_->trace_with(tracer);
  }

  Traits traits() const override {
    Traits traits = (batched_ ? batched_ : base_)->traits();
    traits.is_bottom_up = false;
    traits.nanoseconds += 1000;
    return traits;
  }

 private:
  /// Rules that only ever make a term larger never come back to one, so a limit has to stop them.
  static constexpr size_t kMostPendingRules = 2000;

  struct Task {
    TermId term;
    bool entered = false;
    TermId becomes = kNoTerm;
    const RewriteRule* rule = nullptr;
  };

  TermId settle(TermId root) {
    absl::flat_hash_set<TermId> waiting;
    size_t pending_rules = 0;
    for (std::vector<Task> stack{{root}}; !stack.empty();) {
      Task& task = stack.back();
      if (task.becomes != kNoTerm) {
        results_.emplace(task.term, results_.at(task.becomes));
        waiting.erase(task.term);
        pending_rules -= task.rule != nullptr ? 1 : 0;
        stack.pop_back();
      } else if (results_.contains(task.term)) {
        stack.pop_back();
      } else if (!std::exchange(task.entered, true)) {
        for (const TermId argument : terms_.arguments(task.term)) stack.push_back({argument});
      } else if (!waiting.insert(task.term).second) {
        const auto first = std::ranges::find_if(stack, [&](const Task& other) {
          return other.term == task.term && other.becomes != kNoTerm;
        });
        report_loop(task.term, {first, stack.end()}, "comes back to itself");
      } else if (step(task)) {
        pending_rules += task.rule != nullptr ? 1 : 0;
        if (pending_rules > kMostPendingRules)
          report_loop(root, std::span(stack).last(kMostPendingRules / 2), "grows without end");
        stack.push_back({task.becomes});
      } else {
        results_.emplace(task.term, task.term);
        waiting.erase(task.term);
      }
    }
    return results_.at(root);
  }

  /// Takes one step at the root, if there is one. The arguments are settled.
  bool step(Task& task) {
    const auto decide = [&](Operator head, Terms arguments) {
      return judge_->rewrite(terms_.make(head, arguments));
    };
    const auto apply = [&](const Match& match) {
      const TermId result = match.result(terms_.maker());
      if (result == kNoTerm || !is_progress(match, result)) return false;
      if (tracer_) tracer_({terms_, &match.rule, task.term, result});
      task.becomes = result;
      task.rule = last_rule_ = &match.rule;
      return true;
    };
    if (rules_->find({terms_, decide}, task.term, apply)) return true;
    TermList arguments;
    for (const TermId argument : terms_.arguments(task.term))
      arguments.push_back(results_.at(argument));
    const bool same = std::ranges::equal(arguments, terms_.arguments(task.term));
    const TermId next =
        same ? base_->rewrite(task.term) : terms_.make(terms_.head(task.term), arguments);
    if (next != task.term) task.becomes = next;
    return next != task.term;
  }

  /// A step that the base rewriter would just take back is none.
  bool is_progress(const Match& match, TermId result) {
    if (match.is_ordered) return order_.less(base_->rewrite(result), base_->rewrite(match.term));
    return base_->rewrite(result) != match.term;
  }

  [[noreturn]] void report_loop(TermId term, std::span<const Task> cycle,
                                std::string_view fate) const {
    std::vector<const RewriteRule*> rules;
    for (const Task& task : cycle) {
      if (task.rule != nullptr && std::ranges::count(rules, task.rule) == 0)
        rules.push_back(task.rule);
    }
    // A rule inside the term is done with by the time the base rewriter closes the cycle.
    if (rules.empty()) rules.push_back(last_rule_);

    std::string message =
        fmt::format("the rules loop: {} {} by", shortened(to_shared_smtlib(terms_, term)), fate);
    std::vector<std::string> names;
    for (const RewriteRule* rule : rules) {
      message += "\n  " + rule->label();
      names.push_back(rule->name);
    }
    throw RewriteLoop(message, std::move(names));
  }

  TermStore& terms_;
  std::shared_ptr<const RuleSet> rules_;
  std::unique_ptr<Rewriter> base_;
  std::unique_ptr<Rewriter> batched_;
  std::unique_ptr<Rewriter> judge_ = make_std_rewriter(terms_);  // Of conditions.
  TermOrder order_{terms_};
  TermMap<TermId> results_;
  Tracer tracer_;
  const RewriteRule* last_rule_ = nullptr;
};

}  // namespace

RewriterFactory with_rules(RewriterFactory base, std::shared_ptr<const RuleSet> rules) {
  if (!rules || rules->empty()) return base;
  return [base = std::move(base), rules = std::move(rules)](TermStore& terms) {
    return std::make_unique<RuleRewriter>(terms, base(terms), rules);
  };
}

}  // namespace rulesmith
