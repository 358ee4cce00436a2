#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "enumerator/prove/counterexample.h"
#include "enumerator/runtime/budget.h"
#include "enumerator/runtime/shard.h"
#include "enumerator/terms/grammar/grammar.h"
#include "solver/term/transform.h"

// What a run of `discover` has found. The writers in this folder print it.

namespace rulesmith {

enum class Status : uint8_t {
  /// The sides agree on every input.
  Proved,
  /// The sides agree on the sample points.
  Tested,
};

constexpr std::string_view name_of(Status status) {
  return status == Status::Proved ? "proved" : "tested";
}

/// What a proved bit-vector rule does at other widths.
struct Widths {
  enum Scope : uint8_t {
    /// The rule is proved for every width.
    All,
    /// The rule is proved at the widths in `checked`, and refuted at none.
    Checked,
    /// The rule is false at the width `fails_at`, where `counterexample` refutes it.
    Specific,
  };

  Scope scope;
  std::vector<uint32_t> checked{};
  uint32_t fails_at = 0;
  Counterexample counterexample{};
  /// For a rule about floats: the formats that have those widths, one for each.
  std::vector<FloatFormat> formats{};
  /// For a rule that names one rounding mode: those with which it is proved in its own format.
  std::vector<RoundingMode> modes{};

  /// Whether the rule is proved at more than one width, and refuted at none.
  bool has_several() const { return scope == All || (scope == Checked && checked.size() > 1); }
};

struct Merit;

/// Two terms that are equal wherever `condition` holds, and that the rewriter leaves different.
/// Some of their variables may be symbolic constants.
struct Rule {
  TermId lhs;  // Dearer than `rhs` if the rule has `merit`, and otherwise no smaller.
  TermId rhs;
  Size size;
  Status status;
  /// Null unless the rule has been tried at other widths.
  std::shared_ptr<const Widths> widths{};
  /// A formula over variables of `lhs`, or kNoTerm if the rule always holds.
  TermId condition = kNoTerm;
  /// Null unless the rule was sought as one that improves the rewriter's results.
  std::shared_ptr<const Merit> merit{};

  bool is_conditional() const { return condition != kNoTerm; }
  /// The two sides, and then the condition if there is one.
  TermList parts() const {
    return is_conditional() ? TermList{lhs, rhs, condition} : TermList{lhs, rhs};
  }
};

/// A subterm of one of the user's files, and what a rule makes of it. The texts are for display,
/// and long ones are cut.
struct Occurrence {
  std::string file;
  std::string term;
  std::string result;
};

/// What a rule would do to a workload, that is, to some of the user's files.
struct Score {
  int64_t matches = 0;  // The distinct subterms that the rule rewrites.
  int64_t files = 0;    // The files that have such a subterm.
  int64_t saved = 0;    // The net number of distinct subterms that the files would lose.
  /// A few of the matches.
  std::vector<Occurrence> examples{};
};

/// Why a rule is worth adding to the rewriter.
struct Merit {
  /// The cost of what the rewriter makes of the left side, less that of the right side.
  int64_t saves = 0;
  /// The same rule with its operands in another order, at other sorts, or with other literals.
  std::vector<Rule> variants{};
  /// Some terms that the rewriter turns into the left side.
  std::vector<TermId> sources{};
  /// Set if the rule was found in a workload.
  std::optional<Score> score{};
};

/// The totals of a run once a size was done.
struct SizeSummary {
  Size size;
  Integer terms;   // Derivations from the start symbol.
  size_t classes;  // The number of classes among the start terms.
  size_t built;    // Terms of any symbol that had to be looked at.
  size_t rules;
  double seconds;
  /// The number of distinct normal forms of the start terms, if they were counted.
  std::optional<size_t> normal_forms{};
};

/// What `rule` states, as a question for the prover.
inline Claim claim_of(TermStore& terms, const Rule& rule) {
  const Equation sides{rule.lhs, rule.rhs};
  return rule.is_conditional() ? make_claim(terms, sides, rule.condition)
                               : make_claim(terms, sides);
}

/// `rule` with its terms copied into `to`, as by `copy_term`.
inline Rule copy_rule(const TermStore& from, Rule rule, TermStore& to) {
  rule.lhs = copy_term(from, rule.lhs, to);
  rule.rhs = copy_term(from, rule.rhs, to);
  if (rule.is_conditional()) rule.condition = copy_term(from, rule.condition, to);
  if (!rule.merit) return rule;

  Merit merit = *rule.merit;
  for (Rule& variant : merit.variants) variant = copy_rule(from, variant, to);
  for (TermId& source : merit.sources) source = copy_term(from, source, to);
  rule.merit = std::make_shared<Merit>(std::move(merit));
  return rule;
}

struct Report {
  /// The grammar's variables, and then the symbolic constants.
  std::vector<TermId> variables;
  std::vector<SizeSummary> sizes;
  std::vector<Rule> rules;
  size_t points = 0;
  /// Whether the points covered every assignment to the variables.
  bool exhaustive = false;
  /// Whether larger sizes have no more classes and no more rules.
  bool exhausted = false;
  /// Terms that are in no rule since the solver could not tell if they meet the specification.
  size_t undecided_terms = 0;
  /// Whether a list of improving rules lacks some, since they are false at another width.
  bool omits_specific_rules = false;
  /// The terms that the rewriter refused, and the smallest with its answer. Refused terms count as
  /// terms that the rewriter leaves alone.
  size_t unchecked = 0;
  std::string unchecked_example;
  std::optional<StopReason> stopped;
  /// Whether the run was stopped only after the last of `sizes`, while the rules of that size were
  /// tried at other widths. Otherwise a stopped run ended in the next size.
  bool stopped_in_widths = false;
  std::optional<Shard> shard;
  /// Whether the shard's terms were chosen by their values where all variables of a sort are equal.
  bool is_shard_diagonal = false;
};

}  // namespace rulesmith
