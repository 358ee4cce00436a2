#include "enumerator/check/failure_policy.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include <fmt/format.h>

namespace rulesmith {
namespace {

/// In the order of Shortfall.
constexpr auto kShortfallWords = std::to_array<std::string_view>(
    {"unsound", "vacuous", "unsupported", "undecided", "tested", "lint"});

}  // namespace

std::optional<Shortfall> find_shortfall(std::string_view word) {
  const auto* found = std::ranges::find(kShortfallWords, word);
  if (found == kShortfallWords.end()) return std::nullopt;
  return static_cast<Shortfall>(found - kShortfallWords.begin());
}

std::string shortfall_words() { return fmt::format("{}", fmt::join(kShortfallWords, ", ")); }

FailurePolicy::FailurePolicy(std::initializer_list<Shortfall> shortfalls) {
  for (const Shortfall shortfall : shortfalls) add(shortfall);
}

FailurePolicy FailurePolicy::strict() {
  return {Shortfall::Unsound, Shortfall::Vacuous, Shortfall::Unsupported, Shortfall::Tested,
          Shortfall::Lint};
}

bool FailurePolicy::fails(const Finding& finding) const {
  if (finding.in_baseline) return false;
  switch (finding.verdict) {
    case RuleVerdict::Proved: return false;
    case RuleVerdict::Tested:
      return has(Shortfall::Tested) ||
             (has(Shortfall::Undecided) && finding.has_undecided_instance);
    case RuleVerdict::Unsound: return has(Shortfall::Unsound);
    case RuleVerdict::Vacuous: return has(Shortfall::Vacuous);
    case RuleVerdict::Unsupported: return has(Shortfall::Unsupported);
  }
  std::abort();
}

bool FailurePolicy::fails(const GrammarSummary& grammar) const {
  if (!grammar.max_size) return false;
  return (has(Shortfall::Unsupported) && grammar.unchecked() > 0) ||
         (has(Shortfall::Tested) && !grammar.exhaustive);
}

bool FailurePolicy::fails(const SurveySummary& survey) const {
  return (has(Shortfall::Unsupported) && survey.unchecked() > 0) || has(Shortfall::Tested);
}

bool FailurePolicy::fails(const CheckReport& report) const {
  const auto is_failure = [this](const auto& each) { return fails(each); };
  return std::ranges::any_of(report.findings, is_failure) ||
         std::ranges::any_of(report.grammars, is_failure) ||
         (report.lint && std::ranges::any_of(*report.lint, is_failure)) ||
         (report.survey && fails(*report.survey));
}

}  // namespace rulesmith
