#include "solver/rewriter/user_rules.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "solver/rewriter/engine/term_order.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"

// A user's rules on top of another rewriter. Nothing is known of such rules, so they are applied
// until none matches, and a loop among them is found and reported.

namespace rulesmith {
namespace {

/// Whether two terms differ only in the order of commutative operands, within `depth` levels.
bool is_reordering(const TermStore& terms, TermId a, TermId b, int depth) {
  if (a == b) return true;
  if (depth == 0 || terms.head(a) != terms.head(b)) return false;
  const auto is_alike = [&](TermId left, TermId right) {
    return is_reordering(terms, left, right, depth - 1);
  };
  const Terms first = terms.arguments(a);
  const Terms second = terms.arguments(b);
  return info(terms.op(a)).is(kCommutative) ? std::ranges::is_permutation(first, second, is_alike)
                                            : std::ranges::equal(first, second, is_alike);
}

/// Takes turns between the rules and the base rewriter, and remembers the results.
class RuleFixpoint {
 public:
  RuleFixpoint(TermStore& terms, const RuleSet& rules, Rewriter& base)
      : terms_(terms), rules_(rules), base_(base) {}

  /// From now on, tells `tracer` of each rule that is applied.
  void trace_rules(Tracer tracer) { tracer_ = std::move(tracer); }
  /// The same, and has the base rewriter explain its turns too.
  void trace_all(Tracer tracer) {
    trace_rules(std::move(tracer));
    explains_base_ = true;
  }

  /// Throws RewriteLoop.
  TermId rewrite(TermId root) {
    absl::flat_hash_set<TermId> in_progress;
    size_t pending_rules = 0;
    std::vector<Task> stack{{root}};
    while (!stack.empty()) {
      Task& task = stack.back();
      if (task.next != kNoTerm) {
        results_.emplace(task.term, results_.at(task.next));
        in_progress.erase(task.term);
        if (task.rule != nullptr) --pending_rules;
        stack.pop_back();
      } else if (results_.contains(task.term)) {
        stack.pop_back();
      } else if (!task.has_pushed_arguments) {
        task.has_pushed_arguments = true;
        for (const TermId argument : terms_.arguments(task.term)) stack.push_back({argument});
      } else if (in_progress.contains(task.term)) {
        throw_cycle(task.term, stack);
      } else if (apply_rule(task) || apply_base(task)) {
        in_progress.insert(task.term);
        if (task.rule != nullptr) ++pending_rules;
        if (pending_rules > kMostPendingRules) {
          throw_loop(root, std::span(stack).last(kMostPendingRules / 2), "grows without end");
        }
        stack.push_back({task.next});
      } else {
        results_.emplace(task.term, task.term);
      }
    }
    return results_.at(root);
  }

 private:
  /// Rules that only ever make a term larger never come back to one, so a limit has to stop them.
  static constexpr size_t kMostPendingRules = 2000;
  /// How far below its root a step is searched for a change. Rules are seldom deeper.
  static constexpr int kDeepestReordering = 4;

  /// A term on the stack. Once it has taken a step, it waits for the result of `next`.
  struct Task {
    TermId term;
    bool has_pushed_arguments = false;
    TermId next = kNoTerm;
    const RewriteRule* rule = nullptr;  // The rule that gave `next`, if one did.
  };

  /// Tries the rules at the root of the task's term, with its arguments as they are written.
  bool apply_rule(Task& task) {
    const auto simplify = [&](Operator head, Terms arguments) {
      return condition_rewriter_->rewrite(terms_.make(head, arguments));
    };
    return rules_.find({terms_, simplify}, task.term, [&](const Match& match) {
      const TermId result = match.result(terms_.maker());
      if (result == kNoTerm || !is_progress(match, result)) return false;
      if (tracer_) tracer_({terms_, match.rule.name, &match.rule, task.term, result});
      task.next = result;
      task.rule = &match.rule;
      last_rule_ = &match.rule;
      return true;
    });
  }

  /// Replaces the arguments by their results. If they are those already, asks the base rewriter.
  bool apply_base(Task& task) {
    const Terms given = terms_.arguments(task.term);
    TermList rewritten;
    for (const TermId argument : given) rewritten.push_back(results_.at(argument));
    if (!std::ranges::equal(rewritten, given)) {
      task.next = terms_.make(terms_.head(task.term), rewritten);
      return true;
    }

    const TermId normal = base_.rewrite(task.term);
    if (normal == task.term) return false;
    if (explains_base_) base_.explain(task.term, tracer_);
    task.next = normal;
    return true;
  }

  /// A step that changes nothing, or that the base rewriter would just take back, is no progress.
  bool is_progress(const Match& match, TermId result) {
    if (result == match.term) return false;
    // A rule that reduces a constant also matches where the constant is reduced already. All that
    // it does there is to put the operands in the order of its right side.
    if (!match.is_ordered && rule_has_constants(match.rule) &&
        is_reordering(terms_, match.term, result, kDeepestReordering)) {
      return false;
    }
    if (!match.is_ordered) return base_.rewrite(result) != match.term;
    const TermId before = base_.rewrite(match.term);
    const TermId after = base_.rewrite(result);
    return order_.less(after, before);
  }

  /// `term` has come up again while an earlier task for it waits on `stack`.
  [[noreturn]] void throw_cycle(TermId term, std::span<const Task> stack) const {
    const auto first = std::ranges::find_if(
        stack, [&](const Task& task) { return task.term == term && task.next != kNoTerm; });
    throw_loop(term, {first, stack.end()}, "comes back to itself");
  }

  [[noreturn]] void throw_loop(TermId term, std::span<const Task> tasks,
                               std::string_view what_happens) const {
    std::vector<const RewriteRule*> rules;
    for (const Task& task : tasks) {
      const bool is_new = task.rule != nullptr && std::ranges::count(rules, task.rule) == 0;
      if (is_new) rules.push_back(task.rule);
    }
    // A rule that applied inside the term has left the stack when the base rewriter closes the
    // loop.
    assert(last_rule_ != nullptr);
    if (rules.empty()) rules.push_back(last_rule_);

    std::string message = fmt::format("the rules loop: {} {} by",
                                      shortened(to_shared_smtlib(terms_, term)), what_happens);
    std::vector<std::string> names;
    for (const RewriteRule* rule : rules) {
      message += "\n  " + rule->label();
      names.push_back(rule->name);
    }
    throw RewriteLoop(message, std::move(names));
  }

  TermStore& terms_;
  const RuleSet& rules_;
  Rewriter& base_;
  std::unique_ptr<Rewriter> condition_rewriter_ = make_std_rewriter(terms_);
  TermOrder order_{terms_};
  TermMap<TermId> results_;
  Tracer tracer_;
  bool explains_base_ = false;
  const RewriteRule* last_rule_ = nullptr;
};

class RuleRewriter final : public Rewriter {
 public:
  RuleRewriter(TermStore& terms, std::unique_ptr<Rewriter> base,
               std::shared_ptr<const RuleSet> rules)
      : terms_(terms),
        rules_(std::move(rules)),
        base_(std::move(base)),
        none_(base_->traits().is_slow ? make_none_rewriter(terms) : nullptr),
        fixpoint_(terms, *rules_, partner()) {}

  TermId rewrite(TermId term) override {
    rewrite_all({&term, 1});
    return term;
  }

  void rewrite_all(std::span<TermId> batch) override {
    if (none_) base_->rewrite_all(batch);
    for (TermId& term : batch) term = fixpoint_.rewrite(term);
  }

  Traits traits() const override {
    Traits traits = base_->traits();
    traits.is_bottom_up = false;
    traits.ignores_operand_order = false;
    traits.nanoseconds += 1000;
    return traits;
  }

  void report_to(const StepListeners& listeners) override {
    fixpoint_.trace_rules(listeners.tracer);
    partner().report_to(listeners);
  }

  void explain(TermId term, const Tracer& tracer) override {
    if (!traits().can_trace) return;
    RuleFixpoint fresh(terms_, *rules_, partner());
    fresh.trace_all(tracer);
    fresh.rewrite(term);
  }

 private:
  /// The rewriter that the rules take turns with.
  Rewriter& partner() const { return none_ ? *none_ : *base_; }

  TermStore& terms_;
  std::shared_ptr<const RuleSet> rules_;
  std::unique_ptr<Rewriter> base_;
  /// Set if the base rewriter is too slow to take turns. It then goes first, once for each batch.
  std::unique_ptr<Rewriter> none_;
  RuleFixpoint fixpoint_;
};

}  // namespace

RewriterFactory with_rules(RewriterFactory base, std::shared_ptr<const RuleSet> rules) {
  if (!rules || rules->empty()) return base;
  return [base = std::move(base), rules = std::move(rules)](TermStore& terms) {
    return std::make_unique<RuleRewriter>(terms, base(terms), rules);
  };
}

}  // namespace rulesmith
