#include "enumerator/prove/search/far_values.h"

#include <algorithm>
#include <set>

namespace rulesmith {
namespace {

/// A ValueSource gives numbers and lengths below this often enough.
constexpr int64_t kLeastFarNumber = 8;
constexpr int64_t kLargestExponent = 1 << 14;

/// A search in a string takes quadratic time at worst, and each step of a match makes a derivative.
size_t longest_string_for(Op op) {
  if (op == Op::StrReplaceRe || op == Op::StrReplaceReAll || op == Op::StrIndexOfRe) return 1 << 10;
  if (op == Op::StrContains || op == Op::StrIndexOf || op == Op::StrReplace ||
      op == Op::StrReplaceAll || op == Op::StrInRe)
    return 1 << 15;
  return SIZE_MAX;
}

}  // namespace

FarValues::FarValues(const Trial& trial, ValueSource& source, Random& random)
    : trial_(trial), source_(source), random_(random) {
  const TermStore& terms = trial.terms();
  Landmarks landmarks;
  for (size_t place = 0; place < trial.parts().size(); ++place) {
    const TermId part = trial.parts()[place];
    const auto [op, indices] = terms.head(part);
    // A constant subterm has its value from the points that were tried.
    if (terms.is_ground(part) || op == Op::Constant) landmarks.add_constant(trial.values()[place]);
    if (op == Op::ReLoop || op == Op::RePower || op == Op::Divisible) {
      for (const uint32_t index : indices) landmarks.add_constant(Integer(index));
    }
    if (terms.sort(part) == Sort::integer()) integer_places_.push_back(place);
    if (terms.sort(part) == Sort::regex()) regex_places_.push_back(place);
    has_strings_ |= op == Op::Variable && terms.sort(part) == Sort::string();
    has_logarithm_ |= op == Op::Log2 || op == Op::IsPow2 || op == Op::StrFromInt;
    longest_ = std::min(longest_, longest_string_for(op));
  }
  landmarks_ = landmarks.numbers();
  if (landmarks_.empty()) landmarks_.emplace_back(1);
  largest_ = std::ranges::max(landmarks_);
  if (has_logarithm_) largest_ = std::max(largest_, Integer::power_of_two(kLargestExponent));
}

std::vector<size_t> FarValues::reaches() const {
  constexpr size_t kFirstReach = 128;
  constexpr size_t kGrowth = 8;
  if (trial_.inputs().empty() || (regex_places_.empty() && landmarks_.front() < kLeastFarNumber))
    return {};
  std::set<size_t> found{kFirstReach};
  for (const Integer& landmark : landmarks_) {
    if (!has_strings_ || landmark >= Integer::from_unsigned(longest_)) continue;
    size_t reach = kFirstReach;
    while (Integer::from_unsigned(reach) < landmark * 2 + 2) reach *= kGrowth;
    found.insert(std::min(reach, longest_));
  }
  return {found.begin(), found.end()};
}

Integer FarValues::near_landmark() {
  // The most telling ones come first.
  const size_t among = 1 + random_.below(landmarks_.size());
  const Integer& landmark = landmarks_[random_.below(among)];
  return landmark + random_.between(-1, 2);
}

/// Near a landmark or the value of an integer subterm, and as large as two draws give.
size_t FarValues::length(size_t reach) {
  constexpr int kDraws = 2;
  size_t longest = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    Integer number = near_landmark();
    if (!integer_places_.empty() && random_.one_in(2)) {
      number = trial_.values()[random_.pick(integer_places_)].integer().abs();
      number += random_.between(-1, 1);
    }
    if (number.sign() > 0 && number <= Integer::from_unsigned(reach))
      longest = std::max(longest, number.to_unsigned<size_t>());
  }
  return longest;
}

/// A short string over and over.
String FarValues::filler(size_t count) {
  String unit = source_.edge(Sort::string()).string();
  if (unit.empty()) unit = U"A";
  if (!random_.one_in(3)) unit.resize(1);
  String text;
  while (text.size() < count) text += unit;
  text.resize(count);
  return text;
}

String FarValues::string(const String& old, size_t reach) {
  if (!regex_places_.empty() && random_.one_in(2)) {
    String word;
    size_t steps_left = 8 * reach;
    append_word(trial_.values()[random_.pick(regex_places_)].regex(), reach, word, steps_left);
    return word.substr(0, reach);
  }
  const size_t count = length(reach);
  if (random_.one_in(3)) return filler(count);
  const String other = random_.one_in(2) ? old : source_.edge(Sort::string()).string();
  const String kept = other.substr(0, count);
  switch (random_.below(3)) {
    case 0: return kept + filler(count - kept.size());
    case 1: return filler(count - kept.size()) + kept;
    default: return (filler(count) + other).substr(0, reach);
  }
}

/// A word that `regex` accepts, or just fails to.
void FarValues::append_word(const Regex& regex, size_t reach, String& word, size_t& steps_left) {
  if (steps_left == 0 || word.size() >= reach) return;
  --steps_left;
  switch (regex.kind()) {
    case Regex::Kind::None: return;
    case Regex::Kind::Word: word += regex.text(); return;
    case Regex::Kind::Range:
      word += static_cast<char32_t>(random_.one_in(2) ? regex.low() : regex.high());
      return;
    case Regex::Kind::Concat:
      for (const Regex& child : regex.children()) append_word(child, reach, word, steps_left);
      return;
    case Regex::Kind::Union:
    case Regex::Kind::Inter:
      return append_word(random_.pick(regex.children()), reach, word, steps_left);
    case Regex::Kind::Complement: word += source_.edge(Sort::string()).string(); return;
    case Regex::Kind::Loop: break;
  }
  int64_t times = random_.one_in(3) ? regex.low() : regex.high();
  times = times == Regex::kUnbounded ? static_cast<int64_t>(length(reach))
                                     : times + random_.between(-1, 1);
  for (; times > 0 && steps_left > 0 && word.size() < reach; --times)
    append_word(regex.children()[0], reach, word, steps_left);
}

Value FarValues::draw(const Value& old, size_t reach) {
  const Sort sort = old.sort();
  if (sort == Sort::string()) return string(old.string(), reach);
  // With one character as its body, a loop only counts.
  if (sort == Sort::regex()) return Regex::word(filler(1));
  if (!sort.is_numeric() && !sort.is(SortKind::BitVec)) return source_.edge(sort);
  Integer number = near_landmark();
  if (has_logarithm_ && number.sign() > 0 && number < kLargestExponent && random_.one_in(2))
    number = Integer::power_of_two(number.to_unsigned<uint64_t>());
  return Value::of_number(sort, random_.one_in(4) ? -number : number);
}

}  // namespace rulesmith
