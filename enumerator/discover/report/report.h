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

/// Two equal terms that the rewriter leaves different.
struct Rule {
  TermId lhs;  // No smaller than `rhs`.
  TermId rhs;
  Size size;
  Status status;
  /// Null unless the rule has been tried at other widths.
  std::shared_ptr<const Widths> widths{};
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

struct Report {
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
