#include "enumerator/check/lint/lint.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "enumerator/check/lint/commutation.h"
#include "enumerator/check/lint/examples.h"
#include "enumerator/check/lint/loop_search.h"
#include "enumerator/check/lint/redundancy.h"

namespace rulesmith {
namespace {

using lint::Entry;

LintRemark remark_on(LintKind kind, std::span<const StatedRule* const> rules, std::string example) {
  LintRemark remark{.kind = kind, .example = std::move(example)};
  for (const StatedRule* rule : rules) remark.rules.push_back({rule->name, rule->file, rule->line});
  return remark;
}

/// The remarks that start from one rule, whose entries are `cases`. Examples are of its first case.
std::vector<LintRemark> remarks_from(const lint::RuleTable& table, std::span<const Entry> cases,
                                     uint64_t seed, const Budget& budget) {
  const Entry& first = cases.front();
  lint::Redundancy redundancy =
      lint::redundancy_of(table, cases, table.format().is_saturating, budget);
  if (!redundancy.earlier.empty()) {
    redundancy.earlier.push_back(first.stated);
    return {remark_on(redundancy.is_duplicate ? LintKind::Duplicate : LintKind::Hidden,
                      redundancy.earlier,
                      lint::spell_example(table, first.rule().lhs, first.rule().parameters))};
  }

  std::vector<LintRemark> remarks;
  if (!table.format().is_saturating) {
    for (lint::Loop& loop : lint::loops_from(table, first, seed)) {
      remarks.push_back(remark_on(LintKind::Loop, loop.rules, std::move(loop.term)));
      remarks.back().grows = loop.grows;
    }
  }
  if (std::optional<std::string> missed = lint::missed_commutation(table, first, seed, budget))
    remarks.push_back(remark_on(LintKind::Commutation, {&first.stated, 1}, std::move(*missed)));
  return remarks;
}

/// Keeps a loop only if no other one needs just some of its rules, and only once.
void drop_repeated_loops(std::vector<LintRemark>& remarks) {
  using Places = std::set<std::pair<std::string, size_t>>;
  const auto places_of = [](const LintRemark& remark) {
    Places places;
    for (const LintRemark::Rule& rule : remark.rules) places.emplace(rule.file, rule.line);
    return places;
  };
  std::ranges::stable_sort(remarks, {}, [](const LintRemark& remark) {
    return std::pair(remark.kind, remark.kind == LintKind::Loop ? remark.rules.size() : 0);
  });
  std::vector<Places> kept;
  std::erase_if(remarks, [&](const LintRemark& remark) {
    if (remark.kind != LintKind::Loop) return false;
    const Places places = places_of(remark);
    if (std::ranges::any_of(
            kept, [&](const Places& other) { return std::ranges::includes(places, other); }))
      return true;
    kept.push_back(places);
    return false;
  });
}

}  // namespace

std::vector<LintRemark> lint_rules(const LintedRules& set, uint64_t seed, Workers& workers) {
  const lint::RuleTable table(set);
  std::vector<std::span<const Entry>> rules;
  for (std::span<const Entry> rest = table.entries(); !rest.empty();) {
    const auto end = std::ranges::find_if(
        rest, [&](const Entry& entry) { return entry.stated != rest.front().stated; });
    rules.emplace_back(rest.begin(), end);
    rest = {end, rest.end()};
  }

  std::vector<std::vector<LintRemark>> by_rule(rules.size());
  workers.begin_phase(std::nullopt, Workers::kWholePhase);
  workers.run(rules.size(), Workers::kWholePhase, [&](size_t i, unsigned /*worker*/) {
    try {
      by_rule[i] = remarks_from(table, rules[i], seed, workers.budget());
    } catch (const Unsupported&) {
      // The rule, or a term that it leads to, is too large to be lowered.
      return;
    }
  });

  std::vector<LintRemark> remarks;
  for (std::vector<LintRemark>& some : by_rule)
    std::ranges::move(some, std::back_inserter(remarks));
  drop_repeated_loops(remarks);
  return remarks;
}

}  // namespace rulesmith
