#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "enumerator/discover/report/report.h"
#include "enumerator/improve/workload/variable_pool.h"

namespace rulesmith::improve {

/// The most literals of one rule that become variables or symbolic constants.
constexpr size_t kMostGeneralisedLiterals = 3;

/// The search for a condition takes about a second, and all else some milliseconds.
enum class Conditions : uint8_t { None, Sought };

/// `rule` with variables in place of the literals that do not matter. Failing that, with symbolic
/// constants in their place, under a condition on those. Nothing if neither is found. The result
/// has only been tested.
///
/// A literal stays if `pool` has nothing to put in its place. Throws Stopped.
std::optional<Rule> generalise(TermStore& terms, const VariablePool& pool, const Rule& rule,
                               Conditions conditions, const Budget& budget);

}  // namespace rulesmith::improve
