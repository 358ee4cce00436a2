#include "tests/support/random_terms.h"

#include <algorithm>
#include <array>
#include <cassert>

#include "solver/term/sort_rules.h"

// Random terms are built from the signatures in the operator table, so a new operator needs no code
// here.

namespace rulesmith::test {

std::vector<Op> every_operator() {
  std::vector<Op> operators;
  for (const OpInfo& row : all_operators()) {
    const bool is_excluded = row.theory == Theory::Leaf || row.theory == Theory::Arrays ||
                             row.theory == Theory::Quantifiers || row.theory == Theory::Datatypes ||
                             row.collection_letter() != 0;
    if (!is_excluded) operators.push_back(row.op);
  }
  return operators;
}

/// Mostly small. A huge one is next to a power of two at which some representation changes.
Integer RandomTerms::integer() {
  if (!shape_.huge || !random_.one_in(4)) return random_.between(-3, random_.one_in(4) ? 70 : 5);
  const Integer power =
      Integer::power_of_two(random_.pick(std::array<uint64_t, 8>{4, 8, 31, 50, 62, 63, 64, 100}));
  const Integer near = power + random_.between(-1, 1);
  return random_.one_in(2) ? near : -near;
}

String RandomTerms::string() {
  static const std::array<String, 4> kAlphabets{U"AB", U"A", U"019",
                                                String(U"A0\"\\\xff\x100\0", 7)};
  const String& alphabet = kAlphabets[random_.below(shape_.huge ? 4 : 3)];
  String text(shape_.huge && random_.one_in(6) ? random_.below(22) : random_.below(4), 0);
  for (char32_t& character : text) character = random_.pick(alphabet);
  return text;
}

/// Each field is often at an end of its range, or the exponent near that of one.
Float RandomTerms::floating(FloatFormat format) {
  const int64_t near = random_.between(0, random_.one_in(2) ? 1 : format.precision + 2);
  const Integer exponent = random_.pick(
      std::array<Integer, 6>{near, -1 - near, format.bias() + near, format.bias() - near,
                             format.bias(), random_.bits(format.exponent_bits)});
  const uint32_t length = format.fraction_bits();
  const Integer fraction = random_.pick(std::array<Integer, 5>{
      0, random_.between(-2, 2), random_.bits(length) << random_.below(length),
      random_.bits(length), random_.bits(length)});
  const Integer magnitude =
      (exponent.low_bits(format.exponent_bits) << length) + fraction.low_bits(length);
  return Float(format, magnitude).with_sign(random_.one_in(2));
}

Value RandomTerms::value(Sort sort) {
  const uint32_t width = sort.width();
  switch (sort.kind()) {
    case SortKind::Bool: return random_.one_in(2);
    case SortKind::Int: return integer();
    case SortKind::Real: return Rational{integer(), random_.between(1, 3)};
    case SortKind::String: return string();
    case SortKind::BitVec: {
      if (random_.one_in(3)) return BitVector(width, random_.bits(width));
      const Integer base =
          random_.pick(std::array<Integer, 4>{0, 0, width, Integer::power_of_two(width - 1)});
      return BitVector(width, random_.one_in(4) ? random_.bits(width) >> width / 2
                                                : base + random_.between(-2, 2));
    }
    case SortKind::Float: return floating(sort.format());
    case SortKind::RoundingMode: return random_.pick(kRoundingModes);
    case SortKind::Array:
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set:
    case SortKind::Uninterpreted: return Value::numbered(sort, random_.below(2));
    case SortKind::RegLan: break;
  }

  const Regex word = Regex::word(string().substr(0, 2));
  switch (random_.below(4)) {
    case 0: return Regex::range('0', 'A');
    case 1: return Regex::loop(word, 0, Regex::kUnbounded);
    case 2: return Regex::complement(word);
    default: return word;
  }
}

/// A sort that `letter` of a signature allows.
Sort RandomTerms::any_sort(char letter) {
  const std::array sorts{Sort::boolean(), Sort::integer(),
                         Sort::real(),    Sort::string(),
                         Sort::regex(),   Sort::bit_vector(random_.pick(shape_.widths))};
  if (const std::optional<Sort> fixed = fixed_sort(letter)) return *fixed;
  if (letter == 'F') return Sort::floating_point(random_.pick(shape_.formats));
  if (letter == 'T') return random_.pick(sorts);
  if (letter == 'N') return sorts[1 + random_.below(2)];
  assert(letter == 'V' || letter == 'v');
  return sorts.back();
}

/// `op` with indices that suit a first argument of the sort `first`.
Operator RandomTerms::with_indices(Op op, Sort first) {
  const auto between = [&](uint32_t low, uint32_t high) {
    return static_cast<uint32_t>(random_.between(low, high));
  };
  switch (op) {
    case Op::Extract: {
      const uint32_t high = between(0, first.width() - 1);
      return {op, high, between(0, high)};
    }
    case Op::RotateLeft:
    case Op::RotateRight:
    case Op::ZeroExtend:
    case Op::SignExtend: return {op, between(0, first.width() + 2)};
    case Op::FpToUbv:
    case Op::FpToSbv:
    case Op::IntToBv: return {op, random_.pick(shape_.widths)};
    case Op::RePower: return {op, between(0, 3)};
    case Op::ReLoop: return Operator{op, between(0, 2), between(0, 3)};
    default: break;
  }

  // Any other operator takes small positive indices.
  Operator head(op);
  for (size_t i = 0; i < info(op).index_count(); ++i) head.indices[i] = between(1, 4);
  return head;
}

/// An operator that makes a float, whose arguments must suit its format.
TermId RandomTerms::conversion(Op op) {
  const FloatFormat format = random_.pick(shape_.formats);
  const auto bits = [&](uint32_t width) { return argument(Sort::bit_vector(width)); };
  if (op == Op::FpFromFields) {
    // Three literals would be read back as one.
    const TermId sign = terms_.make(Op::BvNot, {bits(1)});
    return terms_.make(op, {sign, bits(format.exponent_bits), bits(format.fraction_bits())});
  }
  const Operator head(op, format.exponent_bits, format.precision);
  if (op == Op::FpFromBits) return terms_.make(head, {bits(format.width())});
  const Sort source = any_sort(op == Op::ToFp ? random_.pick(std::string_view("FRv")) : 'v');
  return terms_.make(head, {argument(Sort::rounding_mode()), argument(source)});
}

TermId RandomTerms::remember(TermId term) {
  int depth = 1;
  for (const TermId argument : terms_.arguments(term))
    depth = std::max(depth, depths_[argument] + 1);
  depths_[term] = depth;
  if (depth <= 3) earlier_by_sort_[terms_.sort(term).code()].push_back(term);
  return term;
}

TermId RandomTerms::application(Op op) {
  const OpInfo& row = info(op);
  if (row.signature.ends_with('f')) return remember(conversion(op));
  std::string letters(row.parameters());
  while (row.arity != Arity::Fixed && letters.size() < 4 && random_.one_in(4)) {
    letters += letters.back();
  }

  std::map<char, Sort> sorts;
  TermList arguments;
  for (const char letter : letters) {
    if (letter == 'v' || !sorts.contains(letter)) sorts[letter] = any_sort(letter);
    const bool repeat = shape_.nested && !arguments.empty() &&
                        terms_.sort(arguments.back()) == sorts[letter] && random_.one_in(6);
    arguments.push_back(repeat ? TermId{arguments.back()} : argument(sorts[letter]));
    if (op == Op::ReRange && !random_.one_in(4)) {
      arguments.back() = terms_.constant(String{random_.pick(U"019AB")});
    }
    if (op == Op::Pow2) arguments.back() = small_exponent(arguments.back());
  }

  const Sort first = arguments.empty() ? Sort() : terms_.sort(arguments[0]);
  return remember(terms_.make(with_indices(op, first), arguments));
}

/// A term whose value is from -5 to 74, since a huge power of two has no value.
TermId RandomTerms::small_exponent(TermId number) {
  const TermId remainder = terms_.make(Op::Mod, {number, terms_.constant(Integer(80))});
  return terms_.make(Op::Sub, {remainder, terms_.constant(Integer(5))});
}

TermId RandomTerms::argument(Sort sort) {
  const std::vector<TermId>& earlier = earlier_by_sort_[sort.code()];
  return shape_.nested && !earlier.empty() && random_.one_in(2) ? random_.pick(earlier)
                                                                : leaf(sort);
}

TermId RandomTerms::leaf(Sort sort) {
  if (shape_.variables_per_sort > 0 && !(shape_.nested && random_.one_in(3))) {
    std::vector<TermId>& own = variables_by_sort_[sort.code()];
    while (std::ssize(own) < shape_.variables_per_sort) {
      const TermId variable = terms_.variable("v" + std::to_string(variables_.size()), sort);
      variables_.push_back(variable);
      own.push_back(variable);
    }
    return random_.pick(own);
  }
  if (sort != Sort::regex()) return terms_.constant(value(sort));
  return terms_.make(Op::StrToRe, {terms_.constant(string().substr(0, 2))});
}

}  // namespace rulesmith::test
