#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/halide/rule_calls.h"
#include "solver/formats/semantics/case_builder.h"

// What the C++ around a call says: to which types the rule applies, and what else must hold.

namespace rulesmith::halide {

/// The type of a lane.
struct LaneType {
  enum class Code : uint8_t { Int, UInt, Float };

  /// Its name in the semantics.
  std::string_view name;
  Code code;
  int64_t bits;
};

inline constexpr LaneType kBoolLane{"bool", LaneType::Code::UInt, 1};

class OuterGuard {
 public:
  /// `compares` says that the root is a comparison, so that `op->type` is Bool.
  OuterGuard(const Source& source, const Surroundings& around, bool compares);

  /// Whether the call may be reached when the root, or what it compares, has the type `subject`.
  bool admits(const LaneType& subject) const;
  /// Whether that type alone makes sure that it is reached.
  bool always_admits(const LaneType& subject) const;
  /// Requires the conditions that `subject` does not decide. `operands` are those of the root.
  void require(CaseBuilder& builder, const LaneType& subject,
               std::span<const Typed> operands) const;

 private:
  struct Test {
    PathCondition condition;
    /// Empty if it is beyond the C++ that is read.
    std::optional<Infix> expression;
  };

  /// `depth` counts the local flags that are being looked into.
  std::optional<bool> decide(const Infix& test, const LaneType& subject, size_t depth) const;
  std::optional<bool> decide_call(const Infix& call, const LaneType& subject) const;
  std::optional<bool> decide_comparison(const Infix& test, const LaneType& subject) const;
  std::optional<LaneType> type_of(const Infix& given, const LaneType& subject) const;
  Typed formula(CaseBuilder& builder, const Infix& test, const LaneType& subject,
                std::span<const Typed> operands) const;

  std::vector<Test> tests_;
  std::map<std::string, Infix, std::less<>> flags_;
  bool compares_;
};

}  // namespace rulesmith::halide
