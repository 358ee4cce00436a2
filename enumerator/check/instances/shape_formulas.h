#pragma once

#include "enumerator/check/instances/roles.h"
#include "enumerator/prove/search/landmarks.h"

namespace rulesmith {

/// What a rule says of its own shape, which is the widths, indices and list lengths of an instance,
/// as formulas over integer variables. Any other part of the rule is replaced by a new variable, so
/// every instance that meets the condition is a solution, but not the other way round.
struct ShapeFormulas {
  /// The variables of one parameter. kNoTerm stands for what an instance does not choose.
  struct Unknowns {
    TermId number = kNoTerm;
    /// Zero for a sort that is no bit-vector.
    TermId width = kNoTerm;
    TermId length = kNoTerm;
    /// Whether `width` is the sum of the widths in a list, and not that of each.
    bool is_total_width = false;
  };

  /// By the number of the parameter.
  std::vector<Unknowns> parameters;
  /// These hold if the instance is well-sorted.
  std::vector<TermId> sort_constraints;
  /// The conjuncts of the condition.
  std::vector<TermId> conditions;
  /// For each test of the shape anywhere in the rule: that it is reached and has either outcome. A
  /// comparison is met exactly, and missed by one on each side.
  std::vector<TermId> boundaries;
  /// The widths of subterms and the indices, if they are more than a constant or a variable.
  std::vector<TermId> computed_sizes;
  /// With the values of constant subterms among them.
  Landmarks landmarks;
};

ShapeFormulas shape_formulas(TermStore& terms, const RewriteRule& rule,
                             std::span<const Role> roles);

}  // namespace rulesmith
