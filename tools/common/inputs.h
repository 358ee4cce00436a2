#pragma once

#include "enumerator/synthesis/specification.h"
#include "enumerator/terms/grammar/grammar.h"
#include "solver/term/rewrite_rule.h"

// The files that more than one command reads.

namespace rulesmith {

enum class Format : uint8_t { Sygus, Rare, Egg };

/// By the name, or else by the content. Throws InputError if neither tells.
Format format_of(const Source& source);

/// Reads the argument of `--sort`. Throws InputError.
Sort parse_sort(const std::string& text);

/// Egg rules need a `sort`. Throws InputError.
std::vector<RewriteRule> read_rules(const Source& source, Format format, std::optional<Sort> sort);

/// The grammar of one function of a SyGuS file.
struct GrammarFile {
  enum class Constraints : uint8_t { Used, Ignored, IgnoredWithWarning };

  /// Takes the first function if `function` is empty, and warns of what it leaves unused.
  GrammarFile(const Source& source, const std::string& function, Constraints constraints);

  /// That of the first variable that the grammar uses, which is what egg rules are read at.
  Sort variable_sort() const;

  TermStore terms;
  Grammar grammar;
  size_t line = 1;
  /// What the constraints ask of the function alone, if anything.
  std::optional<synthesis::Specification> specification;
};

/// A line on standard error.
void tell(const std::string& message);

}  // namespace rulesmith
