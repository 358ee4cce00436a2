#include "solver/formats/text/lisp.h"

#include <algorithm>

#include <fmt/core.h>

#include "solver/term/rewrite_rule.h"

namespace rulesmith {

bool LispReader::has_more() {
  while (const size_t length = std::max(blank_length(rest_), comment_length()))
    rest_.remove_prefix(length);
  return !rest_.empty();
}

/// The length of the comment that the rest starts with, or zero. Block comments nest.
size_t LispReader::comment_length() const {
  const auto starts = [&](std::string_view opener) { return rest_.starts_with(opener); };
  if (starts(";") || std::ranges::any_of(rules_.line_comments, starts))
    return std::min(rest_.find('\n'), rest_.size());
  if (!rules_.has_block_comments || !starts("(;")) return 0;

  size_t depth = 0;
  for (size_t i = 0; i < rest_.size(); ++i) {
    const Place pair = rest_.substr(i, 2);
    if (pair != "(;" && pair != ";)") continue;
    depth = pair == "(;" ? depth + 1 : depth - 1;
    if (depth == 0) return i + 2;
    ++i;
  }
  source_.fail(rest_.substr(0, 2), "this comment is never closed");
}

SExpr LispReader::next(std::string_view what, size_t depth) {
  if (!has_more()) source_.fail(rest_, fmt::format("expected {}", what));
  const Place start = rest_.substr(0, 1);
  if (start == ")")
    source_.fail(start, "unbalanced parenthesis: this ')' closes nothing", "remove it");
  if (start != "(") return next_word();

  if (depth == Pattern::kMaxDepth)
    source_.fail(start, fmt::format("a rule nests at most {} deep", depth));
  rest_.remove_prefix(1);
  std::vector<SExpr>& items = lists_.emplace_back();
  while (has_more() && !rest_.starts_with(')')) items.push_back(next(what, depth + 1));
  if (!has_more())
    source_.fail(start, "unbalanced parenthesis: this '(' is never closed", rules_.hint_if_open);
  rest_.remove_prefix(1);
  return {SExpr::Kind::List, Place(start.begin(), rest_.begin()), items};
}

/// A word ends at a parenthesis, a comment or a blank that is outside quotes.
SExpr LispReader::next_word() {
  const auto is_lone = [&](char character) {
    return rules_.lone_characters.find(character) != std::string_view::npos;
  };
  size_t length = 0;
  bool is_quoted = false;
  while (length < rest_.size()) {
    const char next = rest_[length];
    const bool is_delimiter = next == '(' || next == ')' || next == ';' || is_lone(next) ||
                              blank_length(rest_.substr(length)) > 0;
    if (is_delimiter && !is_quoted) break;
    if (next == '"') is_quoted = !is_quoted;
    length += is_quoted && next == '\\' && rules_.has_escapes ? 2 : 1;
  }
  if (is_quoted)
    source_.fail(rest_.substr(0, 1), "this string is never closed", "add a \" at its end");

  const Place text = rest_.substr(0, std::max<size_t>(length, 1));
  rest_.remove_prefix(text.size());
  if (text.starts_with('"') && text.ends_with('"')) return {SExpr::Kind::String, text};
  return {rules_.classifies_words ? classify_word(source_, text) : SExpr::Kind::Symbol, text};
}

}  // namespace rulesmith
