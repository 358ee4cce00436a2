#pragma once

#include <cstdint>

#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith::improve {

/// Whether a grammar has, besides the literals of its fragment, those that can be computed from
/// them. More leaves mean that a search ends at a smaller size.
enum class Leaves : uint8_t { Few, WithFolds };

struct FragmentGrammar {
  Grammar grammar;
  /// The function whose call, a start term of size 1, stands for the fragment.
  Operator target;
};

/// The terms that might replace `fragment`: those of its variables, literals and subterms, with its
/// own operators and the usual ones of its sorts. This adds functions to `terms`.
FragmentGrammar grammar_of_fragment(TermStore& terms, TermId fragment, Leaves leaves);

}  // namespace rulesmith::improve
