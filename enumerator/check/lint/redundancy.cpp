#include "enumerator/check/lint/redundancy.h"

#include <algorithm>
#include <array>
#include <optional>

#include "enumerator/check/rule_check.h"
#include "solver/formats/semantics/lowering.h"

namespace rulesmith::lint {
namespace {

/// Whether the guard of `rule` is proved to imply `conclusion`, which has the same parameters.
bool guard_implies(const RuleTable& table, const RewriteRule& rule, const Pattern& conclusion,
                   const Budget& budget) {
  const Pattern premise = rule.condition.value_or(Pattern::constant(true));
  const auto is_given = [&](const Pattern& conjunct) {
    return std::ranges::count(conjuncts_in(premise), conjunct) > 0;
  };
  if (std::ranges::all_of(conjuncts_in(conclusion), is_given)) return true;
  if (const std::optional<bool> truth = table.truth_of(conclusion, rule.parameters)) return *truth;

  Lowering lowering(table.semantics(), rule.parameters);
  const auto holds = [&](const Pattern& formula) {
    const Meaning meaning = lowering.lower(formula);
    return conjunction(std::array{meaning.is_safe, meaning.is_defined, meaning.value});
  };
  // The left side is there for its sorts.
  const Pattern lhs = lowering.lower(rule.lhs).value;
  RewriteRule claim{.name = "",
                    .condition = holds(premise),
                    .lhs = Pattern::apply(Op::Equal, {lhs, lhs}),
                    .rhs = holds(conclusion)};
  claim.parameters.assign(lowering.parameters().begin(), lowering.parameters().end());
  return check_rule(claim, {.steps = 200'000, .points = 0}, budget).verdict == RuleVerdict::Proved;
}

/// How `general` covers `special`.
enum class Cover : uint8_t { Not, WithOtherResult, WithSameResult };

Cover cover_of(const RuleTable& table, const Entry& general, const Entry& special,
               const Budget& budget) {
  const RewriteRule& rule = special.rule();
  Cover cover = Cover::Not;
  for (const Fit& fit : table.fits(general, rule.lhs, rule.parameters)) {
    const std::optional<Pattern> guard = RuleTable::guard_under(general, fit);
    if (!guard || !guard_implies(table, rule, *guard, budget)) continue;
    if (RuleTable::under(fit, general.rule().rhs) == rule.rhs) return Cover::WithSameResult;
    cover = Cover::WithOtherResult;
  }
  return cover;
}

}  // namespace

Redundancy redundancy_of(const RuleTable& table, std::span<const Entry> cases, bool is_saturating,
                         const Budget& budget) {
  Redundancy result;
  if (cases.size() < cases.front().stated->cases.size()) return result;
  for (const Entry& entry : cases) {
    const Entry* taker = nullptr;
    bool is_same = false;
    for (const Entry* earlier : table.candidates(entry.rule().lhs)) {
      if (earlier->stated == entry.stated || is_same) break;
      const Cover cover = cover_of(table, *earlier, entry, budget);
      if (cover == Cover::Not || (is_saturating && cover == Cover::WithOtherResult)) continue;
      is_same = cover == Cover::WithSameResult &&
                cover_of(table, entry, *earlier, budget) == Cover::WithSameResult;
      if (taker == nullptr || is_same) taker = earlier;
    }
    // The types that are not checked may be those for which the later rule is there.
    if (taker == nullptr || taker->stated->leaves_out != entry.stated->leaves_out) return {};
    result.is_duplicate &= is_same;
    if (std::ranges::count(result.earlier, taker->stated) == 0)
      result.earlier.push_back(taker->stated);
  }
  return result;
}

}  // namespace rulesmith::lint
