#include "solver/syntax/shorthands.h"

#include <array>

#include <fmt/core.h>

#include "solver/term/derived.h"
#include "solver/term/sort_rules.h"

// Reads forms outside the standard, such as `(and)`, `(^ x 3)` and `(re.loop r 1 2)`, as standard
// terms.

namespace rulesmith {
namespace {

/// `number` as an index of an operator. Throws SortError unless it is from `least` to kMaxIndex.
uint32_t count_from(const Integer& number, uint32_t least) {
  if (number < least || number > kMaxIndex) {
    throw SortError(fmt::format("a count here is a numeral from {} to {}", least, kMaxIndex));
  }
  return number.to_unsigned<uint32_t>();
}

uint32_t count_from(const TermStore& terms, TermId term, uint32_t least) {
  const bool is_whole = terms.is_constant(term) && terms.sort(term).is_numeric() &&
                        terms.value(term).number().is_integer();
  return count_from(is_whole ? terms.value(term).number().numerator() : -1, least);
}

/// The regular expression for `count` or more repetitions of `body`.
TermId at_least(TermStore& terms, TermId body, uint32_t count) {
  const TermId first = terms.make({Op::RePower, count}, {body});
  return terms.make(Op::ReConcat, {first, terms.make(Op::ReStar, {body})});
}

/// `base` to a positive `exponent`, by squaring, so that the term is small whatever the exponent.
TermId power(TermStore& terms, TermId base, uint32_t exponent) {
  if (exponent == 1) return base;
  const TermId half = power(terms, base, exponent / 2);
  const TermId square = terms.make(Op::Mul, {half, half});
  return exponent % 2 == 0 ? square : terms.make(Op::Mul, {square, base});
}

/// `((_ op index) only)`, for a loop without an upper bound or for an index above kMaxIndex.
std::optional<TermId> with_one_index(TermStore& terms, Op op, const Integer& index, TermId only) {
  if (op == Op::ReLoop) return at_least(terms, only, count_from(index, 0));
  if (index <= kMaxIndex) return std::nullopt;
  const Sort sort = terms.sort(only);
  if (op == Op::Divisible) return define_divisible(terms, only, index, terms.maker());
  if ((op == Op::RotateLeft || op == Op::RotateRight) && sort.is(SortKind::BitVec)) {
    return terms.make({op, index.mod(sort.width()).to_unsigned<uint32_t>()}, {only});
  }
  return std::nullopt;
}

/// `(op only)`, for a variadic operator or for `to_real` of a Real.
std::optional<TermId> with_one_operand(TermStore& terms, Op op, TermId only) {
  const Sort sort = terms.sort(only);
  if (op == Op::Distinct) return terms.constant(true);
  if (op == Op::ToReal && sort == Sort::real()) return only;
  if (!info(op).is(kAssociative)) return std::nullopt;

  // The operand must still have a sort that the operator takes, or `result_sort` throws. A
  // bit-vector is not concatenated with itself for this check, since that could exceed the greatest
  // width.
  const bool concatenates_bits = op == Op::Concat && sort.is(SortKind::BitVec);
  if (!concatenates_bits) result_sort(op, std::array{sort, sort});
  return only;
}

/// Before SMT-LIB 2.6 had strings, the counts of a loop followed its body.
std::optional<TermId> with_counts_last(TermStore& terms, Op op, Terms arguments) {
  const TermId body = arguments[0];
  if (terms.sort(body) != Sort::regex() || arguments.size() > 1 + info(op).index_count()) {
    return std::nullopt;
  }
  const uint32_t low = count_from(terms, arguments[1], 0);
  if (op == Op::RePower) return terms.make({op, low}, {body});
  if (arguments.size() == 2) return at_least(terms, body, low);
  return terms.make({op, low, count_from(terms, arguments[2], 0)}, {body});
}

}  // namespace

std::optional<TermId> expand_shorthand(TermStore& terms, std::string_view name,
                                       std::span<const Integer> indices, Terms arguments) {
  const size_t count = arguments.size();
  if (name == "^" && indices.empty() && count == 2 && terms.sort(arguments[0]).is_numeric()) {
    return power(terms, arguments[0], count_from(terms, arguments[1], 1));
  }

  const std::optional<Op> op = find_operator(name, count);
  if (!op) return std::nullopt;
  if (indices.size() == 1 && count == 1) {
    return with_one_index(terms, *op, indices[0], arguments[0]);
  }
  if (!indices.empty()) return std::nullopt;

  if (count == 0 && (op == Op::And || op == Op::Or)) return terms.constant(op == Op::And);
  if (count == 1) return with_one_operand(terms, *op, arguments[0]);
  if (count > 1 && (op == Op::ReLoop || op == Op::RePower)) {
    return with_counts_last(terms, *op, arguments);
  }
  if (count == 2 && on_strings(*op) == Op::StrIndexOf) {
    const Op own = terms.sort(arguments[0]).is(SortKind::Seq) ? Op::SeqIndexOf : Op::StrIndexOf;
    return terms.make(own, {arguments[0], arguments[1], terms.constant(Integer(0))});
  }
  if (count > 2 && op == Op::SetInsert) {
    TermId set = arguments.back();
    for (size_t i = count - 1; i-- > 0;) set = terms.make(*op, {arguments[i], set});
    return set;
  }
  return std::nullopt;
}

}  // namespace rulesmith
