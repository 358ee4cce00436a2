#include "solver/eval/evaluator.h"

#include <algorithm>
#include <stdexcept>

#include "solver/eval/regex_matching.h"
#include "solver/eval/theories.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

bool equal(const Value& a, const Value& b) {
  return a.kind() == SortKind::RegLan ? same_language(a.regex(), b.regex()) : a == b;
}

Value core(Op op, Values arguments) {
  const auto truth = [&](size_t position) { return arguments[position].boolean(); };
  switch (op) {
    case Op::Not: return !truth(0);
    case Op::Implies: return !truth(0) || truth(1);
    case Op::And: return truth(0) && truth(1);
    case Op::Or: return truth(0) || truth(1);
    case Op::Xor: return truth(0) != truth(1);
    case Op::Equal: return equal(arguments[0], arguments[1]);
    case Op::Distinct: return !equal(arguments[0], arguments[1]);
    case Op::Ite: return arguments[truth(0) ? 1 : 2];
    default: meaning::wrong_theory(op);
  }
}

Value arrays(Operator head, Values arguments) {
  if (head.op == Op::Select) return arguments[0].array().select(arguments[1]);
  if (head.op == Op::Store) return arguments[0].array().store(arguments[1], arguments[2]);
  return ArrayValue(Sort::from_code(head.indices[0]), arguments[0], {});
}

bool are_distinct(Values arguments) {
  std::vector<const Value*> sorted;
  for (const Value& argument : arguments) sorted.push_back(&argument);
  std::ranges::sort(sorted, [](const Value* a, const Value* b) { return *a < *b; });
  const auto same = [](const Value* a, const Value* b) { return *a == *b; };
  return std::ranges::adjacent_find(sorted, same) == sorted.end();
}

Value apply_to_many(Op op, Values arguments, const ZeroDivision& by_zero) {
  const auto binary = [&](const Value& a, const Value& b) {
    return apply_operator(op, std::array{a, b}, by_zero);
  };
  // Equal languages need not be equal values, so those are compared pair by pair.
  if (op == Op::Distinct && arguments[0].kind() != SortKind::RegLan) return are_distinct(arguments);
  if (info(op).is(kAssociative) && arguments.size() > 3) {
    // By halves, since a long concatenation or union would be copied for each further operand.
    const size_t half = arguments.size() / 2;
    return binary(apply_operator(op, arguments.first(half), by_zero),
                  apply_operator(op, arguments.subspan(half), by_zero));
  }
  const Arity arity = info(op).arity;
  if (arity == Arity::LeftAssoc) {
    Value result = arguments.front();
    for (const Value& next : arguments.subspan(1)) result = binary(result, next);
    return result;
  }
  if (arity == Arity::RightAssoc) {
    Value result = arguments.back();
    for (size_t i = arguments.size() - 1; i-- > 0;) result = binary(arguments[i], result);
    return result;
  }
  for (size_t right = 1; right < arguments.size(); ++right) {
    for (size_t left = arity == Arity::Pairwise ? 0 : right - 1; left < right; ++left) {
      if (!binary(arguments[left], arguments[right]).boolean()) return false;
    }
  }
  return true;
}

}  // namespace

void meaning::wrong_theory(Op op) {
  throw std::logic_error("no meaning for '" + std::string(info(op).name()) + "'");
}

Value apply_operator(Operator head, Values arguments, const ZeroDivision& by_zero) {
  const OpInfo& row = info(head.op);
  if (row.arity != Arity::Fixed && arguments.size() > 2) {
    return apply_to_many(head.op, arguments, by_zero);
  }
  switch (row.theory) {
    case Theory::Arith: return meaning::arith(head, arguments, by_zero);
    case Theory::BitVec: return meaning::bit_vectors(head, arguments);
    case Theory::Derived:
      return arguments[0].kind() == SortKind::BitVec
                 ? meaning::derived_bit_vectors(head.op, arguments)
                 : meaning::total_division(head.op, arguments[0], arguments[1]);
    case Theory::Leaf: throw Unevaluable("a term of another program cannot be evaluated");
    case Theory::Arrays: return arrays(head, arguments);
    case Theory::Quantifiers: throw Unevaluable("a quantifier cannot be evaluated");
    case Theory::Strings: return meaning::strings(head.op, arguments);
    case Theory::Regexes: return meaning::regexes(head, arguments);
    default: return core(head.op, arguments);
  }
}

Value apply_function(const TermStore& terms, const Function& callee, Values arguments,
                     const ZeroDivision& by_zero) {
  if (callee.body == kNoTerm) throw Unevaluable("'" + callee.name + "' has no body");
  Assignment local{.values = {}, .by_zero = by_zero};
  for (size_t i = 0; i < arguments.size(); ++i) local.values[callee.parameters[i]] = arguments[i];
  return evaluate(terms, callee.inlined_body, std::move(local));
}

Value evaluate(const TermStore& terms, TermId term, Assignment assignment) {
  return fold(terms, term, assignment.values, [&](TermId subterm, Values arguments) {
    const Operator head = terms.head(subterm);
    switch (head.op) {
      case Op::Constant: return terms.value(subterm);
      case Op::Variable: throw Unevaluable("'" + terms.name(subterm) + "' has no value");
      case Op::Call:
        return apply_function(terms, terms.function(head), arguments, assignment.by_zero);
      default: return apply_operator(head, arguments, assignment.by_zero);
    }
  });
}

}  // namespace rulesmith
