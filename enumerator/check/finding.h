#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "enumerator/prove/claim.h"
#include "enumerator/prove/counterexample.h"
#include "enumerator/runtime/budget.h"
#include "enumerator/runtime/shard.h"

// What rewrite-check reports, on files of rules and on rewriters.

namespace rulesmith {

/// It sums up the verdicts on a rule's instances.
enum class RuleVerdict : uint8_t {
  /// The rule has finitely many instances, and all are proved.
  Proved,
  /// No counterexample was found.
  Tested,
  Unsound,
  /// No point was found at which the rule applies.
  Vacuous,
  /// The rule has an operator or a sort that Rulesmith lacks.
  Unsupported,
};
std::string_view name_of(RuleVerdict verdict);

/// What is known of one rule, or of one kind of fault in a rewriter.
struct Finding {
  std::string name;
  std::string file;
  size_t line = 0;
  RuleVerdict verdict = RuleVerdict::Tested;
  /// A hash of what was checked, which does not depend on where it stands or what it is called.
  std::string id{};
  /// The instance that fails, or else the rule as it is written.
  std::string lhs{};
  std::string rhs{};
  std::string condition{};
  /// The commands that define the operators of a failing instance which Z3 lacks.
  std::vector<std::string> definitions{};
  /// For a fault of a rewriter: the term as it got it, if `lhs` spells that in another way.
  std::string term{};
  /// For people: on what it was tested, or why it could not be.
  std::string detail{};
  std::optional<Counterexample> counterexample{};
  /// The instances of a rule that has several.
  std::vector<std::string> proved_on{};
  std::vector<std::string> tested_on{};
  /// For a fault of a rewriter: the rule that made it, if that is known.
  std::string rule{};
  bool is_cached = false;
  bool in_baseline = false;
};

/// How a rewriter did on a grammar. The counts are of the sizes that were finished.
struct GrammarSummary {
  /// The size at which the check was stopped, and how many of its terms were done by then.
  struct Unfinished {
    uint32_t size = 0;
    uint64_t terms = 0;
  };

  std::string file;
  /// The last size that was finished.
  std::optional<uint32_t> max_size{};
  uint64_t terms = 0;     // Of the start symbol,
  uint64_t subterms = 0;  // and of the others.
  size_t points = 0;
  bool exhaustive = false;
  /// The terms that the rewriter refused, and the first one with its answer.
  uint64_t refused = 0;
  std::string refused_example{};
  /// The same for those whose answer has an operator that Rulesmith does not know.
  uint64_t unreadable = 0;
  std::string unreadable_example{};
  size_t faults = 0;
  std::optional<Unfinished> unfinished{};

  uint64_t unchecked() const { return refused + unreadable; }
};

struct CheckReport {
  /// Rules, and the start terms of grammars.
  uint64_t checked = 0;
  std::vector<Finding> findings;
  std::vector<GrammarSummary> grammars;
  std::optional<StopReason> stopped;
  /// The rules that have no verdict because the run was stopped.
  uint64_t unfinished_rules = 0;
  std::optional<Shard> shard;
};

/// Makes `finding` unsound, with the claim and a shrunk form of `point`, which refutes it.
void record_fault(TermStore& terms, const Claim& claim, Point point, Finding& finding);

/// 16 hexadecimal digits that are the same in every version.
std::string stable_hash(std::string_view text);

}  // namespace rulesmith
