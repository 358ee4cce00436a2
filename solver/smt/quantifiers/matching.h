#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/smt/quantifiers/relevancy.h"

namespace rulesmith::quantifiers {

/// An instance that E-matching proposes.
struct Match {
  Quantifier* quantifier;
  Binding binding;
  uint32_t generation;
  /// The value of the instance, if the relevant terms alone decide it.
  std::optional<bool> truth;
};

/// Whether matching proposes instances that are true already.
enum class TrueInstances : uint8_t { Skipped, Included };

/// E-matching: appends to `matches` the instances at which a trigger of `quantifier` matches
/// relevant terms. Instances that exist are left out. Older terms are tried first, and each trigger
/// tries at most `effort` terms.
void find_matches(Context& context, Relevancy& relevancy, Quantifier& quantifier, size_t effort,
                  TrueInstances true_instances, std::vector<Match>& matches);

}  // namespace rulesmith::quantifiers
