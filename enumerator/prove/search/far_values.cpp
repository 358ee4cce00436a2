#include "enumerator/prove/search/far_values.h"

#include <algorithm>
#include <cassert>
#include <set>
#include <utility>

// A claim such as `(< (str.len s) 1000)` holds on every small value. To refute it, a search needs
// values of the size of the claim's own numbers, which this file draws.

namespace rulesmith {
namespace {

/// A ValueSource gives numbers and lengths below this often enough.
constexpr int64_t kLeastFarNumber = 8;
/// A threshold below this may be used as an exponent of two.
constexpr int64_t kLargestExponent = 1 << 14;
/// The most elements of a sequence or a set, each of which costs far more than a character.
constexpr size_t kLargestCollection = 1 << 12;

/// The longest string on which `op` is cheap enough to evaluate. A search in a string takes
/// quadratic time at worst, and each step in matching a regular expression makes a derivative.
size_t longest_string_for(Op op) {
  if (op == Op::StrReplaceRe || op == Op::StrReplaceReAll || op == Op::StrIndexOfRe) return 1 << 10;
  if (op == Op::StrContains || op == Op::StrIndexOf || op == Op::StrReplace ||
      op == Op::StrReplaceAll || op == Op::StrInRe)
    return 1 << 15;
  return SIZE_MAX;
}

}  // namespace

FarValues::FarValues(const ClaimEvaluator& evaluator, ValueSource& source, Random& random)
    : evaluator_(evaluator), source_(source), random_(random) {
  const TermStore& terms = evaluator.terms();
  Thresholds thresholds;
  for (size_t place = 0; place < evaluator.parts().size(); ++place) {
    const TermId part = evaluator.parts()[place];
    const auto [op, indices] = terms.head(part);
    // A constant subterm has its value from the points that were tried.
    if (terms.is_ground(part) || op == Op::Constant)
      thresholds.add_constant(evaluator.values()[place]);
    if (op == Op::ReLoop || op == Op::RePower || op == Op::Divisible) {
      for (const uint32_t index : indices) thresholds.add_constant(Integer(index));
    }
    if (terms.sort(part) == Sort::integer()) integer_places_.push_back(place);
    if (terms.sort(part) == Sort::regex()) regex_places_.push_back(place);
    const bool is_collection = terms.sort(part).is_collection();
    has_lengths_ |= op == Op::Variable && (is_collection || terms.sort(part) == Sort::string());
    if (is_collection) longest_affordable_ = std::min(longest_affordable_, kLargestCollection);
    has_logarithm_ |= op == Op::Log2 || op == Op::IsPow2 || op == Op::StrFromInt;
    longest_affordable_ = std::min(longest_affordable_, longest_string_for(op));
  }

  thresholds_ = thresholds.numbers();
  if (thresholds_.empty()) thresholds_.emplace_back(1);
  largest_ = std::ranges::max(thresholds_);
  if (has_logarithm_) largest_ = std::max(largest_, Integer::power_of_two(kLargestExponent));
}

std::vector<size_t> FarValues::length_bounds() const {
  constexpr size_t kFirstBound = 128;
  constexpr size_t kGrowth = 8;
  const bool has_only_small_values = regex_places_.empty() && thresholds_.front() < kLeastFarNumber;
  if (evaluator_.inputs().empty() || has_only_small_values) return {};

  // Each threshold gets a bound that leaves room for two strings that are just longer than it.
  std::set<size_t> found{kFirstBound};
  for (const Integer& threshold : thresholds_) {
    if (!has_lengths_ || threshold >= Integer::from_unsigned(longest_affordable_)) continue;
    size_t bound = kFirstBound;
    while (Integer::from_unsigned(bound) < threshold * 2 + 2) bound *= kGrowth;
    found.insert(std::min(bound, longest_affordable_));
  }
  return {found.begin(), found.end()};
}

Integer FarValues::near_threshold() {
  assert(!thresholds_.empty());
  // Drawing from a random prefix favours the likeliest thresholds, which come first.
  const size_t among = 1 + random_.below(thresholds_.size());
  const Integer& threshold = thresholds_[random_.below(among)];
  return threshold + random_.between(-1, 2);
}

/// A length near a threshold or near the value of an Int subterm. It is the larger of two draws,
/// where a draw above `longest` counts as 0.
size_t FarValues::draw_length(size_t longest) {
  constexpr int kDraws = 2;
  size_t length = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    Integer number = near_threshold();
    if (!integer_places_.empty() && random_.one_in(2)) {
      number = evaluator_.values()[random_.pick(integer_places_)].integer().abs();
      number += random_.between(-1, 1);
    }
    if (number.sign() > 0 && number <= Integer::from_unsigned(longest))
      length = std::max(length, number.to_unsigned<size_t>());
  }
  return length;
}

/// A string of `count` characters that repeats a short string, which is mostly one character.
String FarValues::periodic_string(size_t count) {
  String unit = source_.edge(Sort::string()).string();
  if (unit.empty()) unit = U"A";
  if (!random_.one_in(3)) unit.resize(1);
  String text;
  while (text.size() < count) text += unit;
  text.resize(count);
  return text;
}

/// A word for one of the claim's regular expressions, or a periodic string that may have a part of
/// `old` or of a short string at one end.
String FarValues::draw_string(const String& old, size_t longest) {
  if (!regex_places_.empty() && random_.one_in(2)) {
    String word;
    size_t steps_left = 8 * longest;  // Bounds the work in loops that add no character.
    append_word(evaluator_.values()[random_.pick(regex_places_)].regex(), longest, word,
                steps_left);
    return word.substr(0, longest);
  }

  const size_t count = draw_length(longest);
  if (random_.one_in(3)) return periodic_string(count);
  const String other = random_.one_in(2) ? old : source_.edge(Sort::string()).string();
  const String kept = other.substr(0, count);
  switch (random_.below(3)) {
    case 0: return kept + periodic_string(count - kept.size());
    case 1: return periodic_string(count - kept.size()) + kept;
    default: return (periodic_string(count) + other).substr(0, longest);
  }
}

/// Appends a word that `regex` accepts, or nearly accepts.
void FarValues::append_word(const Regex& regex, size_t longest, String& word, size_t& steps_left) {
  if (steps_left == 0 || word.size() >= longest) return;
  --steps_left;
  switch (regex.kind()) {
    case Regex::Kind::None: return;
    case Regex::Kind::Word: word += regex.text(); return;
    case Regex::Kind::Range:
      word += static_cast<char32_t>(random_.one_in(2) ? regex.low() : regex.high());
      return;
    case Regex::Kind::Concat:
      for (const Regex& child : regex.children()) append_word(child, longest, word, steps_left);
      return;
    case Regex::Kind::Union:
    case Regex::Kind::Inter:
      append_word(random_.pick(regex.children()), longest, word, steps_left);
      return;
    case Regex::Kind::Complement: word += source_.edge(Sort::string()).string(); return;
    case Regex::Kind::Loop: break;
  }

  // The body is repeated about as often as one of the loop's bounds says.
  int64_t times = random_.one_in(3) ? regex.low() : regex.high();
  if (times == Regex::kUnbounded) {
    times = static_cast<int64_t>(draw_length(longest));
  } else {
    times += random_.between(-1, 1);
  }
  for (; times > 0 && steps_left > 0 && word.size() < longest; --times)
    append_word(regex.children()[0], longest, word, steps_left);
}

/// The elements of `old`, cut or filled up to a drawn length. Those that fill a set all differ.
Compound FarValues::draw_collection(const Compound& old, size_t longest) {
  const Sort sort = old.sort();
  const size_t count = draw_length(longest);
  std::vector<Value> elements(old.parts().begin(), old.parts().end());
  if (sort.is(SortKind::Seq)) elements.resize(count, source_.edge(sort.element()));
  for (uint64_t number = 0; elements.size() < count && number < sort.element().cardinality();
       ++number) {
    Value element = Value::numbered(sort.element(), number);
    if (!old.contains(element)) elements.push_back(std::move(element));
  }
  elements.resize(std::min(count, elements.size()));
  return Compound::collection(sort, std::move(elements));
}

Value FarValues::draw(const Value& old, size_t longest) {
  const Sort sort = old.sort();
  if (sort == Sort::string()) return draw_string(old.string(), longest);
  if (sort.is_collection()) return draw_collection(old.compound(), longest);
  // A loop whose body is one character accepts a word only by its length, which tests its bounds.
  if (sort == Sort::regex()) return Regex::word(periodic_string(1));
  if (!sort.is_numeric() && !sort.is(SortKind::BitVec)) return source_.edge(sort);

  Integer number = near_threshold();
  const bool may_be_exponent = has_logarithm_ && number.sign() > 0 && number < kLargestExponent;
  if (may_be_exponent && random_.one_in(2))
    number = Integer::power_of_two(number.to_unsigned<uint64_t>());
  return Value::of_number(sort, random_.one_in(4) ? -number : number);
}

}  // namespace rulesmith
