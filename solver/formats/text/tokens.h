#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/syntax/source.h"
#include "solver/term/rational.h"

// Tokens as the languages of the C family have them: C++, Go, Rust, and Alive's expressions.

namespace rulesmith {

struct Token {
  enum class Kind : uint8_t { Name, Number, Quoted, Punctuation, End };

  Kind kind;
  /// As it is written, with any quotes.
  Place text;
};

/// How languages differ in their tokens.
struct TokenRules {
  /// The punctuation of more than one character. The longest that fits is taken.
  std::span<const std::string_view> operators{};
  std::string_view line_comment = "//";
  /// What a name may have besides letters, digits and `_`.
  std::string_view name_characters{};
  /// Whether `/* */` comments nest, as Rust's do.
  bool nests_comments = false;
};

/// The tokens of `text`, a piece of `source`, and then an End. Any other character is punctuation.
/// Throws InputError at a comment or a string that is never closed.
std::vector<Token> tokenize(const Source& source, Place text, const TokenRules& rules);

/// The value of a number such as 12, 0xff, 0b11, 0o17, 017, 1_000, 1'000, 2.5 or 1e3. A suffix such
/// as `ull` or `f` is passed over.
std::optional<Rational> number_in(std::string_view text);

/// The text of `tokens` without comments, with one space wherever the source has anything between
/// two.
std::string on_one_line(std::span<const Token> tokens);

/// A position in a list of tokens.
class TokenCursor {
 public:
  /// `tokens` is not empty. The last is never taken, and reads as an End.
  TokenCursor(const Source& source, std::span<const Token> tokens)
      : source_(&source), tokens_(tokens) {}

  Token peek(size_t ahead = 0) const;
  bool at_end() const { return position_ + 1 >= tokens_.size(); }
  bool sees(std::string_view text, size_t ahead = 0) const;
  Token take();
  /// Takes the next token if it is `text`.
  bool accept(std::string_view text);
  /// Throws InputError unless the next token is `text`.
  Token expect(std::string_view text);
  /// Takes a `(`, `[` or `{` and all up to its partner. Returns the tokens between them and that
  /// partner, which is what a cursor needs. Throws InputError.
  std::span<const Token> take_group();

  size_t position() const { return position_; }
  void move_to(size_t position) { position_ = position; }
  /// The tokens from `start` up to the position, and the source text that they cover.
  std::span<const Token> since(size_t start) const {
    return tokens_.subspan(start, position_ - start);
  }
  Place text_since(size_t start) const;

  const Source& source() const { return *source_; }
  /// Throws InputError at the next token.
  [[noreturn]] void fail(std::string_view message, std::string_view hint = {}) const;

 private:
  const Source* source_;
  std::span<const Token> tokens_;
  size_t position_ = 0;
};

}  // namespace rulesmith
