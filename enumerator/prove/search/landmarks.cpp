#include "enumerator/prove/search/landmarks.h"

#include <algorithm>
#include <cassert>
#include <set>

namespace rulesmith {

size_t count_binary_digits(const Integer& number) {
  assert(number.sign() >= 0);
  return number.is_zero() ? 0 : number.to_string(2).size();
}

void Landmarks::add_number(const Integer& number) {
  const Integer magnitude = number.abs();
  if (magnitude < 2) return;
  numerals_.push_back(magnitude);
  exponentials_.push_back(Integer::from_unsigned(count_binary_digits(magnitude)));
}

void Landmarks::add_width(uint32_t width) {
  constexpr uint32_t kWidestPower = 16;
  add_number(width);
  if (width <= kWidestPower) exponentials_.push_back(Integer::power_of_two(width));
}

void Landmarks::add_constant(const Value& constant) {
  switch (constant.kind()) {
    case SortKind::Int: return add_number(constant.integer());
    case SortKind::Real:
      add_number(constant.real().floor());
      return add_number(constant.real().denominator());
    case SortKind::BitVec:
      add_number(constant.bits().as_unsigned());
      return add_width(constant.bits().width());
    case SortKind::String: return add_number(Integer::from_unsigned(constant.string().size()));
    case SortKind::Bool:
    case SortKind::RegLan:
    case SortKind::Array:
    case SortKind::Uninterpreted: return;
  }
}

std::vector<Integer> Landmarks::numbers() const {
  constexpr size_t kMostCombined = 4;
  std::vector<Integer> found;
  std::set<Integer> seen;
  const auto add = [&](const Integer& number) {
    if (seen.insert(number).second) found.push_back(number);
  };
  std::array groups{numerals_, exponentials_};
  for (std::vector<Integer>& group : groups) {
    std::ranges::sort(group, std::greater());
    std::ranges::for_each(group, add);
  }
  for (const std::vector<Integer>& group : groups) {
    Integer total = 0;
    for (const Integer& number : group) total += number;
    if (total.is_zero()) continue;
    add(total);
    // This is past a bound on decimal digits too, each of which is less than four bits.
    add(group.front() * 4);
  }
  for (std::vector<Integer>& group : groups) {
    group.erase(std::ranges::unique(group).begin(), group.end());
    group.resize(std::min(group.size(), kMostCombined));
    for (size_t i = 0; i < group.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        add(group[i] + group[j]);
        add(group[j] - group[i]);
        if (&group == &groups.front()) add(group[i] * group[j]);
      }
    }
  }
  return found;
}

std::vector<uint32_t> Landmarks::sizes(uint32_t least, uint32_t most) const {
  std::vector<uint32_t> found;
  for (const Integer& number : numbers()) {
    if (number >= least && number <= most) found.push_back(number.to_unsigned<uint32_t>());
  }
  return found;
}

}  // namespace rulesmith
