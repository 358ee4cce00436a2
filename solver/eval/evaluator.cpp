#include "solver/eval/evaluator.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>
#include <vector>

#include "solver/eval/meanings.h"
#include "solver/term/traversal.h"

// Evaluates terms, calls and variadic applications. The meaning of each operator is in
// meanings.cpp.

namespace rulesmith {
namespace {

/// Sorts the values, since comparing all pairs would take quadratic time.
bool are_distinct(Values arguments) {
  std::vector<const Value*> sorted;
  for (const Value& argument : arguments) sorted.push_back(&argument);
  std::ranges::sort(sorted, [](const Value* a, const Value* b) { return *a < *b; });
  const auto same = [](const Value* a, const Value* b) { return *a == *b; };
  return std::ranges::adjacent_find(sorted, same) == sorted.end();
}

/// A variadic operator on more than two arguments.
Value apply_to_many(Op op, Values arguments, const OpenResults& open_results) {
  const auto binary = [&](const Value& a, const Value& b) {
    return apply_operator(op, std::array{a, b}, open_results);
  };
  // Equal languages need not be equal values, so languages are compared pair by pair.
  if (op == Op::Distinct && arguments[0].kind() != SortKind::RegLan) return are_distinct(arguments);
  if (info(op).is(kAssociative) && arguments.size() > 3) {
    // Splitting into halves avoids copying a long concatenation or union for each further operand.
    const size_t half = arguments.size() / 2;
    return binary(apply_operator(op, arguments.first(half), open_results),
                  apply_operator(op, arguments.subspan(half), open_results));
  }

  const Arity arity = info(op).arity;
  if (arity == Arity::LeftAssoc) {
    Value result = arguments.front();
    for (const Value& next : arguments.subspan(1)) result = binary(result, next);
    return result;
  }
  if (arity == Arity::RightAssoc) {
    Value result = arguments.back();
    for (size_t i = arguments.size() - 1; i > 0; --i) result = binary(arguments[i - 1], result);
    return result;
  }

  // A chainable operator relates neighbours, and a pairwise one relates all pairs.
  for (size_t right = 1; right < arguments.size(); ++right) {
    const size_t leftmost = arity == Arity::Pairwise ? 0 : right - 1;
    for (size_t left = leftmost; left < right; ++left) {
      if (!binary(arguments[left], arguments[right]).boolean()) return false;
    }
  }
  return true;
}

}  // namespace

Value apply_operator(Operator head, Values arguments, const OpenResults& open_results) {
  if (arguments.size() > 2 && info(head.op).arity != Arity::Fixed) {
    return apply_to_many(head.op, arguments, open_results);
  }
  assert(info(head.op).theory == Theory::Leaf || info(head.op).theory == Theory::Quantifiers ||
         head.op == Op::Construct || arguments.size() == info(head.op).parameters().size());
  return meaning::of(head, arguments, open_results);
}

bool is_open_on(Operator head, Values arguments) {
  if (!info(head.op).is(kOpen)) return false;
  if (head.op == Op::FpToReal) return !arguments[0].floating().is_finite();
  bool is_open = false;
  apply_operator(head, arguments, [&](Operator /*head*/, Values /*arguments*/, Sort result) {
    is_open = true;
    return Value::numbered(result, 0);
  });
  return is_open;
}

Value apply_function(const TermStore& terms, Operator call, Values arguments,
                     const OpenResults& open_results) {
  const Function& callee = terms.function(call);
  assert(arguments.size() == callee.parameters.size());
  if (callee.body == kNoTerm) {
    if (!open_results) throw Unevaluable("'" + callee.name + "' has no body");
    return open_results(call, arguments, callee.result);
  }
  Assignment local{.values = {}, .open_results = open_results};
  for (size_t i = 0; i < arguments.size(); ++i) local.values[callee.parameters[i]] = arguments[i];
  return evaluate(terms, callee.inlined_body, std::move(local));
}

Value evaluate(const TermStore& terms, TermId term, Assignment assignment) {
  return fold(terms, term, assignment.values, [&](TermId subterm, Values arguments) {
    const Operator head = terms.head(subterm);
    if (head.op == Op::Constant) return terms.value(subterm);
    if (head.op == Op::Variable) throw Unevaluable("'" + terms.name(subterm) + "' has no value");
    if (head.op == Op::Call) return apply_function(terms, head, arguments, assignment.open_results);
    return apply_operator(head, arguments, assignment.open_results);
  });
}

}  // namespace rulesmith
