#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace rulesmith {

/// The parts of `ext`. Each can be switched off, since what merges the most terms is not always
/// what solves fastest. A group's pattern rules are in the file of its name under rules/ext.
enum class Group : uint8_t {
  BoolNnf,
  BoolSmall,
  BoolPropagate,
  Cases,
  Arith,
  Entailment,
  BvPolynomial,
  BvShift,
  BvCompare,
  BvDivide,
  BvSlice,
  BvOverConcat,
  BvBitSum,
  BvOrder,
  Strings,
  Regexes,
  Floats,
};

struct GroupInfo {
  Group group;
  std::string_view name;
  /// Whether it pays on SMT-LIB problems, so that rewrite-solve uses it by default.
  bool helps_solving;
};

std::span<const GroupInfo> all_groups();
std::optional<Group> find_group(std::string_view name);

/// A set of groups, which starts out empty.
class Groups {
 public:
  static Groups all();
  /// The groups that rewrite-solve uses by default.
  static Groups for_solving();

  bool has(Group group) const { return members_[static_cast<size_t>(group)]; }
  void set(Group group, bool is_on) { members_[static_cast<size_t>(group)] = is_on; }
  bool empty() const { return members_.none(); }

 private:
  std::bitset<32> members_;
};

}  // namespace rulesmith
