#pragma once

#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

// The text form of egg and Ruler: one rule a line, and no sorts. docs/rules.md describes it.

namespace rulesmith {

/// `sort` is that of the variables, but for those that an operator forces into another, and says
/// what the symbols mean. A rule is named by its text. Throws InputError.
std::vector<RewriteRule> read_egg(const Source& source, Sort sort);

/// A line that `read_egg` reads as `rule` under `sort`. There is none for a rule with gradual
/// sorts, lists or sorts that the line cannot show.
std::optional<std::string> to_egg(const RewriteRule& rule, Sort sort);

/// A symbol of egg, in one family of sorts.
struct EggSymbol {
  std::string_view name;
  SortKind operands;  // Int stands for Real too.
  size_t arity;
  Op op;
};

/// The first symbol for an operator is the one that is written.
std::span<const EggSymbol> egg_symbols();

}  // namespace rulesmith
