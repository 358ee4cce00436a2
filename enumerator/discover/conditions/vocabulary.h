#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/discover/conditions/features.h"
#include "enumerator/terms/grammar/grammar.h"

// What conditional rules are made of, besides the terms of the grammar: symbolic constants, the
// atoms of conditions, and the constants that a right side may compute.

namespace rulesmith {

/// A formula that may be one conjunct of a condition.
struct Atom {
  /// Decides which atoms are conjoined. All conjunctions of three atoms would be millions, and real
  /// rules need few of them: most have one relation, and bounds on the variables of that relation.
  enum class Role : uint8_t {
    /// A bound on one variable, such as its sign. A condition has at most two.
    Guard,
    /// Any other default atom. A condition has at most one.
    Relation,
    /// An atom of the user's, of which nothing is known. A condition has any one or two.
    Listed,
  };

  TermId formula;
  Role role;
  /// A rule may have this atom only if one of its operators has one of these features.
  Features needs = kAlways;
};

/// A term over symbolic constants and literals, which a rewriter computes when it applies a rule.
struct Fold {
  TermId term;
  /// Where the term may be used, or kNoTerm if it always may.
  TermId domain = kNoTerm;
};

struct Vocabulary {
  std::vector<TermId> constants;
  /// Of two atoms or folds that are equal, the first is used.
  std::vector<Atom> atoms;
  std::vector<Fold> folds;
};

/// Adds the symbolic constants `c0`, `c1` and so on to `terms`, one for each of `constant_sorts`.
/// The atoms and folds are the defaults for the sorts and the operators of `grammar`. They may call
/// functions that are new to `terms`.
Vocabulary default_vocabulary(const Grammar& grammar, TermStore& terms,
                              std::span<const Sort> constant_sorts);

/// `grammar` with `constants` as further variables. A constant is a leaf of each non-terminal of
/// its sort that has leaves, or of all of that sort if none has.
Grammar with_constants(const Grammar& grammar, const TermStore& terms, Terms constants);

}  // namespace rulesmith
