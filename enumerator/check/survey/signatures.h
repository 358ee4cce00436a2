#pragma once

#include <span>
#include <string>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "solver/term/op.h"
#include "solver/term/sort.h"

namespace rulesmith {

/// One way to apply an operator: with these indices, to arguments of these sorts.
struct Signature {
  Operator head;
  absl::InlinedVector<Sort, kMaxFixedArity> arguments;
  Sort result;
  /// Whether the rewriter under test takes only constants as the arguments.
  bool needs_constants = false;

  /// Whether it applies a binary operator to more than two arguments.
  bool is_variadic() const { return arguments.size() > info(head.op).parameters().size(); }
};

/// Whether a survey applies `op`. It applies every operator but the quantifiers.
bool is_surveyed(Op op);

/// The name of `op` in a survey's report, which no other operator has.
std::string surveyed_name(Op op);

/// The signatures of `op` whose arguments and results are among `sorts`, with indices at their
/// edges. A variadic operator gets two arguments, and three.
std::vector<Signature> signatures_of(Op op, std::span<const Sort> sorts);

}  // namespace rulesmith
