#include <algorithm>
#include <cstring>

#include "solver/eval/regex_matching.h"
#include "solver/eval/theories.h"

namespace rulesmith::meaning {
namespace {

Integer as_integer(size_t count) { return static_cast<int64_t>(count); }
bool is_digit(char32_t character) { return character >= '0' && character <= '9'; }

/// `number`, if it is from 0 to `last`.
std::optional<size_t> up_to(const Integer& number, size_t last) {
  if (number.sign() < 0 || number > as_integer(last)) return std::nullopt;
  return number.to_unsigned<size_t>();
}

String substring(const String& text, const Integer& start, const Integer& length) {
  const std::optional<size_t> from = up_to(start, text.size());
  if (!from || length.sign() <= 0) return {};
  return text.substr(*from, up_to(length, text.size()).value_or(text.size()));
}

/// As `text.find`, which takes quadratic time on "aaa...ab". memmem does not.
size_t find_word(std::u32string_view text, std::u32string_view pattern, size_t from) {
  constexpr size_t kShort = 16;
  if (pattern.size() <= kShort) return text.find(pattern, from);
  const std::span bytes = std::as_bytes(std::span(text));
  const std::span wanted = std::as_bytes(std::span(pattern));
  for (size_t start = from * sizeof(char32_t); start < bytes.size();) {
    const void* found = memmem(&bytes[start], bytes.size() - start, wanted.data(), wanted.size());
    if (found == nullptr) break;
    const auto offset = static_cast<size_t>(static_cast<const std::byte*>(found) - bytes.data());
    if (offset % sizeof(char32_t) == 0) return offset / sizeof(char32_t);
    start = offset + 1;  // It began inside a character.
  }
  return String::npos;
}

Integer index_of(const String& text, const String& pattern, const Integer& start) {
  const std::optional<size_t> from = up_to(start, text.size());
  const size_t found = from ? find_word(text, pattern, *from) : String::npos;
  return found == String::npos ? -1 : as_integer(found);
}

/// Replaces the first match, or all non-empty ones, from the left. `match_at(start, min_length)`
/// gives the length of the shortest match there.
template <class MatchAt>
String replace(const String& text, const MatchAt& match_at, const String& replacement, bool all) {
  String result;
  size_t copied = 0;
  for (size_t start = 0; start <= text.size();) {
    const std::optional<size_t> length = match_at(start, all ? 1 : 0);
    if (!length) {
      ++start;
      continue;
    }
    result.append(text, copied, start - copied).append(replacement);
    copied = start += *length;
    if (!all) break;
  }
  return result.append(text, copied);
}

String replace_word(Values arguments, bool all) {
  const std::u32string_view text = arguments[0].string();
  const String& pattern = arguments[1].string();
  size_t next = find_word(text, pattern, 0);
  const auto match_at = [&](size_t start, size_t min_length) {
    if (next < start) next = find_word(text, pattern, start);
    const bool matches = pattern.size() >= min_length && next == start;
    return matches ? std::optional(pattern.size()) : std::nullopt;
  };
  return replace(arguments[0].string(), match_at, arguments[2].string(), all);
}

String replace_regex(Values arguments, bool all) {
  const std::u32string_view text = arguments[0].string();
  const auto match_at = [&](size_t start, size_t min_length) {
    return shortest_match(arguments[1].regex(), text.substr(start), min_length);
  };
  return replace(arguments[0].string(), match_at, arguments[2].string(), all);
}

Integer to_int(const String& text) {
  if (text.empty() || !std::ranges::all_of(text, is_digit)) return -1;
  return Integer::parse(std::string(text.begin(), text.end()));
}

String from_int(const Integer& number) {
  if (number.sign() < 0) return {};
  const std::string digits = number.to_string();
  return {digits.begin(), digits.end()};
}

String from_code(const Integer& number) {
  const std::optional<size_t> code = up_to(number, kMaxCodePoint);
  return code ? String{static_cast<char32_t>(*code)} : String();
}

String with_case_shifted(String text, char32_t from, char32_t to) {
  for (char32_t& character : text) {
    if (character >= from && character < from + 26) character = character - from + to;
  }
  return text;
}

String updated(String text, const Integer& start, const String& patch) {
  const std::optional<size_t> from = up_to(start, text.size());
  if (from) patch.copy(text.data() + *from, text.size() - *from);
  return text;
}

Integer index_of_match(std::u32string_view text, const Regex& regex, const Integer& start) {
  for (size_t from = up_to(start, text.size()).value_or(SIZE_MAX); from <= text.size(); ++from) {
    if (shortest_match(regex, text.substr(from), 0)) return as_integer(from);
  }
  return -1;
}

Regex range(const String& low, const String& high) {
  return low.size() == 1 && high.size() == 1 ? Regex::range(low[0], high[0]) : Regex::none();
}

}  // namespace

Value strings(Op op, Values arguments) {
  const auto text = [&](size_t i) -> const String& { return arguments[i].string(); };
  const auto number = [&](size_t i) -> const Integer& { return arguments[i].integer(); };
  switch (op) {
    case Op::StrConcat: return text(0) + text(1);
    case Op::StrLen: return as_integer(text(0).size());
    case Op::StrLt: return text(0) < text(1);
    case Op::StrLe: return text(0) <= text(1);
    case Op::StrAt: return substring(text(0), number(1), 1);
    case Op::StrSubstr: return substring(text(0), number(1), number(2));
    case Op::StrPrefixOf: return text(1).starts_with(text(0));
    case Op::StrSuffixOf: return text(1).ends_with(text(0));
    case Op::StrContains: return find_word(text(0), text(1), 0) != String::npos;
    case Op::StrIndexOf: return index_of(text(0), text(1), number(2));
    case Op::StrReplace: return replace_word(arguments, false);
    case Op::StrReplaceAll: return replace_word(arguments, true);
    case Op::StrReplaceRe: return replace_regex(arguments, false);
    case Op::StrReplaceReAll: return replace_regex(arguments, true);
    case Op::StrIsDigit: return text(0).size() == 1 && is_digit(text(0)[0]);
    case Op::StrToCode: return text(0).size() == 1 ? Integer(text(0)[0]) : Integer(-1);
    case Op::StrFromCode: return from_code(number(0));
    case Op::StrToInt: return to_int(text(0));
    case Op::StrFromInt: return from_int(number(0));
    case Op::StrInRe: return accepts(arguments[1].regex(), text(0));
    case Op::StrRev: return String(text(0).rbegin(), text(0).rend());
    case Op::StrToLower: return with_case_shifted(text(0), 'A', 'a');
    case Op::StrToUpper: return with_case_shifted(text(0), 'a', 'A');
    case Op::StrUpdate: return updated(text(0), number(1), text(2));
    case Op::StrIndexOfRe: return index_of_match(text(0), arguments[1].regex(), number(2));
    default: wrong_theory(op);
  }
}

Regex regexes(Operator head, Values arguments) {
  const auto regex = [&](size_t i) -> const Regex& { return arguments[i].regex(); };
  const auto [first, second] = head.indices;
  switch (head.op) {
    case Op::StrToRe: return Regex::word(arguments[0].string());
    case Op::ReNone: return Regex::none();
    case Op::ReAll: return Regex::all();
    case Op::ReAllChar: return Regex::range(0, kMaxCodePoint);
    case Op::ReConcat: return Regex::concat(regex(0), regex(1));
    case Op::ReUnion: return Regex::either(std::array{regex(0), regex(1)});
    case Op::ReInter: return Regex::both(std::array{regex(0), regex(1)});
    case Op::ReDiff: return Regex::both(std::array{regex(0), Regex::complement(regex(1))});
    case Op::ReStar: return Regex::loop(regex(0), 0, Regex::kUnbounded);
    case Op::RePlus: return Regex::loop(regex(0), 1, Regex::kUnbounded);
    case Op::ReOpt: return Regex::loop(regex(0), 0, 1);
    case Op::ReComp: return Regex::complement(regex(0));
    case Op::ReRange: return range(arguments[0].string(), arguments[1].string());
    case Op::RePower: return Regex::loop(regex(0), first, first);
    case Op::ReLoop: return Regex::loop(regex(0), first, second);
    default: wrong_theory(head.op);
  }
}

}  // namespace rulesmith::meaning
