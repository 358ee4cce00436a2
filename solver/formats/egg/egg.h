#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/formats/rule_format.h"

// The text form of egg and Ruler: one rule a line, and no sorts. docs/languages/egg.md describes
// it.

namespace rulesmith {

/// Reads the rules of a file. Each variable has `sort`, unless an operator forces it into another.
/// The name of a rule is its text. Throws InputError.
std::vector<StatedRule> read_egg(const Source& source, Sort sort,
                                 const std::shared_ptr<const Semantics>& semantics);

/// How the terms of a rule are written.
struct EggSpelling {
  const Semantics& semantics;
  /// That of the file. Its numbers are plain numerals.
  Sort sort;
  /// Whether bit-vectors are written as signed numbers, which mean the same at every width.
  bool is_signed = false;
};

/// The name that `semantics` has for the operator of `part` on terms, or else that of SMT-LIB.
std::string egg_symbol(const Semantics& semantics, const RewriteRule& rule, const Pattern& part);
/// `part` of `rule`, which has no call. Throws Unsupported if it has a gradual sort or a list.
std::string egg_text(const EggSpelling& spelling, const RewriteRule& rule, const Pattern& part);

/// Whether `read` is `written` again, with the same sorts.
bool is_same_rule(const RewriteRule& written, const StatedRule& read);

/// The text of one rule in a file of the sort `sort`. Throws Unsupported.
using EggRuleWriter = std::function<std::string(const RuleToWrite& rule, Sort sort)>;

/// A file whose rules have no sorts, and the sort that it is to be read at.
struct SortedFile {
  WrittenRules rules;
  Sort sort;
};

/// Writes at the sort `wanted`, or else at the `usual_sort` at which the most rules can be written.
/// `comment` opens the lines of a rule's comments, which are left out if it is empty.
SortedFile write_at_best_sort(std::span<const RuleToWrite> rules, std::optional<Sort> wanted,
                              std::string_view comment, const EggRuleWriter& write_rule);

}  // namespace rulesmith
