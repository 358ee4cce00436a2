#include "enumerator/terms/columns/lowering.h"

#include <absl/container/flat_hash_map.h>

#include "enumerator/terms/columns/column.h"
#include "solver/term/derived.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Chooses which of the definitions in solver/term/derived.cpp to expand. The choice affects only
// speed: an operator that is left without a kernel goes through the evaluator, point by point.

namespace rulesmith {
namespace {

/// Whether `op` is left to the evaluator although it has a definition. These operators are rare in
/// grammars, and the definitions of many are long or need wider bit-vectors.
bool is_left_to_evaluator(Op op) {
  return info(op).theory == Theory::Derived || op == Op::Divisible ||
         on_strings(op) == Op::StrUpdate;
}

/// Whether `op` only moves bits about, and is defined by shifts or a product.
bool moves_bits(Op op) {
  return op == Op::Concat || op == Op::Extract || op == Op::SignExtend || op == Op::Repeat ||
         op == Op::RotateLeft || op == Op::RotateRight;
}

/// Applies `head` to `arguments`, which are lowered already.
TermId lower(TermStore& terms, Operator head, Terms arguments) {
  const auto make = [&](Operator inner, Terms operands) { return lower(terms, inner, operands); };
  if (arguments.size() > 2 && info(head.op).arity != Arity::Fixed) {
    return split_into_binary(head.op, arguments, make);
  }
  if (is_left_to_evaluator(head.op)) return terms.make(head, arguments);

  // Shifts have kernels only at the widths that fit a lane.
  if (moves_bits(head.op)) {
    const TermId term = terms.make(head, arguments);
    const bool fits_lanes =
        is_lane(layout_of(terms.sort(arguments[0]))) && is_lane(layout_of(terms.sort(term)));
    if (!fits_lanes) return term;
  }

  const TermId definition = define_derived(terms, head, arguments, make);
  return definition != kNoTerm ? definition : terms.make(head, arguments);
}

}  // namespace

TermId lower_for_kernels(TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, TermId> lowered;
  return fold(terms, inline_definitions(terms, term), lowered, [&](TermId part, Terms arguments) {
    return arguments.empty() ? part : lower(terms, terms.head(part), arguments);
  });
}

}  // namespace rulesmith
