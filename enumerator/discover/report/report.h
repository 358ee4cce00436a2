#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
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
};

/// Two terms that are equal wherever `condition` holds, and that the rewriter leaves different.
/// Some of their variables may be symbolic constants.
struct Rule {
  TermId lhs;  // No smaller than `rhs`.
  TermId rhs;
  Size size;
  Status status;
  /// Null unless the rule has been tried at other widths.
  std::shared_ptr<const Widths> widths{};
  /// A formula over variables of `lhs`, or kNoTerm if the rule always holds.
  TermId condition = kNoTerm;

  bool is_conditional() const { return condition != kNoTerm; }
  /// The two sides, and then the condition if there is one.
  TermList parts() const {
    return is_conditional() ? TermList{lhs, rhs, condition} : TermList{lhs, rhs};
  }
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
  /// The terms that the rewriter refused, and the smallest with its answer. Refused terms count as
  /// terms that the rewriter leaves alone.
  size_t unchecked = 0;
  std::string unchecked_example;
  std::optional<StopReason> stopped;
  /// Whether the run was stopped only after the last of `sizes`, while the rules of that size were
  /// tried at other widths. Otherwise a stopped run ended in the next size.
  bool stopped_in_widths = false;
  std::optional<Shard> shard;
};

}  // namespace rulesmith
