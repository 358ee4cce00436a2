#include "enumerator/check/fault_kinds.h"

#include <algorithm>
#include <cassert>
#include <tuple>
#include <utility>

#include <fmt/core.h>

namespace rulesmith {
namespace {

bool is_leaf(Op op) { return info(op).theory == Theory::Leaf || info(op).parameters().empty(); }

/// Whether arguments with the root operators `given` match `shape`, in which a leaf matches
/// anything.
bool fits(std::span<const Op> shape, std::vector<Op> given, bool commutative) {
  if (shape.size() != given.size()) return false;
  for (size_t i = 0; i < shape.size(); ++i) {
    if (is_leaf(shape[i])) continue;
    const auto found = commutative ? std::ranges::find(given, shape[i])
                                   : given.begin() + static_cast<ptrdiff_t>(i);
    if (found == given.end() || *found != shape[i]) return false;
    *found = Op::Constant;  // Each argument may be matched only once.
  }
  return true;
}

/// For example, "(bvadd (bvnot ...) _)".
std::string name_of_shape(Op root, std::span<const Op> shape) {
  std::string arguments;
  for (const Op op : shape) {
    arguments += is_leaf(op) ? " _" : fmt::format(" ({} ...)", info(op).name());
  }
  if (shape.empty()) return "a leaf";
  return fmt::format("({}{})", root == Op::Call ? "a defined function" : info(root).name(),
                     arguments);
}

}  // namespace

std::optional<size_t> FaultKinds::inherited_kind(EntryId entry) const {
  for (const EntryId argument : bank_.arguments(entry)) {
    if (const auto found = kind_of_.find(argument); found != kind_of_.end()) return found->second;
  }
  return std::nullopt;
}

/// The index of the kind of a failure that has no failing argument. Adds the kind if it is new.
size_t FaultKinds::own_kind(const Failure& failure, std::span<const Op> roots) {
  const Operator head = bank_.production(failure.entry).head;
  std::vector<Op> shape;
  for (const EntryId argument : bank_.arguments(failure.entry)) shape.push_back(roots[argument]);

  const auto found = std::ranges::find_if(kinds_, [&](const Kind& kind) {
    const Failure& origin = kind.origin;
    if (std::tie(origin.culprit, origin.file, origin.line) !=
        std::tie(failure.culprit, failure.file, failure.line)) {
      return false;
    }
    const Operator known = bank_.production(origin.entry).head;
    const bool same_root = head.op == Op::Call ? known == head : known.op == head.op;
    return !failure.culprit.empty() ||
           (same_root && fits(kind.shape, shape, info(head.op).is(kCommutative)));
  });
  if (found != kinds_.end()) return static_cast<size_t>(found - kinds_.begin());

  std::string name = failure.culprit.empty() ? name_of_shape(head.op, shape) : failure.culprit;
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
