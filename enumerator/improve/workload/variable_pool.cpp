#include "enumerator/improve/workload/variable_pool.h"

#include <cassert>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "solver/term/traversal.h"

namespace rulesmith::improve {
namespace {

/// How the variables and the symbolic constants of a sort are named.
struct Naming {
  std::string_view letters;
  std::string constant_suffix;
};

Naming naming_of(Sort sort) {
  if (sort == Sort::boolean()) return {"pqro", "_bool"};
  if (sort == Sort::integer()) return {"xyzn", ""};
  if (sort == Sort::real()) return {"abde", "_real"};
  if (sort == Sort::string()) return {"stuv", "_string"};
  if (sort == Sort::rounding_mode()) return {"m", "_mode"};
  if (sort.is(SortKind::Float))
    return {"fghk", fmt::format("_{}_{}", sort.format().exponent_bits, sort.format().precision)};
  assert(sort.is(SortKind::BitVec));
  return {"xyzn", fmt::format("_{}", sort.width())};
}

/// As in `y`, `y32` for 32 bits, `f8_24` for Float32, and `c1_32`.
std::string name_of(VariablePool::Slot slot) {
  const auto [letters, constant_suffix] = naming_of(slot.sort);
  if (slot.is_constant) return fmt::format("c{}{}", slot.number, constant_suffix);
  std::string name(1, letters[slot.number % letters.size()]);
  if (slot.sort.is(SortKind::BitVec) || slot.sort.is(SortKind::Float))
    name += constant_suffix.substr(1);
  if (slot.number >= letters.size()) name += fmt::format("_{}", slot.number / letters.size());
  return name;
}

}  // namespace

bool VariablePool::has_sort(Sort sort) {
  return sort.is_numeric() || sort == Sort::string() || sort.encoding_width() > 0;
}

TermId VariablePool::variable(TermStore& terms, Slot slot) {
  assert(has_sort(slot.sort));
  const auto [found, is_new] =
      variables_.try_emplace({slot.sort.code(), slot.number, slot.is_constant}, kNoTerm);
  if (!is_new) return found->second;
  found->second = slot.is_constant ? terms.symbolic_constant(name_of(slot), slot.sort)
                                   : terms.variable(name_of(slot), slot.sort);
  slots_[found->second] = slot;
  all_.push_back(found->second);
  return found->second;
}

TermId VariablePool::find(Slot slot) const {
  const auto found = variables_.find({slot.sort.code(), slot.number, slot.is_constant});
  return found == variables_.end() ? kNoTerm : found->second;
}

TermId VariablePool::adopt(const TermStore& from, const VariablePool& other, TermId term,
                           TermStore& to) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(from, term, images, [&](TermId part, Terms arguments) {
    if (from.is_constant(part)) return to.constant(from.value(part));
    if (from.op(part) == Op::Variable) return variable(to, other.slot_of(part));
    return to.make(from.head(part), arguments);
  });
}

}  // namespace rulesmith::improve
