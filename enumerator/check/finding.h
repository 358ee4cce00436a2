#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "enumerator/check/survey/survey_summary.h"
#include "enumerator/prove/claim.h"
#include "enumerator/prove/counterexample.h"
#include "enumerator/runtime/budget.h"
#include "enumerator/runtime/shard.h"

// What rewrite-check reports, on files of rules and on rewriters.

namespace rulesmith {

/// The verdict on a whole rule, which sums up the verdicts on its instances.
enum class RuleVerdict : uint8_t {
  /// Every instance holds: at all widths, indices, sorts and list lengths.
  Proved,
  /// No counterexample was found. The instances that were tried may all be proved.
  Tested,
  Unsound,
  /// No point was found at which the rule applies.
  Vacuous,
  /// The rule has an operator or a sort that Rulesmith lacks.
  Unsupported,
};
std::string_view name_of(RuleVerdict verdict);

/// A new condition: one that makes an unsound rule true, or a weaker one for a sound rule.
struct Repair {
  /// The whole condition. It is in SMT-LIB that Z3 reads if its sorts are fixed, and else in RARE.
  std::string condition{};
  /// The commands that define the operators of `condition` which Z3 lacks.
  std::vector<std::string> definitions{};
  /// The rule with that condition, in the language of its file.
  std::string rule{};
  /// Whether that rule is proved, and not just tested.
  bool is_proved = false;
  /// Whether it is known that no weaker condition over the same parameters makes the rule true.
  bool is_weakest = false;

  std::string_view status() const {
    return name_of(is_proved ? RuleVerdict::Proved : RuleVerdict::Tested);
  }
};

/// A counterexample in the words of the rule's own language.
struct NativeCounterexample {
  /// The rule as it is written.
  std::string rule{};
  /// The name and the value of each variable.
  std::vector<std::pair<std::string, std::string>> values{};
  /// Empty if they are not known, or if the right side is undefined.
  std::string lhs_value{};
  std::string rhs_value{};
  /// Whether the fault is that the right side traps, where the left is undefined but does not.
  bool is_left_undefined = false;
};

/// What is known of one rule, or of one kind of fault in a rewriter.
struct Finding {
  std::string name;
  std::string file;
  size_t line = 0;
  RuleVerdict verdict = RuleVerdict::Tested;
  /// A hash of what was checked, which does not depend on the rule's position or name.
  std::string id{};
  /// The instance that fails, or else the rule as it is written.
  std::string lhs{};
  std::string rhs{};
  std::string condition{};
  /// The commands that define the operators of a failing instance which Z3 lacks.
  std::vector<std::string> definitions{};
  /// For a fault of a rewriter: the term as the rewriter received it, if `lhs` spells that term in
  /// another way.
  std::string term{};
  /// A note for people, such as what the rule was tested on, or why it could not be tested.
  std::string detail{};
  std::optional<Counterexample> counterexample{};
  /// For an unsound rule with the operators of a semantics: the counterexample once more, the case
  /// that it refutes, and whether no point was found at which both sides are defined and differ.
  std::optional<NativeCounterexample> native{};
  size_t refuted_case = 0;
  bool is_only_undefined = false;
  /// For a sound rule: the types to which it applies too, and which were not checked.
  std::string leaves_out{};
  /// For a vacuous rule: whether some point may meet its condition, though none was found.
  bool may_apply = false;
  /// For a rule with several instances: the descriptions of the proved and of the tested instances.
  std::vector<std::string> proved_on{};
  std::vector<std::string> tested_on{};
  /// For a proved rule: how it was proved, as in "the automaton over bits, for every width".
  std::string argument{};
  /// For a proved rule: whether it has the sort `?Seq`, and the proof covers only strings.
  bool is_for_strings_only = false;
  /// For a tested rule: what no proof covers, as in "the other widths".
  std::string open{};
  /// For a tested rule: whether one of the instances that were tried is not proved.
  bool has_undecided_instance = false;
  /// For a fault of a rewriter: the name of the pattern rule at fault, if it is known.
  std::string rule{};
  /// For a fault that a survey found: an SMT-LIB script that shows it.
  std::string script{};
  bool is_cached = false;
  bool in_baseline = false;
  std::optional<Repair> repair{};
  /// Whether a search for `repair` has run to its end.
  bool was_repair_sought = false;
};

enum class LintKind : uint8_t { Loop, Duplicate, Hidden, Commutation };
std::string_view name_of(LintKind kind);

/// Something that `--lint` finds in a set of rules.
struct LintRemark {
  struct Rule {
    std::string name;
    std::string file;
    size_t line;
  };

  LintKind kind;
  /// The rules of a loop, in order. Otherwise the rule at fault is the last.
  std::vector<Rule> rules{};
  /// A term that shows it, in the language of the rules.
  std::string example{};
  /// For a loop: whether the term grows without end, and does not come back.
  bool grows = false;
  bool in_baseline = false;
};

/// How a rewriter did on a grammar. The counts of terms cover the sizes that were finished.
/// `faults` also covers an unfinished size.
struct GrammarSummary {
  /// The size at which the check was stopped, and how many of its terms were done by then.
  struct Unfinished {
    uint32_t size = 0;
    uint64_t terms = 0;
  };

  std::string file;
  /// The last size that was finished.
  std::optional<uint32_t> max_size{};
  uint64_t terms = 0;     // The number of terms of the start symbol.
  uint64_t subterms = 0;  // The number of terms of all other non-terminals.
  size_t points = 0;
  bool exhaustive = false;
  /// The terms that the rewriter refused, and the first one with its answer.
  uint64_t refused = 0;
  std::string refused_example{};
  /// The terms whose answer has an operator that Rulesmith does not know, and the first such term
  /// with its answer.
  uint64_t unreadable = 0;
  std::string unreadable_example{};
  size_t faults = 0;
  std::optional<Unfinished> unfinished{};

  uint64_t unchecked() const { return refused + unreadable; }
};

struct CheckReport {
  /// How many rules, start terms of grammars, or terms of a survey, were checked.
  uint64_t checked = 0;
  std::vector<Finding> findings;
  std::vector<GrammarSummary> grammars;
  std::optional<SurveySummary> survey;
  /// Set once `--lint` has run.
  std::optional<std::vector<LintRemark>> lint;
  std::optional<StopReason> stopped;
  /// The rules that have no verdict because the run was stopped.
  uint64_t unfinished_rules = 0;
  std::optional<Shard> shard;

  /// The number of terms on which a rewriter could not be checked.
  uint64_t unchecked() const;
  /// Why rules are unsupported, and how many for each cause. The most frequent cause is first.
  std::vector<std::pair<std::string, size_t>> unsupported_causes() const;
};

/// Makes `finding` unsound, with the claim and a shrunk form of `point`, which refutes it. Returns
/// that form.
Point record_fault(TermStore& terms, const Claim& claim, Point point, Finding& finding);

/// As `record_fault`, for a claim whose left side a rewriter has made into its right side.
void record_wrong_rewrite(TermStore& terms, const Claim& claim, Point point, Finding& finding);

/// 16 hexadecimal digits that are the same in every version.
std::string stable_hash(std::string_view text);

}  // namespace rulesmith
