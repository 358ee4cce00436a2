#include "enumerator/terms/sampling/value_source.h"

#include <algorithm>

// Two different terms often agree on nearly all uniform values: at 32 bits, almost every shift
// amount gives zero. So most draws are boundary values, or values that are related to one another.
// Each switch on a random number below is a table of such kinds of values, and a kind that has
// several cases is that much likelier. The order of the draws decides the points, and so the
// program's output.

namespace rulesmith {
namespace {

String digits_of(const Integer& number) {
  const std::string digits = number.abs().to_string();
  return {digits.begin(), digits.end()};
}

bool is_digit(char32_t character) { return character >= '0' && character <= '9'; }

/// Whether the values of `kind` are numbers or strings, between which `related` can convert.
bool has_number_or_text(SortKind kind) {
  return kind == SortKind::Int || kind == SortKind::Real || kind == SortKind::BitVec ||
         kind == SortKind::String;
}

}  // namespace

ValueSource::ValueSource(const Grammar& grammar, const TermStore& terms, Random& random)
    : random_(random) {
  for_each_operator_and_leaf(grammar, terms,
                             [&](Operator head, TermId term) { note(terms, head, term); });
  complete_alphabet();
}

ValueSource::ValueSource(Terms parts, const TermStore& terms, Random& random) : random_(random) {
  for (const TermId part : parts) note(terms, terms.head(part), part);
  complete_alphabet();
}

void ValueSource::note(const TermStore& terms, Operator head, TermId term) {
  const Op op = head.op;
  uses_digits_ |= op == Op::StrToInt || op == Op::StrFromInt || op == Op::StrIsDigit;
  uses_codes_ |= op == Op::StrToCode || op == Op::StrFromCode || op == Op::StrLt ||
                 op == Op::StrLe || op == Op::ReRange;
  if (op == Op::StrToLower || op == Op::StrToUpper) alphabet_ += U"Aa0";
  if (op == Op::Divisible) numbers_.emplace_back(head.indices[0]);
  if (op == Op::IntToBv) numbers_.push_back(Integer::power_of_two(head.indices[0]));
  if (op != Op::Constant) return;

  const Value& value = terms.value(term);
  if (value.kind() == SortKind::String) {
    if (value.string().empty()) return;
    words_.push_back(value.string());
    alphabet_ += value.string();
  } else if (has_number_or_text(value.kind())) {
    numbers_.push_back(value.number().floor());
  } else if (value.kind() == SortKind::Float && value.floating().is_finite()) {
    floats_.push_back(value.floating());
  }
}

void ValueSource::complete_alphabet() {
  std::ranges::sort(alphabet_);
  alphabet_.erase(std::unique(alphabet_.begin(), alphabet_.end()), alphabet_.end());
  // At least one letter that no constant has, and three in all.
  const size_t wanted = std::max<size_t>(alphabet_.size() + 1, 3);
  for (char32_t letter = 'A'; alphabet_.size() < wanted; ++letter) {
    if (alphabet_.find(letter) == String::npos) alphabet_ += letter;
  }
}

Value ValueSource::uniform(Sort sort) {
  switch (sort.kind()) {
    case SortKind::Bool: return random_.one_in(2);
    case SortKind::Int: return uniform_integer();
    case SortKind::Real: return Rational{uniform_integer(), uniform_integer().abs() + 1};
    case SortKind::BitVec: return BitVector(sort.width(), random_.bits(sort.width()));
    case SortKind::String: break;
    case SortKind::Array: return array(sort);
    case SortKind::Datatype: return constructed(sort, random_.below(6));
    case SortKind::Seq:
    case SortKind::Set: return collection(sort);
    case SortKind::RegLan: return regex(2);
    case SortKind::Uninterpreted: return Value::numbered(sort, random_.below(4));
    case SortKind::Float: return Float(sort.format(), random_.bits(sort.format().width()));
    case SortKind::RoundingMode: return random_.pick(kRoundingModes);
  }

  String text;
  while (!random_.one_in(3)) {
    text += uses_digits_ && random_.one_in(3) ? static_cast<char32_t>(random_.between('0', '9'))
                                              : random_.pick(alphabet_);
  }
  return text;
}

Value ValueSource::edge(Sort sort) {
  switch (sort.kind()) {
    case SortKind::Int: return edge_integer();
    case SortKind::Real:
      return Rational{edge_integer(), random_.one_in(2) ? 1 : random_.between(2, 6)};
    case SortKind::BitVec: return BitVector(sort.width(), edge_bits(sort.width()));
    case SortKind::String: return edge_string();
    case SortKind::Float: return edge_float(sort.format());
    case SortKind::Bool:
    case SortKind::RoundingMode:
    case SortKind::RegLan:
    case SortKind::Array:
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set:
    case SortKind::Uninterpreted: break;
  }
  return uniform(sort);
}

Value ValueSource::related(Sort sort, const Value& other) {
  if (other.sort() == sort && random_.one_in(5)) return other;
  if (sort.is(SortKind::Float) && other.kind() == SortKind::Float)
    return related_float(sort.format(), other.floating());
  if (other.is_compound() && other.sort() == sort) return related_compound(other.compound());
  if (std::optional<Value> inner = part_of(other, sort)) return std::move(*inner);
  if (std::optional<Value> outer = whole_with(other, sort)) return std::move(*outer);
  if (!has_number_or_text(sort.kind()) || !has_number_or_text(other.kind())) return edge(sort);

  // From a string comes a similar string, or its numeric value, its first code point or its length.
  if (other.kind() == SortKind::String) {
    const String& text = other.string();
    if (sort == Sort::string()) return related_string(text);
    if (!text.empty() && std::ranges::all_of(text, is_digit) && random_.one_in(2)) {
      return Value::of_number(sort, Integer::parse(std::string(text.begin(), text.end())));
    }
    if (uses_codes_ && !text.empty() && random_.one_in(2)) return Value::of_number(sort, text[0]);
    return Value::of_number(sort, static_cast<int64_t>(text.size()) + random_.between(-2, 1));
  }

  // From a number come its digits or a similar number.
  const Integer number = other.number().floor();
  if (sort == Sort::string()) {
    if (!uses_digits_) return edge(sort);
    return random_.one_in(2) ? digits_of(number) : related_string(digits_of(number));
  }
  if (sort.is(SortKind::BitVec)) return BitVector(sort.width(), related_bits(sort.width(), number));
  const Integer denominator = sort == Sort::real() ? other.number().denominator() : 1;
  return Value::of_number(
      sort, Rational(related_number((other.number() * denominator).floor()), denominator));
}

Integer ValueSource::near_constant() {
  const Integer& constant = random_.pick(numbers_);
  return random_.one_in(2) ? constant : constant + random_.between(-1, 1);
}

Integer ValueSource::uniform_integer() {
  Integer number = random_.between(0, 9);
  while (random_.one_in(2)) number = number * 10 + random_.between(0, 9);
  return random_.one_in(2) ? -number : number;
}

Integer ValueSource::edge_integer() {
  if (uses_codes_ && random_.one_in(4)) {
    return random_.one_in(8) ? kMaxCodePoint + random_.between(0, 1) : Integer(piece().front());
  }
  switch (random_.below(16)) {
    case 0: return uniform_integer();
    case 1: return -near_constant();
    case 2:
    case 3: return near_constant();
    case 4: {
      const Integer first = near_constant();
      return random_.one_in(2) ? first + near_constant() : first * random_.between(-3, 3);
    }
    case 5:
    case 6:
    case 7: return random_.between(-12, 12);
    default: return random_.between(-2, 4);
  }
}

Integer ValueSource::edge_bits(uint32_t width) {
  const uint64_t place = random_.below(width);
  Integer tiny = random_.between(-2, 2);
  Integer amount = random_.between(0, width + 1);  // A likely amount for a shift.
  switch (random_.below(16)) {
    case 0: return near_constant();
    case 1:
    case 2: return tiny;
    case 3: return random_.between(-8, 8);
    case 4:
    case 5:
    case 6: return amount;
    case 7: return -amount;
    case 8: return Integer::power_of_two(place) + tiny;
    case 9: return tiny - Integer::power_of_two(place);
    case 10: return Integer::power_of_two(width - 1) + (random_.one_in(2) ? tiny : amount);
    case 11: return random_.bits(width) << place;
    case 12: return random_.bits(width) >> place;
    case 13: return (random_.bits(width) << place) + (random_.one_in(2) ? tiny : amount);
    default: return random_.bits(width);
  }
}

Integer ValueSource::related_number(const Integer& other) {
  const Integer offset = random_.one_in(2) ? 0 : random_.between(-2, 2);
  switch (random_.below(6)) {
    case 0: return offset - other;
    case 1: return other * random_.between(-3, 3) + offset;
    case 2: return other * other + offset;
    case 3: return other + near_constant();
    default: return other + random_.between(-2, 2);
  }
}

Integer ValueSource::related_bits(uint32_t width, const Integer& other) {
  constexpr uint32_t kWidestInverse = 256;  // A wider inverse takes too long to compute.
  const uint64_t place = random_.below(width);
  const Integer small = random_.between(0, random_.one_in(2) ? 2 : width);
  switch (random_.below(10)) {
    case 0:
    case 1: return small - other;
    case 2: return ~other ^ small;
    case 3: return other ^ small;
    case 4: return other << place;
    case 5: return other >> place;
    case 6: return (~other & random_.bits(width)) | small;
    case 7: return width <= kWidestInverse ? small * inverse_of_odd(other | 1, width) : small;
    default: return related_number(other);
  }
}

String ValueSource::piece() {
  if (uses_digits_ && random_.one_in(4)) {
    return digits_of(random_.between(0, random_.one_in(4) ? 9 : 2));
  }
  if (uses_codes_ && random_.one_in(3)) {
    const int64_t letter = random_.pick(alphabet_);
    const int64_t code =
        random_.one_in(3) ? random_.between(0, 3) : letter + random_.between(-1, 1);
    return {static_cast<char32_t>(std::clamp<int64_t>(code, 0, kMaxCodePoint))};
  }
  if (!words_.empty() && random_.one_in(2)) return random_.pick(words_);
  return {random_.pick(alphabet_)};
}

String ValueSource::pieces(int64_t most) {
  String text;
  const int64_t count = random_.between(1, most);
  for (int64_t i = 0; i < count; ++i) text += piece();
  return text;
}

String ValueSource::edge_string() {
  if (uses_digits_ && random_.one_in(5)) {
    const String zeros(random_.one_in(3) ? 1 : 0, '0');
    return zeros + digits_of(random_.between(0, random_.one_in(3) ? 120 : 3));
  }
  switch (random_.below(8)) {
    case 0: return {};
    case 1:
    case 2: return piece();
    case 3:
    case 4: return pieces(6);
    default: return pieces(3);
  }
}

String ValueSource::related_string(const String& other) {
  const size_t cut = random_.below(other.size() + 1);
  switch (random_.below(12)) {
    case 0: return other + pieces(2);
    case 1: return pieces(2) + other;
    case 2: return other.substr(0, cut);
    case 3: return other.substr(cut);
    case 4: return other.substr(cut, random_.below(3));
    case 5: return other.substr(0, cut) + other;
    case 6: return other + other.substr(cut);
    case 7: return other + other;
    case 8: return String(other).insert(cut, other);
    case 9: return String(other).insert(cut, piece()) + other;
    default: {
      const size_t removed = random_.below(2);
      return String(other).replace(cut, removed, piece());
    }
  }
}

ArrayValue ValueSource::array(Sort sort) {
  ArrayValue result(sort, edge(sort.element()), {});
  while (!random_.one_in(3)) {
    const Value index = edge(sort.index());
    result = result.store(index, edge(sort.element()));
  }
  return result;
}

Regex ValueSource::regex(int depth) {
  if (depth == 0 || random_.one_in(4)) {
    if (random_.one_in(4)) {
      return random_.one_in(2) ? Regex::none() : Regex::range(0, kMaxCodePoint);
    }
    return Regex::word(edge_string());
  }
  const std::array parts{regex(depth - 1), regex(depth - 1)};
  switch (random_.below(4)) {
    case 0: return Regex::concat(parts[0], parts[1]);
    case 1: return Regex::either(parts);
    case 2: return Regex::complement(parts[0]);
    default: return Regex::loop(parts[0], 0, Regex::kUnbounded);
  }
}

String ValueSource::probe(std::span<const Value> point) {
  String text;
  const int64_t part_count = random_.between(2, 6);
  for (int64_t i = 0; i < part_count; ++i) {
    const Value* value = point.empty() ? nullptr : &random_.pick(point);
    const bool quote = value != nullptr && value->kind() == SortKind::String && random_.one_in(2);
    const String part = quote ? value->string() : piece();
    // Repetitions tell loops with different bounds apart.
    const int64_t repetitions = random_.one_in(4) ? random_.between(2, 8) : 1;
    for (int64_t copy = 0; copy < repetitions; ++copy) text += part;
  }
  return text;
}

}  // namespace rulesmith
