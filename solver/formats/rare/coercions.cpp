#include "solver/formats/rare/coercions.h"

#include <algorithm>

namespace rulesmith {
namespace {

/// What a pattern is in every instance.
enum class Number : uint8_t { Unknown, Int, Real };

Number number_of(Sort sort) {
  if (sort == Sort::integer()) return Number::Int;
  return sort == Sort::real() ? Number::Real : Number::Unknown;
}

void make_real(const RewriteRule& rule, Pattern& pattern) {
  if (rule.is_list(pattern)) return;
  pattern = pattern.is(Pattern::Kind::Constant) ? Pattern::constant(pattern.value.number())
                                                : Pattern::apply(Op::ToReal, {std::move(pattern)});
}

Number coerce(const RewriteRule& rule, Pattern& pattern) {
  if (pattern.is(Pattern::Kind::Constant)) return number_of(pattern.value.sort());
  if (pattern.is(Pattern::Kind::Parameter))
    return number_of(rule.parameters[pattern.parameter].sort.sort);
  std::vector<Number> numbers;
  numbers.reserve(pattern.children.size());
  for (Pattern& child : pattern.children) numbers.push_back(coerce(rule, child));
  if (!pattern.is(Pattern::Kind::Application)) {
    return pattern.is(Pattern::Kind::Width) ? Number::Int : Number::Unknown;
  }
  const OpInfo& row = info(pattern.op);
  const bool shares_sort = row.parameters().ends_with('N') || row.parameters().ends_with('T');
  const Number shared = shares_sort ? std::ranges::max(numbers) : Number::Unknown;
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (numbers[i] == Number::Int && (shared == Number::Real || row.parameters().ends_with('R'))) {
      make_real(rule, pattern.children[i]);
    }
  }
  switch (row.signature.back()) {
    case 'I': return Number::Int;
    case 'R': return Number::Real;
    case 'B': return Number::Unknown;
    default: return shared;
  }
}

}  // namespace

void add_coercions(RewriteRule& rule) {
  if (rule.condition) coerce(rule, *rule.condition);
  const Number left = coerce(rule, rule.lhs);
  if (coerce(rule, rule.rhs) == Number::Int && left == Number::Real) make_real(rule, rule.rhs);
}

}  // namespace rulesmith
