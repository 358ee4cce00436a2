#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

// What a rule language must provide. Each language has a folder here, and a row in registry.cpp.

namespace rulesmith {

/// A rule that is to be written, with what a language may want to say about it.
struct RuleToWrite {
  /// It has exact sorts, and its parameters have plain names.
  RewriteRule rule;
  /// The same rule for bit-vectors of any width, if that is known to hold.
  std::optional<RewriteRule> at_every_width{};
  /// That of its first variable, or else its own.
  Sort usual_sort{};
  /// Lines for people to read, if the language has comments.
  std::vector<std::string> comments{};
};

struct WrittenRules {
  struct Omission {
    size_t index;  // Among the rules that were given.
    std::string cause;
  };

  std::string text;
  /// The rules that the language cannot express.
  std::vector<Omission> omissions{};
  /// A sentence on how to load the text, or nothing.
  std::string advice{};
};

struct RuleFormat {
  /// As `--format` spells it.
  std::string_view name;
  /// A file with one of these extensions is in this format, whatever it holds.
  std::vector<std::string_view> extensions{};
  /// Otherwise, a file is in this format if one of these occurs outside its comments.
  std::vector<std::string_view> keywords{};
  /// Otherwise, these extensions decide. Other languages use them too.
  std::vector<std::string_view> shared_extensions{};

  /// `sort` is that of the variables, for a language that has no sorts. Throws InputError.
  std::vector<RewriteRule> (*read)(const Source& source, std::optional<Sort> sort);
  /// `sort` is as for `read`. Without it, the writer chooses one.
  WrittenRules (*write)(std::span<const RuleToWrite> rules, std::optional<Sort> sort);
};

}  // namespace rulesmith
