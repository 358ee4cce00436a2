#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "enumerator/check/finding.h"

// What makes rewrite-check fail, as `--fail-on` and `--strict` say.

namespace rulesmith {

/// A way in which a result falls short of a proof. A result may have several.
enum class Shortfall : uint8_t {
  Unsound,
  Vacuous,
  /// A rule that Rulesmith cannot read, or a term on which a rewriter could not be checked.
  Unsupported,
  /// A rule with an instance that was tried and not proved. Such a rule is also Tested.
  Undecided,
  /// A rule that is neither proved nor refuted, or a rewriter that was not tried on every input.
  Tested,
  /// A remark of `--lint`.
  Lint,
};

/// The shortfall that `--fail-on` calls `word`.
std::optional<Shortfall> find_shortfall(std::string_view word);
/// All such words, as in "unsound, vacuous".
std::string shortfall_words();

/// The set of shortfalls that make the check fail. Nothing that is in the baseline fails.
class FailurePolicy {
 public:
  FailurePolicy(std::initializer_list<Shortfall> shortfalls);
  /// Fails on anything short of a proof.
  static FailurePolicy strict();

  void add(Shortfall shortfall) { bits_ |= bit(shortfall); }
  bool has(Shortfall shortfall) const { return (bits_ & bit(shortfall)) != 0; }

  bool fails(const Finding& finding) const;
  bool fails(const LintRemark& remark) const { return has(Shortfall::Lint) && !remark.in_baseline; }
  /// A grammar fails only by being checked incompletely. Its faults are findings of their own.
  bool fails(const GrammarSummary& grammar) const;
  /// Likewise. The operators that a rewriter refuses altogether do not count against it.
  bool fails(const SurveySummary& survey) const;
  bool fails(const CheckReport& report) const;

 private:
  static unsigned bit(Shortfall shortfall) { return 1U << static_cast<unsigned>(shortfall); }

  unsigned bits_ = 0;
};

}  // namespace rulesmith
