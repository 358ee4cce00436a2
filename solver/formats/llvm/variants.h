#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/llvm/program.h"

// A rule of Alive may leave things open that no one claim can cover: a comparison, a format, or
// whether an instruction has a flag. Each way to settle them is a case of the rule.

namespace rulesmith::llvm {

inline constexpr std::array<std::string_view, 10> kComparisons{"eq",  "ne",  "ult", "ule", "ugt",
                                                               "uge", "slt", "sle", "sgt", "sge"};
inline constexpr std::array<std::string_view, 16> kFloatComparisons{
    "false", "oeq", "ogt", "oge", "olt", "ole", "one", "ord",
    "ueq",   "ugt", "uge", "ult", "ule", "une", "uno", "true"};

struct FloatType {
  std::string_view name;
  FloatFormat format;
};
/// An open format stands for the first three, as in alive-nj.
inline constexpr auto kFloatTypes = std::to_array<FloatType>({{"half", kFloat16},
                                                              {"float", kFloat32},
                                                              {"double", kFloat64},
                                                              {"bfloat", {8, 8}},
                                                              {"fp128", kFloat128}});

/// Alive tries an open width up to this one.
constexpr uint32_t kWidestOpen = 64;

struct Variant {
  /// The comparison that each open one stands for.
  std::map<std::string, std::string_view> comparisons{};
  /// The sorts that were chosen, by leader. Every float has one.
  std::map<NodeId, Sort> sorts{};
  /// The flags that a predicate such as `hasNSZ` asks about, and that the instruction is given.
  std::set<std::pair<NodeId, std::string>> flags{};
  /// As in "%x is half, %r has nsz".
  std::string description{};
};

/// The flag that `predicate` asks about, or an empty string.
std::string flag_tested_by(const Node& predicate);

/// For each leader, whether a value of the program has its type, and not just a computation on
/// constants.
std::vector<bool> observed_types(const Program& program);

/// The narrowest come first. Throws Unsupported if there are too many, or none.
std::vector<Variant> variants_of(const Program& program);

}  // namespace rulesmith::llvm
