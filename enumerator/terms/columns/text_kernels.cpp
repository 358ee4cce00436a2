#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "enumerator/terms/columns/cellwise.h"
#include "enumerator/terms/columns/probes.h"
#include "enumerator/terms/columns/text_search_kernels.h"

// Kernels for short strings, each held in one vector register: concatenation and substrings are
// shuffles, and a search compares every position at once. Lengths are as good as random, so a
// mispredicted branch on a length would cost more than all the rest.

namespace rulesmith {
namespace {

using Text = std::optional<TextCell>;
using Number = std::optional<NumberCell>;
using Truth = std::optional<bool>;

using Bytes = TextCell::Bytes;
constexpr Bytes kPlaces{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

Bytes broadcast(size_t byte) { return Bytes{} + static_cast<uint8_t>(byte); }

/// Byte i of the result is `bytes[places[i] % 16]`.
Bytes shuffle(Bytes bytes, Bytes places) {
#ifdef __clang__
  Bytes result{};
  for (size_t i = 0; i < sizeof bytes; ++i) result[i] = bytes[places[i] % sizeof bytes];
  return result;
#else
  return __builtin_shuffle(bytes, places);
#endif
}

/// A bit for each place at which the two have the same byte.
uint32_t equal_places(Bytes a, Bytes b) {
#ifdef __SSE2__
  return static_cast<uint32_t>(_mm_movemask_epi8(std::bit_cast<__m128i>(a == b)));
#else
  uint32_t places = 0;
  for (size_t i = 0; i < sizeof a; ++i) places |= uint32_t{a[i] == b[i]} << i;
  return places;
#endif
}

/// The bytes of `text`, each `distance` places later, modulo 16.
Bytes moved(TextCell text, Bytes distance) { return shuffle(text.bytes, kPlaces - distance); }

/// The length in every byte. Sums of these stay in the vector unit, which is slow to enter.
Bytes lengths(TextCell text) { return shuffle(text.bytes, broadcast(TextCell::kCapacity)); }

/// All bits set in each byte where a < b. The bytes must be under 128, because x86 compares only
/// signed bytes in one step.
Bytes below(Bytes a, Bytes b) {
  using Signed = decltype(a < b);
  return std::bit_cast<Bytes>(std::bit_cast<Signed>(a) < std::bit_cast<Signed>(b));
}

/// The bytes of `head` before the place `cut`, and those of `tail` from there on.
Bytes splice(Bytes head, Bytes cut, Bytes tail) { return below(kPlaces, cut) ? head : tail; }

/// The cell of the first `length` of `characters`, where `length` is in every byte. Empty if the
/// text is too long for a cell.
Text make_text(Bytes characters, Bytes length) {
  if (length[0] > TextCell::kCapacity) [[unlikely]] {
    return std::nullopt;
  }
  return TextCell{(characters & below(kPlaces, length)) |
                  (kPlaces == TextCell::kCapacity ? length : Bytes{})};
}

/// A bit for each place at which `pattern` stands in `text`. Few searches get past the first
/// characters, which are done without a branch.
uint32_t occurrences(TextCell text, TextCell pattern) {
  constexpr size_t kBranchless = 3;
  const size_t length = pattern.length();
  const auto matches = [&](size_t i) {
    return equal_places(text.bytes, shuffle(pattern.bytes, broadcast(i))) >> i;
  };

  // At first, every place where the pattern would end within the text is possible.
  uint32_t places = ((2U << text.length()) - 1) >> length;
  for (size_t i = 0; i < kBranchless; ++i) {
    const uint32_t past_the_pattern = 0U - static_cast<uint32_t>(i >= length);
    places &= matches(i) | past_the_pattern;
  }
  // The product ends the loop when no place is left, with one branch in place of two.
  for (size_t i = kBranchless; i < length * static_cast<size_t>(places != 0); ++i) {
    places &= matches(i);
  }
  return places;
}

Text concat(TextCell a, TextCell b) {
  const Bytes cut = lengths(a);
  return make_text(splice(a.bytes, cut, moved(b, cut)), cut + lengths(b));
}

Text substring(TextCell text, NumberCell start, NumberCell count) {
  // A negative start becomes a large one, and so leaves nothing.
  const size_t first = std::min<size_t>(static_cast<size_t>(start.value), text.length());
  const auto wanted = static_cast<size_t>(std::max<int64_t>(count.value, 0));
  return make_text(moved(text, -broadcast(first)),
                   broadcast(std::min(wanted, text.length() - first)));
}

Number index_of(TextCell text, TextCell pattern, NumberCell start) {
  const size_t first = std::min<size_t>(static_cast<size_t>(start.value), TextCell::kCapacity + 1);
  const uint32_t places = occurrences(text, pattern) >> first << first;
  // The second operand turns the result into -1 if there is no occurrence.
  return NumberCell{std::countr_zero(places) | -static_cast<int>(places == 0)};
}

Number length(TextCell text) { return NumberCell{text.length()}; }
Truth equal(TextCell a, TextCell b) { return equal_places(a.bytes, b.bytes) == UINT16_MAX; }

/// The zeros after a text are below any other character, and where all is alike the length decides.
Truth less(TextCell a, TextCell b) {
  const size_t place =
      std::min<size_t>(std::countr_one(equal_places(a.bytes, b.bytes)), TextCell::kCapacity);
  return a[place] < b[place];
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
  Bytes digits{};
  size_t count = 0;
  // Each digit, from the last to the first, goes in front. A negative number has none, and zero has
  // one.
  for (int64_t rest = number.value; rest > 0 || (rest == 0 && count == 0); rest /= 10) {
    ++count;
    digits = splice(broadcast(static_cast<size_t>('0' + rest % 10)), broadcast(1),
                    moved({digits}, broadcast(1)));
  }
  return make_text(digits, broadcast(count));
}

Number to_code(TextCell text) { return NumberCell{text.length() == 1 ? int64_t{text[0]} : -1}; }

Text from_code(NumberCell code) {
  if (code.value > UINT8_MAX) return std::nullopt;
  return make_text(broadcast(static_cast<size_t>(code.value)), broadcast(code.value < 0 ? 0 : 1));
}

Truth is_digit(TextCell text) { return text.length() == 1 && text[0] >= '0' && text[0] <= '9'; }

/// The kernel of `str.in_re`. A text that fits a cell is short enough to be matched as a probe.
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

Kernel find_text_kernel(const KernelSignature& signature, InstructionSet instructions) {
  switch (signature.head.op) {
    case Op::StrConcat: return cellwise<concat>(instructions);
    case Op::StrSubstr: return cellwise<substring>(instructions);
    case Op::StrIndexOf: return cellwise<index_of>(instructions);
    case Op::StrLen: return cellwise<length>(instructions);
    case Op::StrLt: return cellwise<less>(instructions);
    case Op::StrToInt: return cellwise<to_int>(instructions);
    case Op::StrFromInt: return cellwise<from_int>(instructions);
    case Op::StrToCode: return cellwise<to_code>(instructions);
    case Op::StrFromCode: return cellwise<from_code>(instructions);
    case Op::StrIsDigit: return cellwise<is_digit>(instructions);
    case Op::StrInRe: return membership;
    case Op::Equal:
      return signature.arguments[0] == Sort::string() ? cellwise<equal>(instructions) : nullptr;
    default: return find_text_search_kernel(signature.head.op, instructions);
  }
}

}  // namespace rulesmith
