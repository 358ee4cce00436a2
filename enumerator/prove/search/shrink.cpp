#include "enumerator/prove/search/shrink.h"

#include <algorithm>
#include <ranges>
#include <set>

#include "enumerator/prove/search/landmarks.h"

namespace rulesmith {
namespace {

/// A value with more digits or characters than this is changed at only some of its places, or the
/// candidates alone would take quadratic space.
constexpr size_t kMostPlaces = 256;

/// All places below `count`, or else those at and just before powers of two from either end.
std::vector<size_t> places_below(size_t count) {
  std::set<size_t> places;
  for (size_t step = 0; step < count; step += count <= kMostPlaces ? 1 : step + 1)
    places.insert({step, count - 1 - step});
  return {places.begin(), places.end()};
}

/// Towards zero, and a positive number before its negation.
std::vector<Value> smaller_numbers(const Value& value) {
  const Rational number = value.number();
  const Integer whole = number.abs().floor();
  const auto rank = [](const Rational& each) {
    return std::tuple(each.denominator(), each.abs(), each.sign() < 0);
  };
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
  std::vector<Value> found;
  for (size_t length = text.size(); length > 0; length /= 2) {
    if (text.size() > kMostPlaces) {
      found.insert(found.end(), {text.substr(length), text.substr(0, text.size() - length)});
      continue;
    }
    for (size_t start = 0; start < text.size(); start += length)
      found.emplace_back(String(text).erase(start, length));
  }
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

/// The boldest steps come first.
std::vector<Value> smaller(const Value& value) {
  switch (value.kind()) {
    case SortKind::Bool: return value.boolean() ? std::vector<Value>{false} : std::vector<Value>{};
    case SortKind::String: return smaller_strings(value.string());
    case SortKind::RegLan: return smaller_regexes(value.regex());
    case SortKind::Array: return smaller_arrays(value.array());
    case SortKind::Uninterpreted: return {};
    default: return smaller_numbers(value);
  }
}

class Shrinker {
 public:
  Shrinker(Trial& trial, Point point) : trial_(trial), point_(std::move(point)) {}

  Point run() && {
    while (change_one() || change_two()) {
    }
    return std::move(point_);
  }

 private:
  bool adopt(std::initializer_list<std::pair<size_t, const Value&>> changes) {
    if (tries_left_ == 0) return false;
    Point changed = point_;
    for (const auto& [input, value] : changes) changed.values[input] = value;
    const Trial::Outcome outcome = trial_.run(changed, Trial::Effort::Bounded);
    tries_left_ -= std::min(tries_left_, trial_.cost());
    if (outcome != Trial::Outcome::Refuted) return false;
    point_ = std::move(changed);
    return true;
  }

  bool change_one() {
    bool changed = false;
    for (const size_t input : trial_.inputs()) {
      changed |= std::ranges::any_of(smaller(point_.values[input]),
                                     [&](const Value& value) { return adopt({{input, value}}); });
    }
    return changed;
  }

  /// A fault often needs two values to stay equal, or one to stay inside the other.
  bool change_two() {
    for (const size_t first : trial_.inputs()) {
      for (const size_t second : trial_.inputs()) {
        if (first >= second) continue;
        const std::vector<Value> seconds = smaller(point_.values[second]);
        for (const Value& one : smaller(point_.values[first])) {
          if (std::ranges::any_of(seconds, [&](const Value& other) {
                return adopt({{first, one}, {second, other}});
              }))
            return true;
        }
      }
    }
    return false;
  }

  Trial& trial_;
  Point point_;
  uint64_t tries_left_ = 50000;
};

}  // namespace

Point shrink(Trial& trial, Point point) { return Shrinker(trial, std::move(point)).run(); }

}  // namespace rulesmith
