#include "solver/formats/text/tokens.h"

#include <algorithm>
#include <cassert>
#include <cctype>

#include <fmt/core.h>

#include "solver/syntax/encoding.h"
#include "solver/syntax/sexpr.h"

namespace rulesmith {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

bool is_decimal_digit(char character) { return character >= '0' && character <= '9'; }

/// A byte of a character beyond ASCII counts as a letter.
bool is_alphanumeric(char character) {
  const auto code = static_cast<unsigned char>(character);
  return code >= 0x80 || std::isalnum(code) != 0 || character == '_';
}

class Tokenizer {
 public:
  Tokenizer(const Source& source, Place text, const TokenRules& rules)
      : source_(source), rest_(text), rules_(rules) {}

  Token next() {
    skip_blanks_and_comments();
    if (rest_.empty()) return {Token::Kind::End, rest_};
    if (const size_t length = quoted_length()) return take(Token::Kind::Quoted, length);
    if (is_decimal_digit(rest_[0])) return take(Token::Kind::Number, number_length());
    if (const size_t length = name_length()) return take(Token::Kind::Name, length);

    size_t length = 1;
    for (const std::string_view symbol : rules_.operators) {
      if (rest_.starts_with(symbol)) length = std::max(length, symbol.size());
    }
    return take(Token::Kind::Punctuation, length);
  }

 private:
  Token take(Token::Kind kind, size_t length) {
    const Token token{kind, rest_.substr(0, length)};
    rest_.remove_prefix(length);
    return token;
  }

  void skip_blanks_and_comments() {
    while (true) {
      size_t length = blank_length(rest_);
      if (rest_.starts_with(rules_.line_comment)) length = std::min(rest_.find('\n'), rest_.size());
      if (rest_.starts_with("/*")) length = block_comment_length();
      if (length == 0) return;
      rest_.remove_prefix(length);
    }
  }

  size_t block_comment_length() const {
    size_t depth = 1;
    for (size_t i = 2; i < rest_.size(); ++i) {
      const Place pair = rest_.substr(i, 2);
      const bool opens = pair == "/*" && rules_.nests_comments;
      if (!opens && pair != "*/") continue;
      depth = opens ? depth + 1 : depth - 1;
      if (depth == 0) return i + 2;
      ++i;
    }
    source_.fail(rest_.substr(0, 2), "this comment is never closed");
  }

  size_t name_length() const {
    size_t length = 0;
    while (
        length < rest_.size() && blank_length(rest_.substr(length)) == 0 &&
        (is_alphanumeric(rest_[length]) || rules_.name_characters.find(rest_[length]) != kNowhere))
      ++length;
    return length;
  }

  size_t number_length() const {
    const bool is_hexadecimal = rest_.starts_with("0x") || rest_.starts_with("0X");
    size_t length = 1;
    for (; length < rest_.size() && blank_length(rest_.substr(length)) == 0; ++length) {
      const char here = rest_[length];
      const bool precedes_digit = length + 1 < rest_.size() && is_decimal_digit(rest_[length + 1]);
      const bool is_exponent_sign = (here == '-' || here == '+') && !is_hexadecimal &&
                                    (rest_[length - 1] == 'e' || rest_[length - 1] == 'E');
      const bool joins = (here == '.' || here == '\'' || is_exponent_sign) && precedes_digit;
      if (!joins && !is_alphanumeric(here)) break;
    }
    return length;
  }

  /// The length of a string or a character, or zero. A lone `'` is a lifetime of Rust.
  size_t quoted_length() const {
    if (rest_.starts_with('`')) return length_through("`", 1);
    if (rest_.starts_with("R\"") && rest_.find('(') != kNowhere)
      return length_through(fmt::format("){}\"", rest_.substr(2, rest_.find('(') - 2)), 2);
    const size_t quote = rest_.find_first_not_of('#', 1);
    if (rest_.starts_with('r') && quote != kNowhere && rest_[quote] == '"')
      return length_through('"' + std::string(quote - 1, '#'), quote + 1);

    if (rest_.starts_with('\'') && !rest_.starts_with("'\\")) {
      size_t end = 2;
      while (end < rest_.size() && is_continuation(rest_[end])) ++end;
      return end < rest_.size() && rest_[end] == '\'' ? end + 1 : 0;
    }
    if (!rest_.starts_with('"') && !rest_.starts_with('\'')) return 0;
    for (size_t i = 1; i < rest_.size(); i += rest_[i] == '\\' ? 2 : 1) {
      if (rest_[i] == rest_[0]) return i + 1;
    }
    fail_on_open_string();
  }

  size_t length_through(std::string_view closer, size_t from) const {
    const size_t found = rest_.find(closer, from);
    if (found == kNowhere) fail_on_open_string();
    return found + closer.size();
  }

  [[noreturn]] void fail_on_open_string() const {
    source_.fail(rest_.substr(0, 1), "this string is never closed");
  }

  const Source& source_;
  Place rest_;
  const TokenRules& rules_;
};

/// Removes the digits of `base` from the start of `text`, and returns them without separators.
std::string take_digits(std::string_view& text, int base) {
  const std::string_view valid =
      std::string_view("0123456789abcdef").substr(0, static_cast<size_t>(base));
  std::string digits;
  for (; !text.empty(); text.remove_prefix(1)) {
    const auto digit = static_cast<char>(std::tolower(static_cast<unsigned char>(text[0])));
    if (digit == '_' || digit == '\'') continue;
    if (valid.find(digit) == kNowhere) break;
    digits += digit;
  }
  return digits;
}

/// Removes a prefix such as `0x` from `text`, and returns the base that it stands for.
int take_base(std::string_view& text) {
  if (text.size() < 2 || text[0] != '0') return 10;
  const int letter = std::tolower(static_cast<unsigned char>(text[1]));
  if (letter != 'x' && letter != 'b' && letter != 'o')
    return text.find_first_of(".eE") == kNowhere ? 8 : 10;
  text.remove_prefix(2);
  if (letter == 'x') return 16;
  return letter == 'b' ? 2 : 8;
}

Integer power_of_ten(size_t exponent) { return Integer::parse('1' + std::string(exponent, '0')); }

}  // namespace

std::vector<Token> tokenize(const Source& source, Place text, const TokenRules& rules) {
  Tokenizer tokenizer(source, text, rules);
  std::vector<Token> tokens{tokenizer.next()};
  while (tokens.back().kind != Token::Kind::End) tokens.push_back(tokenizer.next());
  return tokens;
}

std::optional<Rational> number_in(std::string_view text) {
  constexpr size_t kMostDigits = 1000;
  constexpr size_t kMostExponentDigits = 3;
  if (text.empty() || !is_decimal_digit(text[0]) || text.size() > kMostDigits) return std::nullopt;
  const int base = take_base(text);
  const std::string whole = take_digits(text, base);
  if (whole.empty()) return std::nullopt;

  Rational number = Integer::parse(whole, base);
  if (base == 10 && text.starts_with('.')) {
    text.remove_prefix(1);
    const std::string fraction = take_digits(text, base);
    number = Rational(Integer::parse(whole + fraction), power_of_ten(fraction.size()));
  }
  if (base == 10 && (text.starts_with('e') || text.starts_with('E'))) {
    const bool is_negative = text.substr(1).starts_with('-');
    text.remove_prefix(is_negative || text.substr(1).starts_with('+') ? 2 : 1);
    const std::string exponent = take_digits(text, base);
    if (exponent.empty() || exponent.size() > kMostExponentDigits) return std::nullopt;
    const Rational scale = power_of_ten(std::stoul(exponent));
    number = is_negative ? number / scale : number * scale;
  }
  if (text.find_first_not_of("uUlLfF") != kNowhere) return std::nullopt;
  return number;
}

std::string on_one_line(std::span<const Token> tokens) {
  std::string text;
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (i > 0 && tokens[i - 1].text.end() != tokens[i].text.begin()) text += ' ';
    text += tokens[i].text;
  }
  return text;
}

Token TokenCursor::peek(size_t ahead) const {
  assert(!tokens_.empty());
  if (position_ + ahead + 1 < tokens_.size()) return tokens_[position_ + ahead];
  return {Token::Kind::End, tokens_.back().text};
}

bool TokenCursor::sees(std::string_view text, size_t ahead) const {
  const Token token = peek(ahead);
  return token.kind != Token::Kind::End && token.text == text;
}

Token TokenCursor::take() {
  const Token token = peek();
  if (!at_end()) ++position_;
  return token;
}

bool TokenCursor::accept(std::string_view text) {
  const bool is_there = sees(text);
  if (is_there) take();
  return is_there;
}

Token TokenCursor::expect(std::string_view text) {
  if (!sees(text)) fail(fmt::format("expected '{}'", text));
  return take();
}

std::span<const Token> TokenCursor::take_group() {
  constexpr std::string_view kOpeners = "([{";
  constexpr std::string_view kClosers = ")]}";
  if (peek().text.size() != 1 || at_end() || kOpeners.find(peek().text) == kNowhere)
    fail("expected '('");
  const size_t start = position_;
  std::vector<Place> open;
  do {
    if (at_end()) source_->fail(open.back(), fmt::format("this '{}' is never closed", open.back()));
    const Token token = take();
    if (token.kind != Token::Kind::Punctuation || token.text.size() != 1) continue;
    if (kOpeners.find(token.text) != kNowhere) open.push_back(token.text);
    if (kClosers.find(token.text) == kNowhere) continue;
    const char wanted = kClosers[kOpeners.find(open.back())];
    if (token.text[0] != wanted) {
      source_->fail(token.text, fmt::format("expected '{}'", wanted),
                    fmt::format("the '{}' on line {} is still open", open.back(),
                                source_->position_of(open.back()).line));
    }
    open.pop_back();
  } while (!open.empty());
  return since(start + 1);
}

Place TokenCursor::text_since(size_t start) const {
  if (start == position_) return peek().text.substr(0, 0);
  return {tokens_[start].text.begin(), tokens_[position_ - 1].text.end()};
}

void TokenCursor::fail(std::string_view message, std::string_view hint) const {
  source_->fail(peek().text, message, hint);
}

}  // namespace rulesmith
