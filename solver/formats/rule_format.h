#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/semantics/phrase.h"
#include "solver/formats/semantics/shipped/semantics_library.h"
#include "solver/formats/stated_rule.h"
#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

// What a rule language must provide. Each language has a folder here, and a row in registry.cpp.

namespace rulesmith {

/// A rule that is to be written, with what a language may want to say about it.
struct RuleToWrite {
  /// The rule, with exact sorts and with plain names for its parameters.
  RewriteRule rule;
  /// The same rule for bit-vectors of any width, if that is known to hold.
  std::optional<RewriteRule> at_every_width{};
  /// The sort of the rule's first variable, or of its sides if it has no variable. A language
  /// without sorts may choose this sort for the whole file.
  Sort usual_sort{};
  /// Lines for people to read, if the language has comments.
  std::vector<std::string> comments{};
};

struct WrittenRules {
  struct Omission {
    size_t index;  // The rule's position among the rules that were given.
    std::string cause;
  };

  std::string text;
  /// The rules that the language cannot express.
  std::vector<Omission> omissions{};
  /// A sentence on how to load the text, or nothing.
  std::string advice{};
  /// The `--sort` that the text needs, if any.
  std::optional<Sort> sort{};
};

/// What the user has said about the files.
struct FormatOptions {
  /// In a language without sorts, the sort of the variables. If it is empty, a writer chooses.
  std::optional<Sort> sort;
  SemanticsLibrary& semantics;
};

struct RuleFormat {
  /// The format's name, as `--format` spells it.
  std::string_view name;
  /// A file with one of these extensions is in this format, whatever it holds.
  std::vector<std::string_view> extensions{};
  /// If no extension decides, the first line with a keyword of some format does. Text after a `;`
  /// is not searched.
  std::vector<std::string_view> keywords{};
  /// Extensions that other languages use too, and that decide only if no keyword does.
  std::vector<std::string_view> shared_extensions{};

  /// Whether a file that has no keyword of RARE or SyGuS is in this format, by its name and
  /// content. It is asked before other keywords are, and does not throw. May be null.
  bool (*recognises)(const Source& source) = nullptr;

  /// Reads the rules of a file. Throws InputError.
  std::vector<StatedRule> (*read)(const Source& source, const FormatOptions& options);
  /// Writes the rules as one file.
  WrittenRules (*write)(std::span<const RuleToWrite> rules, const FormatOptions& options);
  /// The text of a guard that is the conjunction of `guards`, as it goes into a GuardSlot. Throws
  /// Unsupported. May be null.
  std::string (*write_guard)(const Semantics& semantics, std::span<const Phrase> guards) = nullptr;
  /// Likewise, for a language that takes the condition of `rule` as it is in SMT-LIB. `source` is
  /// the file of the rule.
  std::string (*write_condition)(const RewriteRule& rule, const Source& source,
                                 const FormatOptions& options) = nullptr;
  /// The semantics whose operators a grammar may use if a file of `--rules` is in this language.
  std::string_view grammar_semantics{};
  /// Whether its files hold other things too, so that one without rules is no sign of a mistake.
  bool is_among_sources = false;
  /// Whether it has SMT-LIB's operators, so that a rule means the same once it is written.
  bool has_exact_operators = false;
  /// Whether its rewriter applies every rule that matches, as an e-graph does, and not just the
  /// first.
  bool is_saturating = false;
  /// Whether its rewriter sorts the operands of a commutative operator by their own operators.
  bool sorts_operands = false;
  /// How a term is shown on one line, if not by the spellings of its operators. May be null.
  std::string (*write_example)(const Semantics& semantics, const Phrase& term) = nullptr;
};

}  // namespace rulesmith
