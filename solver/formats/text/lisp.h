#pragma once

#include <deque>
#include <string_view>
#include <vector>

#include "solver/syntax/sexpr.h"

// S-expressions as rule languages write them, which is more loosely than SMT-LIB does: a `|` is no
// quote, and any word will do.

namespace rulesmith {

struct LispRules {
  /// What starts a comment besides `;`, at the start of a word.
  std::vector<std::string_view> line_comments{};
  /// Whether `(;` and `;)` enclose a comment, as in ISLE.
  bool has_block_comments = false;
  /// The characters that are words of their own, such as ISLE's `@`.
  std::string_view lone_characters{};
  /// Whether `\` escapes the next character of a string.
  bool has_escapes = true;
  /// Whether words are told apart as SMT-LIB's are. If not, each is a Symbol or a String.
  bool classifies_words = false;
  /// The hint for a `(` that is never closed.
  std::string_view hint_if_open{};
};

/// Cuts a piece of a source into s-expressions, which live as long as the reader does.
class LispReader {
 public:
  LispReader(const Source& source, Place text, LispRules rules = {})
      : source_(source), rest_(text), rules_(std::move(rules)) {}

  /// Skips blanks and comments, and returns whether anything follows.
  bool has_more();
  /// The next expression. At the end of the text it fails with "expected `what`". Throws
  /// InputError.
  SExpr next(std::string_view what = "an expression") { return next(what, 0); }

 private:
  SExpr next(std::string_view what, size_t depth);
  SExpr next_word();
  size_t comment_length() const;

  const Source& source_;
  Place rest_;
  LispRules rules_;
  /// Owns the items of the lists that were read, which an SExpr only points to.
  std::deque<std::vector<SExpr>> lists_;
};

}  // namespace rulesmith
