#pragma once

#include "solver/smt/quantifiers/situation.h"

namespace rulesmith::quantifiers {

struct Match {
  Quantifier* quantifier;
  Binding binding;
  uint32_t generation;
  /// Whether the relevant terms alone make the instance false.
  bool is_conflict;
};

/// E-matching: appends the instances that the triggers of `quantifier` call for in `situation`, but
/// for those that are there or are true already. Older terms are tried first, for `effort` tries.
void find_matches(Context& context, Situation& situation, Quantifier& quantifier, size_t effort,
                  std::vector<Match>& matches);

}  // namespace rulesmith::quantifiers
