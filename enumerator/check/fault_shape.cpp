#include "enumerator/check/fault_shape.h"

#include <algorithm>
#include <string_view>

#include <fmt/core.h>

namespace rulesmith {
namespace {

bool is_leaf(Op op) { return info(op).theory == Theory::Leaf || info(op).parameters().empty(); }

std::string_view name_in_shape(Op op) {
  if (op == Op::Call) return "a defined function";
  return op == Op::ConstArray ? "const" : info(op).name();
}

}  // namespace

bool FaultShape::covers(const FaultShape& other) const {
  const bool has_same_root = root.op == Op::Call ? root == other.root : root.op == other.root.op;
  if (!has_same_root || arguments.size() != other.arguments.size()) return false;

  std::vector<Op> given = other.arguments;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (is_leaf(arguments[i])) continue;
    const auto found = info(root.op).is(kCommutative) ? std::ranges::find(given, arguments[i])
                                                      : given.begin() + static_cast<ptrdiff_t>(i);
    if (found == given.end() || *found != arguments[i]) return false;
    *found = Op::Constant;  // Each argument may be matched only once.
  }
  return true;
}

std::string FaultShape::name() const {
  if (arguments.empty()) return "a leaf";
  std::string text;
  for (const Op op : arguments)
    text += is_leaf(op) ? " _" : fmt::format(" ({} ...)", name_in_shape(op));
  return fmt::format("({}{})", name_in_shape(root.op), text);
}

}  // namespace rulesmith
