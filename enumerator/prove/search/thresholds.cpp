#include "enumerator/prove/search/thresholds.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <functional>
#include <set>

// Collects the numbers in a rule, and derives further candidates for a bound from them.

namespace rulesmith {

size_t count_binary_digits(const Integer& number) {
  assert(number.sign() >= 0);
  return number.is_zero() ? 0 : number.to_string(2).size();
}

void Thresholds::add_number(const Integer& number) {
  const Integer magnitude = number.abs();
  if (magnitude < 2) return;
  numerals_.push_back(magnitude);
  exponentials_.push_back(Integer::from_unsigned(count_binary_digits(magnitude)));
}

void Thresholds::add_width(uint32_t width) {
  constexpr uint32_t kWidestPower = 16;
  add_number(width);
  if (width <= kWidestPower) exponentials_.push_back(Integer::power_of_two(width));
}

void Thresholds::add_constant(const Value& constant) {
  switch (constant.kind()) {
    case SortKind::Int: add_number(constant.integer()); break;
    case SortKind::Real:
      add_number(constant.real().floor());
      add_number(constant.real().denominator());
      break;
    case SortKind::BitVec:
      add_number(constant.bits().as_unsigned());
      add_width(constant.bits().width());
      break;
    case SortKind::String: add_number(Integer::from_unsigned(constant.string().size())); break;
    case SortKind::Bool:
    case SortKind::Float:
    case SortKind::RoundingMode:
    case SortKind::RegLan:
    case SortKind::Array:
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set:
    case SortKind::Uninterpreted: break;
  }
}

std::vector<Integer> Thresholds::numbers() const {
  constexpr size_t kMostCombined = 4;
  std::vector<Integer> found;
  std::set<Integer> seen;
  const auto add = [&](const Integer& number) {
    const bool is_new = seen.insert(number).second;
    if (is_new) found.push_back(number);
  };

  // The numbers themselves, the largest of each group first.
  std::array groups{numerals_, exponentials_};
  for (std::vector<Integer>& group : groups) {
    std::ranges::sort(group, std::greater());
    std::ranges::for_each(group, add);
  }

  // The sum of each group, and a multiple of its largest member.
  for (const std::vector<Integer>& group : groups) {
    Integer total = 0;
    for (const Integer& number : group) total += number;
    if (total.is_zero()) continue;
    add(total);
    // This is past a bound on decimal digits too, each of which is less than four bits.
    add(group.front() * 4);
  }

  // Combinations of two among the largest few of a group.
  for (std::vector<Integer>& group : groups) {
    const bool are_numerals = &group == &groups.front();
    group.erase(std::ranges::unique(group).begin(), group.end());
    group.resize(std::min(group.size(), kMostCombined));
    for (size_t i = 0; i < group.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        add(group[i] + group[j]);
        add(group[j] - group[i]);
        if (are_numerals) add(group[i] * group[j]);
      }
    }
  }
  return found;
}

std::vector<uint32_t> Thresholds::sizes(uint32_t least, uint32_t most) const {
  std::vector<uint32_t> found;
  for (const Integer& number : numbers()) {
    if (number >= least && number <= most) found.push_back(number.to_unsigned<uint32_t>());
  }
  return found;
}

}  // namespace rulesmith
