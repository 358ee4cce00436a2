#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "enumerator/check/lint/rule_table.h"

namespace rulesmith::lint {

/// A term that no rule touches, though `entry` would if the operands of one commutative operator
/// were in the other order. Operands are not swapped with a constant, since rewriters keep
/// constants on one side. Throws Stopped.
std::optional<std::string> missed_commutation(const RuleTable& table, const Entry& entry,
                                              uint64_t seed, const Budget& budget);

}  // namespace rulesmith::lint
