#include "tests/support/floats.h"

#include "enumerator/terms/sampling/domain.h"
#include "solver/syntax/printer.h"
#include "solver/term/sort_rules.h"
#include "tests/support/random_terms.h"

namespace rulesmith::test {

std::vector<FloatSignature> float_signatures(FloatFormat format) {
  const Sort sort = Sort::floating_point(format);
  const Sort mode = Sort::rounding_mode();
  const auto making = [&](Op op) { return Operator(op, format.exponent_bits, format.precision); };
  std::vector<FloatSignature> all{{making(Op::FpFromBits), {Sort::bit_vector(format.width())}},
                                  {Op::FpFromFields,
                                   {Sort::bit_vector(1), Sort::bit_vector(format.exponent_bits),
                                    Sort::bit_vector(format.fraction_bits())}}};
  for (const OpInfo& row : all_operators()) {
    if (row.theory != Theory::Floats || row.signature.find_first_of("#f") != std::string::npos)
      continue;
    all.push_back({row.op, {}});
    for (const char letter : row.parameters())
      all.back().arguments.push_back(fixed_sort(letter).value_or(sort));
  }
  for (const FloatFormat other : {FloatFormat{2, 6}, FloatFormat{5, 2}, kFloat32, format})
    all.push_back({making(Op::ToFp), {mode, Sort::floating_point(other)}});
  for (const uint32_t width : {1U, 3U, 8U, 40U}) {
    for (const Op op : {Op::ToFp, Op::ToFpUnsigned})
      all.push_back({making(op), {mode, Sort::bit_vector(width)}});
    for (const Op op : {Op::FpToUbv, Op::FpToSbv}) all.push_back({{op, width}, {mode, sort}});
  }
  return all;
}

void for_each_input(const std::vector<Sort>& sorts, uint64_t most,
                    absl::FunctionRef<void(Values)> visit) {
  Domain domain;
  for (const Sort sort : sorts) domain.add_variable(sort);
  TermStore terms;
  RandomTerms random(terms, sorts.back().code(), {});
  std::vector<Value> values(sorts.size());
  for (uint64_t number = 0; number < std::min(most, domain.size()); ++number) {
    if (domain.is_covered_by(most)) {
      domain.decode(number, [&](size_t place, Value value) { values[place] = std::move(value); });
    } else {
      for (size_t place = 0; place < sorts.size(); ++place)
        values[place] = random.value(sorts[place]);
    }
    visit(values);
  }
}

std::string text_of(Operator head, Values arguments) {
  TermStore terms;
  TermList operands;
  for (const Value& argument : arguments) operands.push_back(terms.constant(argument));
  return to_smtlib(terms, terms.make(head, operands));
}

}  // namespace rulesmith::test
