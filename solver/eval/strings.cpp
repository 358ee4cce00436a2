#include <algorithm>
#include <cstring>
#include <optional>
#include <span>
#include <string>

#include "solver/eval/meanings.h"
#include "solver/eval/regex_matching.h"

// The functions of meanings.h on strings. A position or a length is an unbounded integer, so each
// is compared with the length of the text before it becomes a machine word.

namespace rulesmith::meaning {
namespace {

Integer as_integer(size_t count) { return static_cast<int64_t>(count); }
bool is_digit(char32_t character) { return character >= '0' && character <= '9'; }

/// `number`, if it is from 0 to `last`.
std::optional<size_t> up_to(const Integer& number, size_t last) {
  if (number.sign() < 0 || number > as_integer(last)) return std::nullopt;
  return number.to_unsigned<size_t>();
}

/// The same as `text.find(pattern, from)`, which takes quadratic time on a long pattern such as
/// "aaa...ab". memmem takes linear time.
size_t find_word(std::u32string_view text, std::u32string_view pattern, size_t from) {
  constexpr size_t kShortPattern = 16;
  if (pattern.size() <= kShortPattern) return text.find(pattern, from);

  const std::span bytes = std::as_bytes(std::span(text));
  const std::span wanted = std::as_bytes(std::span(pattern));
  size_t start = from * sizeof(char32_t);
  while (start < bytes.size()) {
    const void* found = memmem(&bytes[start], bytes.size() - start, wanted.data(), wanted.size());
    if (found == nullptr) break;
    const auto offset = static_cast<size_t>(static_cast<const std::byte*>(found) - bytes.data());
    if (offset % sizeof(char32_t) == 0) return offset / sizeof(char32_t);
    start = offset + 1;  // The bytes matched from the middle of a character.
  }
  return String::npos;
}

/// Replaces the first match, or all non-empty matches from the left. `match_at(start, min_length)`
/// gives the length of the shortest match at `start` that has at least `min_length` characters.
template <class MatchAt>
String replace(const String& text, const MatchAt& match_at, const String& replacement,
               Occurrences which) {
  const size_t min_length = which == Occurrences::All ? 1 : 0;
  String result;
  size_t copied = 0;  // The text before this position is dealt with.
  size_t start = 0;
  while (start <= text.size()) {
    const std::optional<size_t> matched = match_at(start, min_length);
    if (!matched) {
      ++start;
      continue;
    }
    result.append(text, copied, start - copied);
    result.append(replacement);
    start += *matched;
    copied = start;
    if (which == Occurrences::First) break;
  }
  result.append(text, copied);
  return result;
}

}  // namespace

Integer length(const String& text) { return as_integer(text.size()); }

String substring(const String& text, const Integer& start, const Integer& count) {
  const std::optional<size_t> from = up_to(start, text.size());
  if (!from || count.sign() <= 0) return {};
  return text.substr(*from, up_to(count, text.size()).value_or(text.size()));
}

bool contains(const String& text, const String& pattern) {
  return find_word(text, pattern, 0) != String::npos;
}

Integer index_of(const String& text, const String& pattern, const Integer& start) {
  const std::optional<size_t> from = up_to(start, text.size());
  const size_t found = from ? find_word(text, pattern, *from) : String::npos;
  return found == String::npos ? -1 : as_integer(found);
}

Integer index_of_match(std::u32string_view text, const Regex& regex, const Integer& start) {
  const std::optional<size_t> first = up_to(start, text.size());
  if (!first) return -1;
  for (size_t from = *first; from <= text.size(); ++from) {
    if (shortest_match(regex, text.substr(from), 0)) return as_integer(from);
  }
  return -1;
}

String replace_word(const String& text, const String& pattern, const String& replacement,
                    Occurrences which) {
  // The next occurrence is remembered, so the text is searched only once.
  size_t next = find_word(text, pattern, 0);
  const auto match_at = [&](size_t start, size_t min_length) {
    if (next < start) next = find_word(text, pattern, start);
    const bool matches = pattern.size() >= min_length && next == start;
    return matches ? std::optional(pattern.size()) : std::nullopt;
  };
  return replace(text, match_at, replacement, which);
}

String replace_regex(const String& text, const Regex& pattern, const String& replacement,
                     Occurrences which) {
  const auto match_at = [&](size_t start, size_t min_length) {
    return shortest_match(pattern, std::u32string_view(text).substr(start), min_length);
  };
  return replace(text, match_at, replacement, which);
}

String updated(String text, const Integer& start, const String& patch) {
  const std::optional<size_t> from = up_to(start, text.size());
  if (from) patch.copy(text.data() + *from, text.size() - *from);
  return text;
}

String with_case_shifted(String text, char32_t from, char32_t to) {
  constexpr char32_t kLetters = 26;
  for (char32_t& character : text) {
    if (character >= from && character < from + kLetters) character = character - from + to;
  }
  return text;
}

bool is_one_digit(const String& text) { return text.size() == 1 && is_digit(text[0]); }

Integer to_int(const String& text) {
  if (text.empty() || !std::ranges::all_of(text, is_digit)) return -1;
  return Integer::parse(std::string(text.begin(), text.end()));
}

String from_int(const Integer& number) {
  if (number.sign() < 0) return {};
  const std::string digits = number.to_string();
  return {digits.begin(), digits.end()};
}

Integer to_code(const String& text) { return text.size() == 1 ? Integer(text[0]) : Integer(-1); }

String from_code(const Integer& number) {
  const std::optional<size_t> code = up_to(number, kMaxCodePoint);
  return code ? String{static_cast<char32_t>(*code)} : String();
}

Regex range(const String& low, const String& high) {
  return low.size() == 1 && high.size() == 1 ? Regex::range(low[0], high[0]) : Regex::none();
}

}  // namespace rulesmith::meaning
