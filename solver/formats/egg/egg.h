#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

// The text form of egg and Ruler: one rule a line, and no sorts. docs/rules.md describes it.

namespace rulesmith {

/// Reads the rules of a file. Each variable has `sort`, unless an operator forces it into another.
/// The sort also says what a symbol means: `+` is `bvadd` on bit-vectors. The name of a rule is its
/// text. Every rule has `is_equation` set, whether its arrow is `==>` or `<=>`. Throws InputError.
std::vector<RewriteRule> read_egg(const Source& source, Sort sort);

/// A line that `read_egg` reads as `rule` under `sort`. There is none for a rule with gradual
/// sorts, lists, symbolic constants or sorts that the line cannot show.
std::optional<std::string> to_egg(const RewriteRule& rule, Sort sort);

/// The operator that a symbol of egg stands for, on operands of one kind of sort.
struct EggSymbol {
  std::string_view name;
  SortKind operands;  // Int stands for Real too.
  size_t arity;
  Op op;
};

/// The table of egg's symbols. If an operator has several, `to_egg` writes the first.
std::span<const EggSymbol> egg_symbols();

}  // namespace rulesmith
