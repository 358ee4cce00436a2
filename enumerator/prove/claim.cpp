#include "enumerator/prove/claim.h"

#include <array>
#include <cassert>

#include "solver/term/transform.h"

namespace rulesmith {

Claim make_claim(TermStore& terms, Equation sides, TermId condition) {
  assert(terms.sort(sides.lhs) == terms.sort(sides.rhs));
  assert(terms.sort(condition) == Sort::boolean());
  return {.variables = variables_of(terms, std::array{sides.lhs, sides.rhs, condition}),
          .condition = condition,
          .lhs = sides.lhs,
          .rhs = sides.rhs};
}

Claim make_claim(TermStore& terms, Equation sides) {
  return make_claim(terms, sides, terms.constant(true));
}

bool is_unconditional(const TermStore& terms, const Claim& claim) {
  return terms.is_constant(claim.condition) && terms.value(claim.condition).boolean();
}

TermList conjuncts_of(const TermStore& terms, TermId condition) {
  TermList conjuncts;
  TermList pending;
  if (condition != kNoTerm) pending.push_back(condition);
  while (!pending.empty()) {
    const TermId formula = pending.back();
    pending.pop_back();
    if (terms.op(formula) != Op::And) {
      conjuncts.push_back(formula);
      continue;
    }
    const Terms operands = terms.arguments(formula);
    pending.insert(pending.end(), operands.rbegin(), operands.rend());
  }
  return conjuncts;
}

TermId counterexample_formula(TermStore& terms, const Claim& claim) {
  const TermId differ = terms.make(Op::Distinct, {claim.lhs, claim.rhs});
  return is_unconditional(terms, claim) ? differ : terms.make(Op::And, {claim.condition, differ});
}

Equation as_equation(TermStore& terms, const Claim& claim) {
  if (is_unconditional(terms, claim)) return claim.sides();
  return {terms.make(Op::Ite, {claim.condition, claim.lhs, claim.rhs}), claim.rhs};
}

Claim as_memberships(TermStore& terms, const Claim& claim) {
  if (terms.sort(claim.lhs) != Sort::regex()) return claim;
  const TermId word = terms.variable("word!", Sort::string());
  const TermId lhs = terms.make(Op::StrInRe, {word, claim.lhs});
  const TermId rhs = terms.make(Op::StrInRe, {word, claim.rhs});
  return make_claim(terms, {lhs, rhs}, claim.condition);
}

}  // namespace rulesmith
