#include "enumerator/check/lint/loop_search.h"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "enumerator/check/lint/examples.h"

// A rewriter loops if rewriting a term comes to depend on rewriting that same term. Not every step
// of a loop can make the term smaller, so the search starts only from the rules that do not.

namespace rulesmith::lint {
namespace {

/// The rewriting of one example.
class Rewriting {
 public:
  Rewriting(const RuleTable& table, const Example& example) : table_(table), example_(example) {}

  std::optional<Loop> run() {
    normal_form(example_.term);
    return std::move(loop_);
  }

 private:
  /// Rules that are waiting for so many others are taken to grow without end. Constants of the
  /// examples are small, so a rule that counts one down ends sooner.
  static constexpr size_t kMostPending = 100;
  static constexpr size_t kMostSteps = 1000;
  static constexpr size_t kLargestTerm = 3000;

  /// A term whose rewriting waits for that of a rule's result.
  struct Pending {
    Pattern term;
    size_t step;  // Its position in `steps_`.
  };

  /// Nothing once the rewriting is given up, with or without a loop.
  std::optional<Pattern> normal_form(Pattern term) {
    for (Pattern& child : term.children) {
      std::optional<Pattern> normal = normal_form(std::move(child));
      if (!normal) return std::nullopt;
      child = std::move(*normal);
    }
    const auto earlier = std::ranges::find(pending_, term, &Pending::term);
    if (earlier != pending_.end()) return give_up(*earlier, /*grows=*/false);

    std::optional<Step> step = table_.first_step(term, example_.unknowns);
    if (!step) return term;
    if (pending_.size() == kMostPending)
      return has_grown() ? give_up(pending_[kMostPending / 2], true) : std::nullopt;
    if (steps_.size() == kMostSteps || size_of(step->result) > kLargestTerm) return std::nullopt;
    pending_.push_back({std::move(term), steps_.size()});
    steps_.push_back(step->entry->stated);
    std::optional<Pattern> result = normal_form(std::move(step->result));
    pending_.pop_back();
    return result;
  }

  /// Terms that stay small differ only in their constants, which may come to an end.
  bool has_grown() const {
    constexpr size_t kLeastGrowth = 10;
    const bool has_wrapped = std::ranges::any_of(example_.unknowns, [](const Parameter& unknown) {
      return unknown.is_constant && unknown.sort.sort.is(SortKind::BitVec);
    });
    return !has_wrapped ||
           size_of(pending_.back().term) > size_of(pending_[kMostPending / 2].term) + kLeastGrowth;
  }

  std::optional<Pattern> give_up(const Pending& first, bool grows) {
    const Pattern& shown = grows ? example_.term : first.term;
    loop_ = {spell_example(table_, shown, example_.unknowns), {}, grows};
    for (const StatedRule* rule : std::span(steps_).subspan(first.step)) {
      if (std::ranges::count(loop_->rules, rule) == 0) loop_->rules.push_back(rule);
    }
    return std::nullopt;
  }

  const RuleTable& table_;
  const Example& example_;
  std::vector<Pending> pending_;
  std::vector<const StatedRule*> steps_;
  std::optional<Loop> loop_;
};

/// The size of `part`, with a computed constant as one symbol.
size_t built_size(const RuleTable& table, const RewriteRule& rule, const Pattern& part) {
  size_t size = 1;
  if (table.is_computed(rule.parameters, part)) return size;
  for (const Pattern& child : part.children) size += built_size(table, rule, child);
  return size;
}

/// Whether every instance of the right side is smaller than that of the left.
bool shrinks(const RuleTable& table, const RewriteRule& rule) {
  std::vector<int> surplus(rule.parameters.size());
  const auto count = [&](const Pattern& side, int sign) {
    side.for_each([&](const Pattern& part) {
      if (part.is(Pattern::Kind::Parameter) && !rule.parameters[part.parameter].is_constant)
        surplus[part.parameter] += sign;
    });
  };
  count(rule.lhs, -1);
  count(rule.rhs, 1);
  return built_size(table, rule, rule.rhs) < built_size(table, rule, rule.lhs) &&
         std::ranges::all_of(surplus, [](int extra) { return extra <= 0; });
}

}  // namespace

std::vector<Loop> loops_from(const RuleTable& table, const Entry& entry, uint64_t seed) {
  constexpr size_t kPlainExamples = 8;
  constexpr size_t kMostFeedingExamples = 64;
  std::vector<Loop> loops;
  if (shrinks(table, entry.rule())) return loops;

  std::vector<Pattern> tried;
  const auto rewrite = [&](const std::optional<Example>& example) {
    if (!example || std::ranges::count(tried, example->term) > 0) return;
    tried.push_back(example->term);
    if (std::optional<Loop> loop = Rewriting(table, *example).run())
      loops.push_back(std::move(*loop));
  };
  ExampleSource source(table, entry, seed);
  for (size_t i = 0; i < kPlainExamples; ++i) rewrite(source.draw());
  if (tried.empty() || !loops.empty()) return loops;

  entry.rule().rhs.for_each([&](const Pattern& part) {
    for (const Entry* next : table.candidates(part)) {
      if (tried.size() < kMostFeedingExamples && !shrinks(table, next->rule()))
        rewrite(source.draw_feeding(part, *next));
    }
  });
  return loops;
}

}  // namespace rulesmith::lint
