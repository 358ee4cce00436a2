#include "enumerator/check/survey/leaves.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <string>
#include <string_view>

#include <fmt/core.h>

// A rewrite usually tests its constants for a few special values, and is wrong at one of them or
// right next to one. So a short list of such values finds what uniform values would not.

namespace rulesmith {
namespace {

/// Every small width, where special values coincide, and the widths around those of machine words.
constexpr auto kSurveyedWidths = std::to_array<uint32_t>({1, 2, 3, 4, 5, 7, 8, 16, 32, 33, 64, 65});

std::vector<Value> edge_integers() {
  const auto power = Integer::power_of_two;
  const Integer last_code = int64_t{kMaxCodePoint};
  // 48 and 97 are the codes of "0" and "a".
  const std::vector<Integer> numbers{
      0,         1,         -1,         2,        -2,  3,         -3,
      4,         10,        48,         97,       256, last_code, last_code + 1,
      power(31), power(32), -power(63), power(64)};
  return {numbers.begin(), numbers.end()};
}

std::vector<Value> edge_reals() {
  const std::vector<Rational> numbers{
      0, 1, -1, 2, -2, 3, {1, 2}, {-1, 2}, {3, 2}, {-3, 2}, {1, 3}, Integer::power_of_two(64)};
  return {numbers.begin(), numbers.end()};
}

std::vector<Value> edge_bit_vectors(uint32_t width) {
  const Integer bits = int64_t{width};
  const Integer sign = Integer::power_of_two(width - 1);
  const Integer half = Integer::power_of_two(width / 2);
  const Integer alternating = Integer::power_of_two(width + width % 2).div(3);
  const std::vector<Integer> numbers{0,        1,        -1,       2,        3,
                                     -2,       sign,     sign - 1, sign + 1, bits,
                                     bits - 1, bits + 1, half,     half - 1, alternating};
  std::vector<Value> values;
  values.reserve(numbers.size());
  for (const Integer& number : numbers) values.emplace_back(BitVector(width, number));
  return values;
}

std::vector<Value> edge_floats(FloatFormat format) {
  const auto number = [&](const Rational& value) {
    return Float::rounded(format, RoundingMode::NearestEven, value);
  };
  const Float least_normal = Float::of_rank(format, Integer::power_of_two(format.fraction_bits()));
  const Float above_one = Float::of_rank(format, number(1).rank() + 1);
  std::vector<Value> values{Float::zero(format), number(1),          Float::zero(format, true),
                            number(-1),          Float::nan(format), above_one,
                            number({1, 10})};
  for (const Float& magnitude : {Float::infinity(format), number(2), number({1, 2}), number({5, 2}),
                                 Float::largest(format), least_normal, Float::of_rank(format, 1)})
    values.insert(values.end(), {magnitude, -magnitude});
  return values;
}

/// No string has a backslash, which some solvers print in a way that reads as an escape.
std::vector<Value> edge_strings() {
  const std::vector<String> words{U"",    U"a", U"b", U"ab",  U"ba", U"aa",        U"aba",
                                  U"abc", U"A", U"0", U"007", U"-1", String(1, 0), {kMaxCodePoint}};
  return {words.begin(), words.end()};
}

/// `names` has the first letter of each variable's name.
Leaves leaves_with(TermStore& terms, Sort sort, std::string_view names, std::string_view suffix,
                   const std::vector<Value>& values) {
  Leaves leaves{sort};
  for (const char name : names)
    leaves.variables.push_back(terms.variable(fmt::format("{}{}", name, suffix), sort));
  for (const Value& value : values) {
    const TermId constant = terms.constant(value);
    if (std::ranges::count(leaves.constants, constant) == 0) leaves.constants.push_back(constant);
  }
  return leaves;
}

Leaves regex_leaves(TermStore& terms, const Leaves& strings) {
  const auto text = [&](const char32_t* word) { return terms.constant(String(word)); };
  Leaves leaves{Sort::regex()};
  for (const TermId variable : Terms(strings.variables).first(2))
    leaves.variables.push_back(terms.make(Op::StrToRe, {variable}));
  for (const Op op : {Op::ReAllChar, Op::ReNone, Op::ReAll})
    leaves.constants.push_back(terms.make(op, Terms()));
  for (const char32_t* word : {U"", U"a", U"b", U"ab", U"aa"})
    leaves.constants.push_back(terms.make(Op::StrToRe, {text(word)}));
  leaves.constants.push_back(terms.make(Op::ReRange, {text(U"a"), text(U"c")}));
  leaves.constants.push_back(terms.make(Op::ReRange, {text(U"b"), text(U"z")}));
  return leaves;
}

}  // namespace

TermId Leaves::draw(Random& random) const {
  assert(size() > 0);
  const bool is_variable = constants.empty() || (!variables.empty() && random.one_in(2));
  if (!is_variable) return random.pick(constants);
  // The first variables are likelier, since many rewrites need one variable in two places.
  const uint64_t first = random.below(variables.size());
  const uint64_t second = random.below(variables.size());
  return variables[std::min(first, second)];
}

std::vector<Leaves> make_leaves(TermStore& terms) {
  std::vector<Leaves> all;
  all.push_back(leaves_with(terms, Sort::boolean(), "pqr", "", {false, true}));
  all.push_back(leaves_with(terms, Sort::integer(), "ijk", "", edge_integers()));
  all.push_back(leaves_with(terms, Sort::real(), "uvw", "", edge_reals()));
  for (const uint32_t width : kSurveyedWidths) {
    all.push_back(leaves_with(terms, Sort::bit_vector(width), "abc", std::to_string(width),
                              edge_bit_vectors(width)));
  }
  all.push_back(leaves_with(terms, Sort::string(), "xyz", "", edge_strings()));
  all.push_back(regex_leaves(terms, all.back()));

  // Where there are few indices, a few stores can overwrite a whole array.
  const std::array arrays{Sort::array(Sort::integer(), Sort::integer()),
                          Sort::array(Sort::bit_vector(1), Sort::bit_vector(1)),
                          Sort::array(Sort::bit_vector(2), Sort::boolean()),
                          Sort::array(Sort::bit_vector(8), Sort::bit_vector(8))};
  for (size_t i = 0; i < arrays.size(); ++i)
    all.push_back(leaves_with(terms, arrays[i], "mn", std::to_string(i), {}));

  // Some solvers take only the standard formats, and others go wrong only in the tiny ones.
  all.push_back(leaves_with(terms, Sort::rounding_mode(), "d", "",
                            {kRoundingModes.begin(), kRoundingModes.end()}));
  for (const FloatFormat format : {FloatFormat{3, 5}, kFloat32, kFloat64}) {
    all.push_back(leaves_with(terms, Sort::floating_point(format), "fgh",
                              std::to_string(format.width()), edge_floats(format)));
  }
  return all;
}

}  // namespace rulesmith
