#pragma once

#include <cassert>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/syntax/source.h"

// S-expressions as SMT-LIB writes them. Every reader of SMT-LIB, SyGuS and most rule files starts
// here.

namespace rulesmith {

/// A token or a list. It points into its Source and its Document.
class SExpr {
 public:
  enum class Kind : uint8_t {
    List,
    Symbol,
    Keyword,
    Numeral,
    Decimal,
    Hexadecimal,
    Binary,
    String
  };

  SExpr(Kind kind, Place text, std::span<const SExpr> items = {})
      : kind_(kind),
        count_(static_cast<uint32_t>(items.size())),
        items_(items.data()),
        text_(text) {}

  Kind kind() const { return kind_; }
  bool is_list() const { return kind_ == Kind::List; }
  bool is_symbol() const { return kind_ == Kind::Symbol; }
  /// The text as it is written, with any quotes, bars or parentheses.
  Place text() const { return text_; }
  /// A symbol without its bars.
  std::string_view name() const {
    return text_.starts_with('|') ? text_.substr(1, text_.size() - 2) : text_;
  }

  /// The items of a list. A token has none.
  std::span<const SExpr> items() const { return {items_, count_}; }
  size_t size() const { return count_; }
  const SExpr& operator[](size_t position) const {
    assert(position < count_);
    return items()[position];
  }
  /// Whether this is a list that opens with the unquoted symbol `word`.
  bool opens_with(std::string_view word) const { return count_ > 0 && items_->text_ == word; }

 private:
  Kind kind_;
  uint32_t count_;
  const SExpr* items_;
  Place text_;
};

/// The s-expressions of a file.
class Document {
 public:
  static constexpr size_t kMaxDepth = 2000000;

  /// Reads up to the end of the text, or through a command `(exit)`. Throws InputError.
  explicit Document(const Source& source);

  std::span<const SExpr> commands() const { return lists_.back(); }

 private:
  /// The items of every list, and last the commands. They are not nested in one another, so
  /// destroying a deep expression does not recurse.
  std::vector<std::vector<SExpr>> lists_;
};

/// The first `count` tokens of `source` other than parentheses, as far as they can be read.
std::vector<Place> first_words(const Source& source, size_t count);

/// The text of `expr` as it was written, but without comments and line breaks.
std::string on_one_line(const SExpr& expr);

/// Throws InputError if arithmetic on a number with these digits would be too slow.
void check_numeral_length(const Source& source, Place digits);

/// The kind of a token that is not quoted. Throws InputError.
SExpr::Kind classify_word(const Source& source, Place word);

/// The length in bytes of the blank that `text` starts with, or zero.
size_t blank_length(std::string_view text);

/// Whether `character` may stand in a symbol that has no bars around it.
bool is_symbol_character(char character);

}  // namespace rulesmith
