#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "enumerator/check/lint/lint.h"

// Matches rules as the rewriters of other languages do: operator by operator, and in the order of
// the rules. A term is a Pattern too, whose parameters are unknown terms that match only a
// variable.

namespace rulesmith::lint {

/// A term, and the unknowns that it is made of.
struct Example {
  Pattern term;
  std::vector<Parameter> unknowns;
};

/// A case that can be matched.
struct Entry {
  const StatedRule* stated;
  const RuleCase* given;
  /// Among all entries, in the order in which they are tried.
  size_t rank;

  const RewriteRule& rule() const { return given->rule; }
};

/// A left side that fits a term.
struct Fit {
  /// By parameter. A parameter that neither the left side nor the guard binds has none.
  std::vector<std::optional<Pattern>> bindings;
  /// Where the left side computes a constant: that part, and the constant that the term has there.
  std::vector<std::pair<const Pattern*, Pattern>> equations{};
};

/// A rule that applies, and what the term becomes.
struct Step {
  const Entry* entry;
  Pattern result;
};

class RuleTable {
 public:
  explicit RuleTable(const LintedRules& set);

  const Semantics& semantics() const { return *semantics_; }
  const RuleFormat& format() const { return format_; }
  /// By rank.
  std::span<const Entry> entries() const { return entries_; }
  /// Those whose left side has the operator at the root of `term`, by rank.
  std::span<const Entry* const> candidates(const Pattern& term) const;

  /// Each way in which the left side of `entry` fits `term`, whatever its guard says.
  std::vector<Fit> fits(const Entry& entry, const Pattern& term,
                        std::span<const Parameter> unknowns) const;
  /// `part` of the rule under `fit`, or nothing if it has a parameter that is not bound.
  static std::optional<Pattern> under(const Fit& fit, const Pattern& part);
  /// The guard of `entry` under `fit`, with the equations of the fit.
  static std::optional<Pattern> guard_under(const Entry& entry, const Fit& fit);

  /// The first rule that certainly applies at the root of `term`. One whose guard depends on an
  /// unknown or on an arbitrary value is passed over.
  std::optional<Step> first_step(const Pattern& term, std::span<const Parameter> unknowns) const;
  /// Whether some rule fits at the root of `term`, and its guard is not plainly false.
  bool may_apply(const Pattern& term, std::span<const Parameter> unknowns) const;

  /// `part` of `rule` under `fit`, with a literal for all that the rewriter computes while it
  /// builds it. Nothing if such a computation has no value.
  std::optional<Pattern> built(const RewriteRule& rule, const Fit& fit, const Pattern& part,
                               std::span<const Parameter> unknowns) const;
  /// The value of `formula`, if it has one.
  std::optional<bool> truth_of(const Pattern& formula, std::span<const Parameter> unknowns) const;
  /// Whether the rewriter computes `part`, and does not match or build it.
  bool is_computed(std::span<const Parameter> parameters, const Pattern& part) const;
  /// The two operands of `node` that have the same type and come last, if there are such.
  std::optional<std::pair<size_t, size_t>> last_like_operands(const Pattern& node) const;
  /// Whether the language's matcher tries both orders of those.
  bool commutes(const Pattern& node) const;

 private:
  class Matching;

  const RuleFormat& format_;
  Semantics no_semantics_;
  const Semantics* semantics_ = &no_semantics_;
  std::vector<Entry> entries_;
  std::map<std::pair<Op, uint32_t>, std::vector<const Entry*>> by_root_;
};

size_t size_of(const Pattern& pattern);

}  // namespace rulesmith::lint
