#include "enumerator/check/fault_kinds.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace rulesmith {

std::optional<size_t> FaultKinds::inherited_kind(EntryId entry) const {
  for (const EntryId argument : bank_.arguments(entry)) {
    if (const auto found = kind_of_.find(argument); found != kind_of_.end()) return found->second;
  }
  return std::nullopt;
}

/// The index of the kind of a failure that has no failing argument. Adds the kind if it is new.
size_t FaultKinds::own_kind(const Failure& failure, std::span<const Op> roots) {
  FaultShape shape{bank_.production(failure.entry).head};
  for (const EntryId argument : bank_.arguments(failure.entry))
    shape.arguments.push_back(roots[argument]);

  const Culprit& culprit = failure.culprit;
  const auto found = std::ranges::find_if(kinds_, [&](const Kind& kind) {
    return kind.origin.culprit == culprit && (culprit.is_known() || kind.shape.covers(shape));
  });
  if (found != kinds_.end()) return static_cast<size_t>(found - kinds_.begin());

  std::string name = culprit.is_known() ? culprit.name : shape.name();
  kinds_.push_back({std::move(name), failure, 0, failure, std::move(shape)});
  return kinds_.size() - 1;
}

void FaultKinds::add(const Failure& failure, std::span<const Op> roots) {
  assert(failure.entry < roots.size());
  const std::optional<size_t> inherited = inherited_kind(failure.entry);
  const size_t number = inherited ? *inherited : own_kind(failure, roots);
  kind_of_.emplace(failure.entry, number);
  Kind& kind = kinds_[number];
  ++kind.count;

  const auto rank = [&](EntryId entry) {
    const Goal goal = bank_.goal(entry);
    return std::pair(bank_.grammar().symbols[goal.symbol].sort == Sort::regex(), goal.size);
  };
  if (rank(failure.entry) < rank(kind.smallest.entry)) kind.smallest = failure;
}

}  // namespace rulesmith
