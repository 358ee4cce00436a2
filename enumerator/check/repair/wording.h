#pragma once

#include <cstddef>
#include <vector>

#include "solver/term/rewrite_rule.h"

// Conditions as a person writes them, and the test that a condition says more than its rule.

namespace rulesmith::repair {

/// The number of names and literals in the text of `pattern`. A bit-vector literal counts once,
/// also if it is spelled with `@bv`.
int count_symbols(const Pattern& pattern);

/// The negation of a formula, as the opposite comparison where there is one.
Pattern negation_of(const Pattern& formula);

/// `and` or `or` of any number of operands.
Pattern joined(Op connective, std::vector<Pattern> operands);

/// The side that a condition must not repeat: the left one, unless that is only a leaf.
const Pattern& rewritten_side(const RewriteRule& rule);

/// Whether `condition` contains the rewritten side of `rule`, or compares the two sides, up to
/// negation and the order of operands. A rewriter that could evaluate it would not need the rule.
bool restates(const RewriteRule& rule, const Pattern& condition);

/// The length of the formula that the sides of `rule` are equal.
int symbols_of_equation(const RewriteRule& rule);

/// Whether the sides only compare and add their parameters, as conditions do themselves.
bool reads_like_condition(const RewriteRule& rule);

/// Whether the right side is `true` or `false`.
bool decides_formula(const RewriteRule& rule);

}  // namespace rulesmith::repair
