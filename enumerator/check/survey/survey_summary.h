#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// What a survey reports besides its faults: how much of the rewriter it has seen.

namespace rulesmith {

/// What stands for the file of a survey's findings, unless a rule is to blame.
constexpr std::string_view kSurveyFile = "survey";

/// One kind of term on which the rewriter crashes, hangs or prints something that is no answer.
struct BreakdownReport {
  std::string name;
  /// What the rewriter did, as in "was killed by signal 11".
  std::string detail;
  /// The smallest such term that was found, and a script that sends it.
  std::string term;
  std::string script;
  uint64_t terms = 0;
};

struct SurveySummary {
  /// The names of what the rewriter takes and does not take. An operator is accepted if it is
  /// accepted on any sort.
  std::vector<std::string> accepted_sorts{};
  std::vector<std::string> refused_sorts{};
  std::vector<std::string> accepted_operators{};
  std::vector<std::string> refused_operators{};
  /// Operators beyond SMT-LIB to which the rewriter gives another meaning. They are left out.
  std::vector<std::string> differing_operators{};

  /// The ways to put one accepted operator directly under another, and those that were checked.
  uint64_t pairs = 0;
  uint64_t pairs_covered = 0;
  /// The terms of the systematic part, and how many of them are done.
  uint64_t planned_terms = 0;
  uint64_t systematic_terms = 0;
  uint64_t random_terms = 0;

  /// The terms that were compared with the rewriter's answers.
  uint64_t checked = 0;
  /// The terms that had no value to compare at any point, mostly since they divide by zero.
  uint64_t undefined = 0;
  /// As in GrammarSummary.
  uint64_t refused = 0;
  std::string refused_example{};
  uint64_t unreadable = 0;
  std::string unreadable_example{};
  /// The terms on which the rewriter broke down, or that were not sent since it would have.
  uint64_t broken = 0;
  /// The terms with a wrong answer or a breakdown that a new process did not repeat.
  uint64_t unconfirmed = 0;

  size_t faults = 0;
  std::vector<BreakdownReport> breakdowns{};

  uint64_t unchecked() const { return refused + unreadable + broken + unconfirmed; }
  bool is_plan_finished() const { return checked > 0 && systematic_terms == planned_terms; }
};

}  // namespace rulesmith
