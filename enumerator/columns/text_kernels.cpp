// Kernels for short strings, each held in a 128-bit word: concatenation and substrings are shifts,
// and a search compares every position at once.

#include <algorithm>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "enumerator/columns/cellwise.h"
#include "enumerator/columns/probes.h"

namespace rulesmith {
namespace {

using Text = std::optional<TextCell>;
using Number = std::optional<NumberCell>;
using Truth = std::optional<bool>;

constexpr auto kLowBytes = [] {
  std::array<Uint128, TextCell::kCapacity + 1> masks{};
  for (size_t count = 0; count < masks.size(); ++count)
    masks[count] = (Uint128{1} << 8 * count) - 1;
  return masks;
}();

Uint128 from(TextCell text, size_t start) { return text.characters() >> 8 * start; }

/// A bit for each byte of `text` that is `character`.
uint32_t places_of(TextCell text, char32_t character) {
#ifdef __SSE2__
  const __m128i same =
      _mm_cmpeq_epi8(std::bit_cast<__m128i>(text), _mm_set1_epi8(static_cast<char>(character)));
  return static_cast<uint32_t>(_mm_movemask_epi8(same));
#else
  uint32_t places = 0;
  for (size_t i = 0; i < TextCell::kCapacity; ++i) places |= uint32_t{text[i] == character} << i;
  return places;
#endif
}

/// A bit for each place at which `pattern` stands in `text`.
uint32_t occurrences(TextCell text, TextCell pattern) {
  uint32_t places = ((2U << text.length()) - 1) >> pattern.length();
  for (size_t i = 0; i < pattern.length() && places != 0; ++i)
    places &= places_of(text, pattern[i]) >> i;
  return places;
}

Text concat(TextCell a, TextCell b) {
  const size_t length = a.length() + b.length();
  if (length > TextCell::kCapacity) return std::nullopt;
  return TextCell::of(a.characters() | b.characters() << 8 * a.length(), length);
}

Text substring(TextCell text, NumberCell start, NumberCell count) {
  // A negative start becomes a large one, and so leaves nothing.
  const size_t first = std::min(static_cast<size_t>(start.value), text.length());
  const size_t length =
      std::min(static_cast<size_t>(std::max<int64_t>(count.value, 0)), text.length() - first);
  return TextCell::of(from(text, first) & kLowBytes[length], length);
}

Text replace(TextCell text, TextCell pattern, TextCell replacement) {
  const uint32_t places = occurrences(text, pattern);
  if (places == 0) return text;
  const size_t length = text.length() - pattern.length() + replacement.length();
  if (length > TextCell::kCapacity) return std::nullopt;
  const auto first = static_cast<size_t>(std::countr_zero(places));
  const Uint128 tail = replacement.characters() | from(text, first + pattern.length())
                                                      << 8 * replacement.length();
  return TextCell::of((text.bits & kLowBytes[first]) | tail << 8 * first, length);
}

Number index_of(TextCell text, TextCell pattern, NumberCell start) {
  const size_t first = std::min(static_cast<size_t>(start.value), TextCell::kCapacity + 1);
  const uint32_t places = occurrences(text, pattern) >> first << first;
  return NumberCell{places == 0 ? -1 : std::countr_zero(places)};
}

Number length(TextCell text) { return NumberCell{static_cast<int64_t>(text.length())}; }
Truth equal(TextCell a, TextCell b) { return a == b; }
Truth contains(TextCell text, TextCell part) { return occurrences(text, part) != 0; }

Truth is_prefix(TextCell part, TextCell text) {
  return part.length() <= text.length() &&
         (text.bits & kLowBytes[part.length()]) == part.characters();
}

Truth is_suffix(TextCell part, TextCell text) {
  return part.length() <= text.length() &&
         from(text, text.length() - part.length()) == part.characters();
}

/// With its bytes reversed, a cell orders as its characters do, and then as its length.
Truth less(TextCell a, TextCell b) {
  const auto key = [](TextCell text) {
    return std::pair(__builtin_bswap64(static_cast<uint64_t>(text.bits)),
                     __builtin_bswap64(static_cast<uint64_t>(text.bits >> 64)));
  };
  return key(a) < key(b);
}

Number to_int(TextCell text) {
  int64_t number = text.length() == 0 ? -1 : 0;
  for (size_t i = 0; i < text.length(); ++i) {
    if (text[i] < '0' || text[i] > '9') return NumberCell{-1};
    number = 10 * number + (text[i] - '0');
  }
  return NumberCell{number};
}

Text from_int(NumberCell number) {
  if (number.value < 0) return TextCell{};
  Uint128 digits = 0;
  size_t count = 0;
  for (int64_t rest = number.value; rest > 0 || count == 0; rest /= 10, ++count) {
    digits = digits << 8 | static_cast<Uint128>('0' + rest % 10);
  }
  return count > TextCell::kCapacity ? std::nullopt : Text(TextCell::of(digits, count));
}

Number to_code(TextCell text) { return NumberCell{text.length() == 1 ? int64_t{text[0]} : -1}; }

Text from_code(NumberCell code) {
  if (code.value > UINT8_MAX) return std::nullopt;
  return code.value < 0 ? TextCell{} : TextCell::of(static_cast<Uint128>(code.value), 1);
}

Truth is_digit(TextCell text) { return text.length() == 1 && text[0] >= '0' && text[0] <= '9'; }

void membership(const KernelCall& call) {
  for (size_t i = 0; i < call.points; ++i) {
    const TextCell text = static_cast<const TextCell*>(call.arguments[0])[i];
    if (text.is_boxed()) {
      evaluate_point(call, i);
      continue;
    }
    std::array<char32_t, TextCell::kCapacity> characters{};
    for (size_t place = 0; place < text.length(); ++place) characters[place] = text[place];
    const Regex& regex = static_cast<const BoxedCell*>(call.arguments[1])[i].box()->regex();
    store(Sort::boolean(), call.result, i, accepts_short(regex, {characters.data(), text.length()}),
          call.boxes);
  }
}

}  // namespace

Kernel find_text_kernel(const Signature& signature, InstructionSet instructions) {
  switch (signature.head.op) {
    case Op::StrConcat: return cellwise<concat>(instructions);
    case Op::StrSubstr: return cellwise<substring>(instructions);
    case Op::StrReplace: return cellwise<replace>(instructions);
    case Op::StrIndexOf: return cellwise<index_of>(instructions);
    case Op::StrLen: return cellwise<length>(instructions);
    case Op::StrContains: return cellwise<contains>(instructions);
    case Op::StrPrefixOf: return cellwise<is_prefix>(instructions);
    case Op::StrSuffixOf: return cellwise<is_suffix>(instructions);
    case Op::StrLt: return cellwise<less>(instructions);
    case Op::StrToInt: return cellwise<to_int>(instructions);
    case Op::StrFromInt: return cellwise<from_int>(instructions);
    case Op::StrToCode: return cellwise<to_code>(instructions);
    case Op::StrFromCode: return cellwise<from_code>(instructions);
    case Op::StrIsDigit: return cellwise<is_digit>(instructions);
    case Op::StrInRe: return membership;
    case Op::Equal:
      return signature.arguments[0] == Sort::string() ? cellwise<equal>(instructions) : nullptr;
    default: return nullptr;
  }
}

}  // namespace rulesmith
