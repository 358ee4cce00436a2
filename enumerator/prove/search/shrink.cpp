#include "enumerator/prove/search/shrink.h"

#include <algorithm>
#include <cstdlib>
#include <ranges>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "enumerator/prove/search/thresholds.h"

// Greedy shrinking, as in QuickCheck. Each value has a list of smaller candidates, the largest
// steps first. The first candidate that still refutes the claim replaces the value, and this
// repeats until no candidate does.

namespace rulesmith {
namespace {

/// A value with more digits or characters than this is changed at only some of its places, or the
/// candidates alone would take quadratic space.
constexpr size_t kMostPlaces = 256;

/// All places below `count`, or else those at and just before powers of two from either end.
std::vector<size_t> places_below(size_t count) {
  std::set<size_t> places;
  size_t distance = 0;
  while (distance < count) {
    places.insert({distance, count - 1 - distance});
    distance = count <= kMostPlaces ? distance + 1 : 2 * distance + 1;
  }
  return {places.begin(), places.end()};
}

/// Smaller values to try for an Int, a Real or a bit-vector. A number is smaller if it has a
/// smaller denominator, or else is nearer to zero, or else is the positive one of the two.
std::vector<Value> smaller_numbers(const Value& value) {
  const Rational number = value.number();
  const Integer whole = number.abs().floor();
  const auto rank = [](const Rational& each) {
    return std::tuple(each.denominator(), each.abs(), each.sign() < 0);
  };

  // The simplest numbers, the negation, and the integers on either side.
  std::vector<Rational> tries{0,
                              1,
                              -1,
                              2,
                              -2,
                              3,
                              Rational(1, 2),
                              -number,
                              whole * number.sign(),
                              whole * number.sign() + number.sign()};

  // Dropping many digits of a long number, and then subtracting a half, a quarter and so on.
  const size_t digits = count_binary_digits(whole);
  const std::vector<size_t> places = places_below(digits);
  if (digits > kMostPlaces) {
    for (const size_t shift : std::views::reverse(places))
      tries.emplace_back((whole >> shift) * number.sign());
  }
  for (const size_t shift : places) {
    if (shift > 0) tries.emplace_back((whole - (whole >> shift)) * number.sign());
  }
  tries.push_back(number - number.sign());

  // Clearing one bit of a bit-vector.
  for (const size_t place : std::views::reverse(places)) {
    if (value.kind() == SortKind::BitVec && whole.bit(place))
      tries.emplace_back(whole ^ Integer::power_of_two(place));
  }

  std::vector<Value> found;
  for (const Rational& each : tries) {
    const bool fits = value.kind() == SortKind::Real ||
                      (each.is_integer() && (value.kind() == SortKind::Int || each.sign() >= 0));
    if (fits && rank(each) < rank(number)) found.push_back(Value::of_number(value.sort(), each));
  }
  return found;
}

std::vector<Value> smaller_strings(const String& text) {
  // Removing all of the text, then a half, a quarter and so on. A long text loses only its ends.
  std::vector<Value> found;
  for (size_t length = text.size(); length > 0; length /= 2) {
    if (text.size() > kMostPlaces) {
      found.insert(found.end(), {text.substr(length), text.substr(0, text.size() - length)});
      continue;
    }
    for (size_t start = 0; start < text.size(); start += length)
      found.emplace_back(String(text).erase(start, length));
  }

  // Replacing characters by plainer ones. Only a digit becomes 0 or 1.
  const String plainest(text.size(), U'A');
  if (text.size() > kMostPlaces && plainest < text) found.emplace_back(plainest);
  for (const size_t place : places_below(text.size())) {
    for (const char32_t plain : {U'A', U'B', U'0', U'1'}) {
      if (text[place] > plain && (plain >= 'A' || text[place] <= '9'))
        found.emplace_back(String(text).replace(place, 1, 1, plain));
    }
  }
  return found;
}

/// A float is the simpler, the fewer bits its significand has, and the nearer it is to one.
std::vector<Value> smaller_floats(const Float& number) {
  const FloatFormat format = number.format();
  const auto rank = [](const Float& each) {
    if (!each.is_finite())
      return std::tuple(uint64_t{2}, int64_t{-1} - each.is_infinite(), each.is_negative());
    if (each.is_zero()) return std::tuple(uint64_t{0}, int64_t{0}, each.is_negative());
    const uint64_t length = each.significand().bit_length();
    const int64_t leading = each.exponent() + static_cast<int64_t>(length) - 1;
    return std::tuple(length - each.significand().trailing_zeros(), std::abs(leading),
                      each.is_negative());
  };
  const auto scaled = [&](const Integer& magnitude, int64_t exponent) {
    return Float::rounded(format, RoundingMode::TowardZero, number.is_negative(), magnitude,
                          exponent);
  };

  std::vector<Float> tries{Float::zero(format), -Float::zero(format),    number.with_sign(false),
                           scaled(1, 0),        Float::infinity(format), Float::nan(format)};
  if (number.is_finite() && !number.is_zero()) {
    const Integer significand = number.significand();
    const auto length = static_cast<int64_t>(significand.bit_length());
    for (int64_t cut = length - 1; cut > 0; --cut)
      tries.push_back(scaled(significand >> cut, number.exponent() + cut));
    for (int64_t distance = number.exponent() + length - 1; distance != 0; distance /= 2)
      tries.push_back(scaled(significand, number.exponent() - distance));
  }

  std::vector<Value> found;
  for (const Float& each : tries) {
    if (rank(each) < rank(number)) found.emplace_back(each);
  }
  return found;
}

std::vector<Value> smaller(const Value& value);

std::vector<Value> smaller_regexes(const Regex& regex) {
  if (regex.kind() == Regex::Kind::None) return {};
  std::vector<Value> found{Regex::none()};
  found.insert(found.end(), regex.children().begin(), regex.children().end());
  if (regex.kind() != Regex::Kind::Word)
    found.insert(found.end(), {Regex::word({}), Regex::word(U"A")});
  for (const Value& text : smaller_strings(regex.text()))
    found.emplace_back(Regex::word(text.string()));
  return found;
}

/// Removes an entry, or shrinks an element or the value at all other indices.
std::vector<Value> smaller_arrays(const ArrayValue& array) {
  std::vector<Value> found;
  for (const auto& [index, element] : array.entries()) {
    found.emplace_back(array.store(index, array.usual()));
    for (const Value& less : smaller(element)) found.emplace_back(array.store(index, less));
  }
  for (const Value& less : smaller(array.usual())) {
    found.emplace_back(ArrayValue(array.sort(), less, array.entries()));
  }
  return found;
}

/// Takes the first value of the sort or a part that has the sort, removes an element, or shrinks a
/// part.
std::vector<Value> smaller_compounds(const Compound& whole) {
  const Sort sort = whole.sort();
  const std::vector<Value> parts(whole.parts().begin(), whole.parts().end());
  const Value first = Value::numbered(sort, 0);
  if (first == whole) return {};
  std::vector<Value> found{first};
  for (size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].sort() == sort) found.push_back(parts[i]);
    std::vector<Value> changed = parts;
    for (const Value& less : smaller(parts[i])) {
      changed[i] = less;
      found.emplace_back(whole.with_parts(changed));
    }
    changed.erase(changed.begin() + static_cast<ptrdiff_t>(i));
    if (sort.is_collection()) found.emplace_back(whole.with_parts(std::move(changed)));
  }
  return found;
}

/// Values of the same sort to try instead of `value`. The largest steps come first.
std::vector<Value> smaller(const Value& value) {
  switch (value.kind()) {
    case SortKind::Bool: return value.boolean() ? std::vector<Value>{false} : std::vector<Value>{};
    case SortKind::String: return smaller_strings(value.string());
    case SortKind::RegLan: return smaller_regexes(value.regex());
    case SortKind::Array: return smaller_arrays(value.array());
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set: return smaller_compounds(value.compound());
    case SortKind::Int:
    case SortKind::Real:
    case SortKind::BitVec: return smaller_numbers(value);
    case SortKind::Float: return smaller_floats(value.floating());
    case SortKind::RoundingMode:
      return {kRoundingModes.begin(), std::ranges::find(kRoundingModes, value.mode())};
    case SortKind::Uninterpreted: return {};
  }
  std::abort();
}

class Shrinker {
 public:
  Shrinker(ClaimEvaluator& evaluator, Point point)
      : evaluator_(evaluator), point_(std::move(point)) {}

  Point run() && {
    bool has_shrunk = true;
    while (has_shrunk) {
      has_shrunk = shrink_each_input();
      if (!has_shrunk) has_shrunk = shrink_a_pair();
    }
    return std::move(point_);
  }

 private:
  /// Gives new values to some inputs if the point then still refutes the claim, and says whether
  /// it did.
  bool try_change(std::initializer_list<std::pair<size_t, const Value&>> changes) {
    if (work_left_ == 0) return false;
    Point changed = point_;
    for (const auto& [input, value] : changes) changed.values[input] = value;
    const ClaimEvaluator::Outcome outcome =
        evaluator_.run(changed, ClaimEvaluator::Effort::Bounded);
    work_left_ -= std::min(work_left_, evaluator_.cost());
    if (outcome != ClaimEvaluator::Outcome::Refuted) return false;
    point_ = std::move(changed);
    return true;
  }

  /// Takes at most one step on each input. Returns whether it took any.
  bool shrink_each_input() {
    bool has_shrunk = false;
    for (const size_t input : evaluator_.inputs()) {
      for (const Value& value : smaller(point_.values[input])) {
        if (!try_change({{input, value}})) continue;
        has_shrunk = true;
        break;
      }
    }
    return has_shrunk;
  }

  /// Takes one step on two inputs together, if it can. A fault often needs two values to stay
  /// equal, or one to stay inside the other.
  bool shrink_a_pair() {
    for (const size_t first : evaluator_.inputs()) {
      for (const size_t second : evaluator_.inputs()) {
        if (first >= second) continue;
        const std::vector<Value> second_values = smaller(point_.values[second]);
        for (const Value& one : smaller(point_.values[first])) {
          for (const Value& other : second_values) {
            if (try_change({{first, one}, {second, other}})) return true;
          }
        }
      }
    }
    return false;
  }

  ClaimEvaluator& evaluator_;
  Point point_;
  /// In the unit of ClaimEvaluator::cost, which is the evaluation of an ordinary point.
  uint64_t work_left_ = 50000;
};

}  // namespace

Point shrink(ClaimEvaluator& evaluator, Point point) {
  return Shrinker(evaluator, std::move(point)).run();
}

}  // namespace rulesmith
