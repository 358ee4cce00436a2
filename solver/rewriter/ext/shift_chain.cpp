#include "solver/rewriter/ext/shift_chain.h"

#include <algorithm>

#include "solver/rewriter/ext/bit_facts.h"
#include "solver/rewriter/ext/polynomials.h"

namespace rulesmith::ext {

ShiftChain::ShiftChain(const TermStore& terms, Op shift, TermId term) : op(shift), value(term) {
  // Sorting all of a long chain, for each of its links, would be quadratic.
  constexpr size_t kLongest = 8;
  for (; terms.op(value) == op && amounts.size() < kLongest; value = terms.argument(value, 0))
    amounts.push_back(terms.argument(value, 1));
  if (terms.op(value) != op) return;
  value = terms.argument(term, 0);
  amounts.resize(1);
}

bool ShiftChain::remove(TermId amount) {
  const auto* found = std::ranges::find(amounts, amount);
  if (found == amounts.end()) return false;
  amounts.erase(found);
  return true;
}

TermId ShiftChain::to_term(Extender& x) const {
  const uint32_t width = x.width(value);
  TermList sorted = amounts;
  x.normaliser.sort(sorted);
  TermId result = value;
  Integer fixed;
  for (const TermId amount : sorted) {
    if (x.terms.is_constant(amount)) {
      fixed += x.terms.value(amount).bits().as_unsigned();
    } else {
      result = x.make(op, {result, amount});
    }
  }
  if (op == Op::BvAshr && fixed >= width - 1) return x.make(op, {value, x.bits(width, width - 1)});
  return fixed.is_zero() ? result
                         : x.make(op, {result, x.bits(width, std::min<Integer>(fixed, width))});
}

TermId right_shift(Extender& x, TermId term) {
  const uint32_t width = x.width(term);
  Polynomials& polynomials = x.polynomials();
  ShiftChain chain(x.terms, Op::BvLshr, term);
  if (x.bit_facts().fits(chain.value, chain.amounts)) return x.bits(width, 0);
  if (x.bit_facts().fits(polynomials.to_term(polynomials.of(chain.value).complement()),
                         chain.amounts))
    chain.value = x.bits(width, -1);
  for (TermId& amount : chain.amounts) {
    const auto parts = polynomials.exact_summands(amount);
    if (!parts) continue;
    amount = parts->first;
    chain.amounts.push_back(parts->second);
    break;
  }
  x.normaliser.sort(chain.amounts);
  for (const TermId amount : chain.amounts) {
    const std::optional<Polynomial> rest =
        polynomials.without_power(polynomials.of(chain.value), amount);
    if (!rest || x.terms.is_constant(chain.value)) continue;
    chain.value = x.make(
        Op::BvAnd, {polynomials.to_term(*rest), x.make(Op::BvLshr, {x.bits(width, -1), amount})});
    chain.remove(amount);
    break;
  }
  return chain.to_term(x);
}

}  // namespace rulesmith::ext
