#include "solver/smt/polynomials.h"

#include <algorithm>
#include <map>

namespace rulesmith {
namespace {

/// The coefficient of each sorted product of atoms.
using Polynomial = std::map<std::vector<TermId>, Integer>;

class Multiplier {
 public:
  Multiplier(const TermStore& terms, uint32_t width) : terms_(terms), width_(width) {}

  /// Once the work is spent, what remains are atoms.
  Polynomial expand(TermId term) {
    if (terms_.is_constant(term)) return {{{}, terms_.value(term).bits().as_unsigned()}};
    const Op op = --work_left_ > 0 ? terms_.op(term) : Op::Variable;
    const Terms arguments = terms_.arguments(term);
    Polynomial result;
    if (op == Op::BvAdd || op == Op::BvNeg || op == Op::BvNot) {
      if (op == Op::BvNot) result[{}] = -1;
      for (const TermId argument : arguments)
        add(result, expand(argument), {}, op == Op::BvAdd ? 1 : -1);
    } else if (op == Op::BvShl && terms_.is_constant(arguments[1])) {
      const Integer& amount = terms_.value(arguments[1]).bits().as_unsigned();
      if (amount >= width_) return {};  // Every bit is shifted out.
      add(result, expand(arguments[0]), {}, Integer::power_of_two(amount.to_unsigned<uint32_t>()));
    } else if (op == Op::BvMul) {
      result[{}] = 1;
      for (const TermId argument : arguments) {
        const Polynomial factor = expand(argument);
        work_left_ -= std::ssize(factor) * std::ssize(result);
        if (work_left_ < 0) return {{{term}, 1}};
        for (const auto& [atoms, coefficient] : std::exchange(result, {}))
          add(result, factor, atoms, coefficient);
      }
    } else {
      result[{term}] = 1;
    }
    return result;
  }

  /// Adds `source` times a monomial.
  void add(Polynomial& target, const Polynomial& source, const std::vector<TermId>& atoms,
           const Integer& factor) const {
    for (const auto& [own, coefficient] : source) {
      std::vector<TermId> product;
      std::ranges::merge(own, atoms, std::back_inserter(product));
      Integer& sum = target[product];
      sum = (sum + coefficient * factor).low_bits(width_);
      if (sum.is_zero()) target.erase(product);
    }
  }

 private:
  const TermStore& terms_;
  uint32_t width_;
  ptrdiff_t work_left_ = 500;
};

}  // namespace

std::optional<bool> equal_as_polynomials(const TermStore& terms, TermId a, TermId b) {
  const auto is_atom = [&](TermId term) { return terms.arguments(term).empty(); };
  if (is_atom(a) && is_atom(b)) return std::nullopt;
  const uint32_t width = terms.sort(a).width();
  Multiplier left(terms, width);
  Polynomial difference;
  left.add(difference, left.expand(a), {}, 1);
  left.add(difference, Multiplier(terms, width).expand(b), {}, -1);
  if (!difference.empty() && !difference.rbegin()->first.empty()) return std::nullopt;
  return difference.empty();
}

}  // namespace rulesmith
