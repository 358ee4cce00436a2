#pragma once

#include <span>
#include <vector>

#include "enumerator/check/instances/parameter_kinds.h"
#include "enumerator/prove/search/thresholds.h"

namespace rulesmith {

/// What a rule says about the sizes of its instances (their widths, indices and list lengths), as
/// formulas over integer variables. Any other part of the rule is replaced by a new variable. So
/// every instance that meets the condition gives a solution, but not the other way round.
struct SizeFormulas {
  /// The variables for one parameter. kNoTerm stands for a size that an instance does not choose.
  struct Unknowns {
    /// The value of a parameter of kind Size.
    TermId number = kNoTerm;
    /// The parameter's width, whose value is zero for a sort that is no bit-vector.
    TermId width = kNoTerm;
    /// The number of operands in a list.
    TermId length = kNoTerm;
    /// Whether `width` is the sum of the widths in a list, and not the width of each operand.
    bool is_total_width = false;
  };

  /// The variables of each parameter, in the order of the rule's parameters.
  std::vector<Unknowns> parameters;
  /// Formulas that hold if the instance is well-sorted.
  std::vector<TermId> sort_constraints;
  /// The conjuncts of the condition.
  std::vector<TermId> conditions;
  /// Goals for each test of sizes anywhere in the rule: the test is reached and is true, or is
  /// reached and is false. For a comparison also: its sides are equal, or differ by one either way.
  std::vector<TermId> boundaries;
  /// The widths of subterms and the indices, if they are more than a constant or a variable.
  std::vector<TermId> computed_sizes;
  /// The thresholds of the rule's constants, its fixed widths and its constant subterms.
  Thresholds thresholds;
};

/// Makes the formulas in `terms`. `kinds` are the rule's `parameter_kinds`.
SizeFormulas size_formulas(TermStore& terms, const RewriteRule& rule,
                           std::span<const ParameterKind> kinds);

}  // namespace rulesmith
