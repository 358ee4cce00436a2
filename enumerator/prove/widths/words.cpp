#include "enumerator/prove/widths/words.h"

#include <algorithm>
#include <cassert>

#include "solver/rewriter/linear_form.h"

// Makes and reads the primitives. A call has no use for the second index of its operator, so a
// primitive keeps its Op there, and can be told from any other call without a table.

namespace rulesmith {

Sort word_sort() {
  // No input can declare a sort of this name.
  static const Sort sort = Sort::uninterpreted("(_ BitVec ?)");
  return sort;
}

std::optional<Op> word_primitive(const TermStore& terms, TermId term) {
  const Operator head = terms.head(term);
  if (head.op != Op::Call || head.indices[1] == 0) return std::nullopt;
  return static_cast<Op>(head.indices[1]);
}

Words::Words(TermStore& store)
    : terms(store), builder(store, Groups(), {.pattern_rules = false}), sort_(word_sort()) {}

Terms Words::operands(TermId term) const {
  return terms.arguments(term).subspan(word_primitive(terms, term) ? 1 : 0);
}

TermId Words::width(TermId word) const {
  assert(is_word(word));
  while (terms.op(word) == Op::Ite) word = terms.argument(word, 1);
  assert(word_primitive(terms, word));
  return terms.argument(word, 0);
}

TermId Words::number_in(TermId word) const {
  return word_primitive(terms, word) == Op::IntToBv ? terms.argument(word, 1) : kNoTerm;
}

TermId Words::variable(std::string name, TermId width) {
  return make(Op::Variable, width, {terms.variable(std::move(name), Sort::boolean())});
}

void Words::require_equal_widths(TermId first, TermId second) {
  if (first != second) requirements.push_back({builder.equal(first, second), first, second});
}

TermId Words::remake(const TermStore& store, TermId term, Terms arguments) {
  const std::optional<Op> primitive = word_primitive(store, term);
  if (!primitive) return builder.make(store.head(term), arguments);
  return make(*primitive, arguments.front(), arguments.subspan(1));
}

TermId Words::make(Op primitive, TermId width, Terms operands) {
  assert(terms.sort(width) == Sort::integer());
  TermList arguments{width};
  arguments.insert(arguments.end(), operands.begin(), operands.end());

  TermId simpler = kNoTerm;
  if (primitive == Op::IntToBv) {
    const TermId number = without_multiples_of_modulus(operands[0], width);
    const bool is_value_of_word = op(number) == Op::BvToNat && terms.argument(number, 0) == width;
    if (is_value_of_word) return terms.argument(number, 1);
    arguments.back() = number;
  } else if (primitive == Op::BvShl || primitive == Op::BvLshr) {
    simpler = fold_shift(primitive, width, operands[0], operands[1]);
  } else {
    simpler = fold_numerals(primitive, width, operands);
  }
  return simpler != kNoTerm ? simpler : terms.make(function_for(primitive, arguments), arguments);
}

Operator Words::function_for(Op primitive, Terms arguments) {
  const auto found = std::ranges::find(functions_, primitive, &std::pair<Op, Operator>::first);
  if (found != functions_.end()) return found->second;

  Function function{.name = std::string(info(primitive).name()), .parameters = {}, .result = sort_};
  if (primitive == Op::BvUlt || primitive == Op::BvSlt) function.result = Sort::boolean();
  if (primitive == Op::BvToNat) function.result = Sort::integer();
  for (const TermId argument : arguments)
    function.parameters.push_back(terms.variable("", terms.sort(argument)));

  Operator head = terms.add_function(std::move(function));
  head.indices[1] = static_cast<uint32_t>(primitive);
  functions_.emplace_back(primitive, head);
  return head;
}

// match:  (IntToBv w (+ n (* c (int.pow2 w))))
// result: (IntToBv w n)
TermId Words::without_multiples_of_modulus(TermId number, TermId width) {
  if (terms.is_constant(number) || terms.is_constant(width)) return number;
  const TermId modulus = power_of_two(width);
  LinearForm form(builder.normaliser, Sort::integer());
  form.add(number, 1);
  for (const LinearForm::Summand& summand : form.summands()) {
    if (summand.atom == modulus) return (*this)(number) - (*this)(modulus)*summand.coefficient;
  }
  return number;
}

// match:  a ring operator on numerals, as in (BvAdd w (IntToBv w m) (IntToBv w n))
// result: a numeral, (IntToBv w (+ m n))
TermId Words::fold_numerals(Op primitive, TermId width, Terms operands) {
  const TermId first = number_in(operands.front());
  const TermId last = number_in(operands.back());
  if (first == kNoTerm || last == kNoTerm) return kNoTerm;

  const Expression a = (*this)(first);
  const Expression b = (*this)(last);
  const bool is_linear = terms.is_constant(first) || terms.is_constant(last);
  if (primitive == Op::BvNot) return numeral(a * -1 - 1, width);
  if (primitive == Op::BvNeg) return numeral(a * -1, width);
  if (primitive == Op::BvAdd) return numeral(a + b, width);
  if (primitive == Op::BvMul && is_linear) return numeral(a * b, width);
  return kNoTerm;
}

/// These amounts fit every width. A constant from 2 on does not, and wraps around at narrow ones.
TermId Words::fold_shift(Op shift, TermId width, TermId shifted, TermId amount) {
  const TermId count = number_in(amount);
  if (count == kNoTerm) return kNoTerm;
  if (count == integer(0)) return shifted;
  if (count == integer(1) && shift == Op::BvShl) return make(Op::BvAdd, width, {shifted, shifted});
  if (count != (*this)(width)-1) return kNoTerm;

  const TermId zero = numeral(0, width);
  const TermId one = numeral(1, width);
  if (shift == Op::BvLshr) return builder.ite(make(Op::BvSlt, width, {shifted, zero}), one, zero);
  if (shifted == one) return least_signed(width);
  const TermId is_even = builder.equal(make(Op::BvAnd, width, {shifted, one}), zero);
  return builder.ite(is_even, zero, least_signed(width));
}

}  // namespace rulesmith
