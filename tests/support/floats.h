#pragma once

#include <string>
#include <vector>

#include <absl/functional/function_ref.h>

#include "solver/eval/evaluator.h"

namespace rulesmith::test {

struct FloatSignature {
  Operator head;
  std::vector<Sort> arguments;
};

/// Each operator on floats of `format`, and conversions to and from a few other formats and widths.
/// There is none from Reals.
std::vector<FloatSignature> float_signatures(FloatFormat format);

/// Calls `visit` on all tuples of values of `sorts` if they are at most `most`, and otherwise on
/// that many random ones.
void for_each_input(const std::vector<Sort>& sorts, uint64_t most,
                    absl::FunctionRef<void(Values)> visit);

/// The application in SMT-LIB.
std::string text_of(Operator head, Values arguments);

}  // namespace rulesmith::test
