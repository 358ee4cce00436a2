#include "enumerator/check/finding.h"

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <utility>

#include <fmt/core.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "enumerator/prove/search/shrink.h"
#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

namespace rulesmith {

std::string_view name_of(RuleVerdict verdict) {
  constexpr std::array kNames{"proved", "tested", "unsound", "vacuous", "unsupported"};
  return kNames[static_cast<size_t>(verdict)];
}

std::string_view name_of(LintKind kind) {
  constexpr std::array kNames{"loop", "duplicate", "hidden", "missing-commuted"};
  return kNames[static_cast<size_t>(kind)];
}

uint64_t CheckReport::unchecked() const {
  uint64_t count = survey ? survey->unchecked() : 0;
  for (const GrammarSummary& grammar : grammars) count += grammar.unchecked();
  return count;
}

std::vector<std::pair<std::string, size_t>> CheckReport::unsupported_causes() const {
  std::map<std::string, size_t> counts;
  for (const Finding& finding : findings) {
    if (finding.verdict == RuleVerdict::Unsupported) ++counts[finding.detail];
  }
  std::vector<std::pair<std::string, size_t>> causes(counts.begin(), counts.end());
  std::ranges::stable_sort(causes, std::greater(), [](const auto& cause) { return cause.second; });
  return causes;
}

Point record_fault(TermStore& terms, const Claim& claim, Point point, Finding& finding) {
  ClaimEvaluator evaluator(terms, claim);
  point = shrink(evaluator, std::move(point));
  finding.counterexample = confirm_counterexample(terms, claim, point);

  const TermId lhs = to_portable(terms, claim.lhs);
  const TermId rhs = to_portable(terms, claim.rhs);
  const TermId condition = to_portable(terms, claim.condition);
  finding.verdict = RuleVerdict::Unsound;
  finding.lhs = to_shared_smtlib(terms, lhs);
  finding.rhs = to_shared_smtlib(terms, rhs);
  finding.condition = terms.is_constant(condition) ? "" : to_shared_smtlib(terms, condition);
  finding.definitions = recursive_definitions(terms, std::array{lhs, rhs, condition});
  return point;
}

void record_wrong_rewrite(TermStore& terms, const Claim& claim, Point point, Finding& finding) {
  record_fault(terms, claim, std::move(point), finding);
  std::string sent = to_shared_smtlib(terms, inline_definitions(terms, claim.lhs));
  if (sent != finding.lhs) finding.term = std::move(sent);
}

std::string stable_hash(std::string_view text) {
  return fmt::format("{:016x}", XXH3_64bits(text.data(), text.size()));
}

}  // namespace rulesmith
