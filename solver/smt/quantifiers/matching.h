#pragma once

#include <cstdint>
#include <vector>

#include "solver/smt/quantifiers/relevancy.h"

namespace rulesmith::quantifiers {

/// An instance that E-matching proposes.
struct Match {
  Quantifier* quantifier;
  Binding binding;
  uint32_t generation;
  /// Whether the relevant terms alone make the instance false.
  bool is_conflict;
};

/// E-matching: appends to `matches` the instances at which a trigger of `quantifier` matches
/// relevant terms. Instances that exist or are true already are left out. Older terms are tried
/// first, and each trigger tries at most `effort` terms.
void find_matches(Context& context, Relevancy& relevancy, Quantifier& quantifier, size_t effort,
                  std::vector<Match>& matches);

}  // namespace rulesmith::quantifiers
