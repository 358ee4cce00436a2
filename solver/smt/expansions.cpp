#include "solver/smt/expansions.h"

#include <array>
#include <cassert>
#include <optional>
#include <vector>

#include "solver/rewriter/linear_form.h"
#include "solver/smt/polynomials.h"

namespace rulesmith {

TermId Expansions::expand(TermId term) {
  const Op op = terms_.op(term);
  if (op == Op::Not) {
    const TermId inner = expand(terms_.argument(term, 0));
    return inner == kNoTerm ? kNoTerm : normaliser_.negation(inner);
  }
  if (op == Op::Ite && terms_.sort(term).is(SortKind::BitVec)) return lift_common_summands(term);
  if (op != Op::IsInt && op != Op::Equal && op != Op::Le && op != Op::Ge) return kNoTerm;

  const TermId left = terms_.arguments(term).front();
  const TermId right = terms_.arguments(term).back();
  const Sort sort = terms_.sort(left);
  if (op == Op::IsInt) {
    return normaliser_.make(
        Op::Equal, {left, normaliser_.make(Op::ToReal, {normaliser_.make(Op::ToInt, {left})})});
  }
  if (sort.is_numeric())
    return is_choice_of_constants(left) ? lift_choice(op, left, right) : kNoTerm;
  if (!sort.is(SortKind::BitVec)) return kNoTerm;

  if (terms_.is_constant(left) && sort.width() == 1) {
    return normaliser_.is(left, Element::Ones) ? lift_bit(right)
                                               : normaliser_.negation(is_set(right));
  }
  if (terms_.is_constant(left) && is_choice_of_constants(right))
    return lift_choice(op, right, left);
  const std::optional<bool> equal = equal_as_polynomials(terms_, left, right);
  return equal ? normaliser_.boolean(*equal) : kNoTerm;
}

/// Turns (op (ite c a b) k) into (ite c (op a k) (op b k)). If the branches are constants, the
/// result is purely Boolean. The counters and states of programs give many such comparisons, and
/// arithmetic need never see them.
TermId Expansions::lift_choice(Op op, TermId choice, TermId constant) {
  assert(terms_.op(choice) == Op::Ite);
  const TermId then = normaliser_.make(op, {terms_.argument(choice, 1), constant});
  const TermId otherwise = normaliser_.make(op, {terms_.argument(choice, 2), constant});
  return normaliser_.make(Op::Ite, {terms_.argument(choice, 0), then, otherwise});
}

/// Restates `bit` = #b1 with Boolean connectives, or returns kNoTerm. Hardware models write their
/// logic on single bits, which hides the equalities that the preprocessor could solve.
TermId Expansions::lift_bit(TermId bit) {
  assert(terms_.sort(bit).width() == 1);
  const Op op = terms_.op(bit);
  if (op == Op::Ite) return lift_choice(Op::Equal, bit, terms_.constant(BitVector(1, 1)));
  if (op != Op::BvNot && op != Op::BvAnd && op != Op::BvOr) return kNoTerm;
  TermList conditions;
  for (const TermId operand : terms_.arguments(bit)) conditions.push_back(is_set(operand));
  if (op == Op::BvNot) return normaliser_.make(Op::Not, conditions);
  return normaliser_.make(op == Op::BvAnd ? Op::And : Op::Or, conditions);
}

/// A counter that may go up, (ite c (+ s 1) s), is the sum (+ s (ite c 1 0)). That needs no
/// multiplexer, and its high bits can be seen to be zero.
TermId Expansions::lift_common_summands(TermId choice) {
  const Terms arguments = terms_.arguments(choice);
  // Either branch may be the base s. `other` is the opposite branch, and `extra` is other - s.
  for (const size_t base : {size_t{1}, size_t{2}}) {
    const TermId other = arguments[3 - base];
    if (terms_.op(other) != Op::BvAdd || terms_.is_constant(arguments[base])) continue;
    LinearForm extra(normaliser_, terms_.sort(choice));
    extra.add(other, 1);
    extra.add(arguments[base], -1);
    extra.collect();
    const bool is_simple =
        extra.summands().empty() ||
        (extra.summands().size() == 1 && is_choice_of_constants(extra.summands()[0].atom));
    if (!is_simple) continue;

    std::array parts{arguments[0], extra.to_term(), extra.to_term()};
    parts[base] = normaliser_.number(terms_.sort(choice), 0);
    return normaliser_.make(Op::BvAdd, {arguments[base], normaliser_.make(Op::Ite, parts)});
  }
  return kNoTerm;
}

/// The formula `bit` = #b1.
TermId Expansions::is_set(TermId bit) {
  return normaliser_.make(Op::Equal, {bit, terms_.constant(BitVector(1, 1))});
}

/// Whether `term` is a tree of if-then-else whose leaves are all constants.
bool Expansions::is_choice_of_constants(TermId term) {
  if (terms_.op(term) != Op::Ite) return false;

  std::vector<TermId> stack{term};
  while (!stack.empty()) {
    const TermId next = stack.back();
    const size_t height = stack.size();
    bool all_constants = terms_.is_constant(next) || terms_.op(next) == Op::Ite;
    for (size_t branch = 1; terms_.op(next) == Op::Ite && branch < 3; ++branch) {
      const auto known = choices_.find(terms_.argument(next, branch));
      if (known == choices_.end()) {
        stack.push_back(terms_.argument(next, branch));
      } else {
        all_constants &= known->second;
      }
    }
    if (stack.size() > height) continue;
    choices_[next] = all_constants;
    stack.pop_back();
  }
  return choices_[term];
}

}  // namespace rulesmith
