#include "solver/rewriter/groups.h"

#include <algorithm>
#include <array>

namespace rulesmith {
namespace {

constexpr auto kGroups = std::to_array<GroupInfo>({
    {Group::BoolNnf, "bool-nnf", true},
    {Group::BoolSmall, "bool-small", false},
    {Group::BoolPropagate, "bool-propagate", false},
    {Group::Cases, "cases", false},
    {Group::Arith, "arith", false},
    {Group::Entailment, "entailment", false},
    {Group::BvPolynomial, "bv-polynomial", false},
    {Group::BvShift, "bv-shift", false},
    {Group::BvCompare, "bv-compare", false},
    {Group::BvDivide, "bv-divide", false},
    {Group::BvSlice, "bv-slice", false},
    {Group::BvOverConcat, "bv-over-concat", false},
    {Group::BvBitSum, "bv-bit-sum", false},
    {Group::BvOrder, "bv-order", false},
    {Group::Strings, "strings", false},
    {Group::Regexes, "regexes", false},
    {Group::Floats, "floats", false},
});

}  // namespace

std::span<const GroupInfo> all_groups() { return kGroups; }

std::optional<Group> find_group(std::string_view name) {
  const auto* found = std::ranges::find(kGroups, name, &GroupInfo::name);
  return found == kGroups.end() ? std::nullopt : std::optional(found->group);
}

Groups Groups::all() {
  Groups groups;
  for (const GroupInfo& row : kGroups) groups.set(row.group, true);
  return groups;
}

Groups Groups::for_solving() {
  Groups groups;
  for (const GroupInfo& row : kGroups) groups.set(row.group, row.helps_solving);
  return groups;
}

}  // namespace rulesmith
