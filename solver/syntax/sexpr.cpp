#include "solver/syntax/sexpr.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "solver/syntax/encoding.h"

// The lexer, and a parser that keeps its own stack of open lists so that depth costs no call stack.

namespace rulesmith {
namespace {

using Kind = SExpr::Kind;

/// ASCII white space, and invisible characters that get into files by accident: the end-of-file
/// mark of DOS, a no-break space, the byte-order mark of a joined file, and a zero-width space.
/// Source has already turned each carriage return into a line feed.
constexpr auto kBlanks = std::to_array<std::string_view>(
    {" ", "\n", "\t", "\f", "\v", "\x1a", "\xc2\xa0", "\xef\xbb\xbf", "\xe2\x80\x8b"});

bool consists_of(std::string_view text, std::string_view alphabet) {
  return !text.empty() && text.find_first_not_of(alphabet) == std::string_view::npos;
}

bool is_numeral(std::string_view text) { return consists_of(text, "0123456789"); }

class Lexer {
 public:
  explicit Lexer(const Source& source) : source_(source), rest_(source.text()) {}

  /// Skips blanks and comments, and says whether a token follows.
  bool skip_to_token() {
    while (!rest_.empty()) {
      // The usual case: printable ASCII other than `;` begins a token.
      if (peek() > ' ' && peek() < '\x7f' && peek() != ';') return true;
      const size_t blank = blank_length(rest_);
      if (blank > 0) {
        take(blank);
      } else if (rest_.front() == ';') {
        take(rest_.find('\n'));
      } else {
        return true;
      }
    }
    return false;
  }

  char peek() const { return rest_.front(); }

  Place take(size_t count) {
    const Place taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  /// Takes the next token, which must not be a parenthesis.
  SExpr take_token() {
    if (peek() == '"') return {Kind::String, take_quoted("string")};
    if (peek() == '|') return {Kind::Symbol, take_quoted("symbol")};
    size_t length = peek() == '#' || peek() == ':' ? 1 : 0;
    while (length < rest_.size() && is_symbol_character(rest_[length])) ++length;
    if (length == 0) fail_at_character();
    const Place word = take(length);
    return {classify_word(source_, word), word};
  }

 private:
  /// Takes a "string" or a |symbol|. In a string, two quotes stand for one.
  Place take_quoted(std::string_view what) {
    const char quote = peek();
    size_t end = rest_.find(quote, 1);
    while (quote == '"' && end != Place::npos && rest_.substr(end).starts_with("\"\"")) {
      end = rest_.find(quote, end + 2);
    }
    if (end == Place::npos) {
      source_.fail(take(1), fmt::format("this {} is never closed", what),
                   fmt::format("add a {} at its end", quote));
    }
    return take(end + 1);
  }

  [[noreturn]] void fail_at_character() const {
    Place after = rest_;
    const std::optional<char32_t> code = take_code_point(after);
    if (!code) source_.fail(rest_.substr(0, 1), kNotUtf8, kSaveAsUtf8);
    const Place character = rest_.substr(0, rest_.size() - after.size());
    if (*code < ' ') {
      source_.fail(character,
                   fmt::format("unexpected control character (U+{:04X})", uint32_t{*code}),
                   "remove it: was this copied from a terminal?");
    }
    const bool curly_quote = *code == 0x201c || *code == 0x201d;
    source_.fail(character,
                 fmt::format("unexpected character '{}' (U+{:04X})", character, uint32_t{*code}),
                 curly_quote ? "strings take straight quotes: \""
                             : "a name with such characters goes between bars, as in |a'|");
  }

  const Source& source_;
  Place rest_;
};

struct OpenList {
  Place parenthesis;
  size_t first_item;  // Where the list's items begin, in the stack of all open lists' items.
};

}  // namespace

void check_numeral_length(const Source& source, Place digits) {
  constexpr size_t kMaxDigits = 1000000;
  if (digits.size() > kMaxDigits) {
    source.refuse(digits, fmt::format("a numeral has at most {} digits", kMaxDigits));
  }
}

Kind classify_word(const Source& source, Place word) {
  if (word.front() == ':') return Kind::Keyword;
  if (word.front() == '#') {
    if (word.starts_with("#b") && consists_of(word.substr(2), "01")) return Kind::Binary;
    if (word.starts_with("#x") && consists_of(word.substr(2), "0123456789abcdefABCDEF")) {
      return Kind::Hexadecimal;
    }
    source.fail(word, fmt::format("'{}' is not a bit-vector", word), "write #b0101 or #x5f");
  }
  const Place digits = word.substr(word.front() == '-' ? 1 : 0);  // SyGuS 1 writes -1.
  // A fraction such as 1/2 is a symbol here. Rules take it as a number, so its length is limited
  // too.
  if (consists_of(digits, "0123456789./")) check_numeral_length(source, digits);
  const size_t point = digits.find('.');
  if (!is_numeral(digits.substr(0, point))) return Kind::Symbol;
  if (point == Place::npos) return Kind::Numeral;
  return is_numeral(digits.substr(point + 1)) ? Kind::Decimal : Kind::Symbol;
}

size_t blank_length(std::string_view text) {
  const auto* blank =
      std::ranges::find_if(kBlanks, [&](auto each) { return text.starts_with(each); });
  return blank == kBlanks.end() ? 0 : blank->size();
}

bool is_symbol_character(char character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
         (character >= '0' && character <= '9') ||
         std::string_view("~!@$%^&*_-+=<>.?/").find(character) != std::string_view::npos;
}

std::vector<Place> first_words(const Source& source, size_t count) {
  std::vector<Place> words;
  try {
    Lexer lexer(source);
    while (words.size() < count && lexer.skip_to_token()) {
      if (lexer.peek() == '(' || lexer.peek() == ')') {
        lexer.take(1);
      } else {
        words.push_back(lexer.take_token().text());
      }
    }
  } catch (const InputError&) {
    return words;  // Those before the bad token. Whoever parses the file reports the error.
  }
  return words;
}

std::string on_one_line(const SExpr& expr) {
  std::string text;
  std::vector<std::span<const SExpr>> open{{&expr, 1}};
  while (!open.empty()) {
    if (open.back().empty()) {
      open.pop_back();
      if (!open.empty()) text += ')';
      continue;
    }
    const SExpr& next = open.back().front();
    open.back() = open.back().subspan(1);
    if (!text.empty() && !text.ends_with('(')) text += ' ';
    text += next.is_list() ? "(" : next.text();
    if (next.is_list()) open.push_back(next.items());
  }
  return text;
}

Document::Document(const Source& source) {
  std::vector<SExpr> items;
  std::vector<OpenList> open;
  Lexer lexer(source);
  while (lexer.skip_to_token()) {
    if (lexer.peek() == '(') {
      if (open.size() == kMaxDepth) {
        source.refuse(lexer.take(1), fmt::format("parentheses nest at most {} deep", kMaxDepth));
      }
      open.push_back({lexer.take(1), items.size()});
    } else if (lexer.peek() == ')') {
      const Place closing = lexer.take(1);
      if (open.empty()) {
        source.fail(closing, "unbalanced parenthesis: this ')' closes nothing",
                    "remove it, or one before it in this command");
      }

      const auto first = items.begin() + static_cast<ptrdiff_t>(open.back().first_item);
      lists_.emplace_back(first, items.end());
      items.erase(first, items.end());
      items.emplace_back(Kind::List, Place(open.back().parenthesis.begin(), closing.end()),
                         lists_.back());
      open.pop_back();
      const bool is_exit =
          open.empty() && items.back().size() == 1 && items.back().opens_with("exit");
      if (is_exit) break;
    } else {
      items.push_back(lexer.take_token());
    }
  }
  if (!open.empty()) {
    source.fail(open.front().parenthesis, "unbalanced parenthesis: this '(' is never closed",
                fmt::format("add {} ')' to this command", open.size()));
  }
  lists_.push_back(std::move(items));
}

}  // namespace rulesmith
