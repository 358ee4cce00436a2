// A product or quotient of hundreds of bits takes millions of gates, and often any consistent value
// will do. So it starts as free bits, is corrected on a few inputs, and only then gets its circuit.

#include "solver/eval/evaluator.h"
#include "solver/smt/encoder.h"

namespace rulesmith {

bool Encoder::postpone(TermId term) {
  constexpr uint32_t kLeastWidth = 256;
  const Op op = terms_.op(term);
  const bool quadratic = op == Op::BvUdiv || op == Op::BvUrem || op == Op::BvSdiv ||
                         op == Op::BvSrem || op == Op::BvSmod ||
                         (op == Op::BvMul && !terms_.is_constant(terms_.argument(term, 0)));
  if (!quadratic || terms_.sort(term).width() < kLeastWidth) return false;
  for (const TermId argument : terms_.arguments(term)) node(argument);
  postponed_.push_back({term});
  return true;
}

void Encoder::check_postponed() {
  for (Postponed& operation : postponed_) {
    std::vector<Value> inputs;
    Lemma lemma{Inference::Evaluation};
    for (const TermId argument : terms_.arguments(operation.term)) {
      lemma.if_equal.emplace_back(argument, terms_.constant(inputs.emplace_back(value(argument))));
    }
    const Value expected = apply_operator(terms_.head(operation.term), inputs);
    if (expected == value(operation.term)) continue;

    lemma.then_equal.emplace_back(operation.term, terms_.constant(expected));
    context_.defer(std::move(lemma));
    ++operation.corrections;
    return;  // Those after it may have its result among their inputs.
  }
}

void Encoder::build_overdue() {
  constexpr int kMostCorrections = 24;
  std::erase_if(postponed_, [&](const Postponed& operation) {
    if (operation.corrections < kMostCorrections) return false;
    cnf_.require(circuits_.equal(circuit_of(operation.term), bits(operation.term)),
                 Literal::constant(true));
    return true;
  });
}

}  // namespace rulesmith
