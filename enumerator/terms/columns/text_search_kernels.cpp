#include "enumerator/terms/columns/text_search_kernels.h"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "enumerator/terms/columns/cellwise.h"

// Kernels that search one short string in another. They are the dearest, so they work on a *pack*
// of as many cells as fill a vector register. No step leaves the vector unit: a length or a place
// is held in every byte of its cell, and a truth value is all ones or all zeros.

// Packs are passed by value only among functions with the same target.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace rulesmith {
namespace {

constexpr uint8_t kCellBytes = sizeof(TextCell);

// Each kind of pack has the two operations that vector extensions lack. `shuffle` sets byte i of
// each cell to that cell's byte `places[i]`, which is below 16. `cells_where` has a bit for each
// cell in which some byte is true.

struct OneCell {
  using Bytes = TextCell::Bytes;
  static void shuffle(Bytes& bytes, const Bytes& places) {
#ifdef __clang__
    const Bytes before = bytes;
    for (size_t i = 0; i < kCellBytes; ++i) bytes[i] = before[places[i]];
#else
    bytes = __builtin_shuffle(bytes, places);
#endif
  }
  static uint64_t cells_where(const Bytes& truths) {
    return std::bit_cast<Uint128>(truths) != 0 ? 1 : 0;
  }
};

#ifdef __x86_64__
struct TwoCells {
  using Bytes [[gnu::vector_size(32)]] = uint8_t;
  [[gnu::target("avx2")]] static void shuffle(Bytes& bytes, const Bytes& places) {
    bytes = Bytes(_mm256_shuffle_epi8(__m256i(bytes), __m256i(places)));
  }
  [[gnu::target("avx2")]] static uint64_t cells_where(const Bytes& truths) {
    const auto bytes = static_cast<uint32_t>(_mm256_movemask_epi8(__m256i(truths)));
    return ((bytes & UINT16_MAX) != 0 ? 1U : 0U) | (bytes > UINT16_MAX ? 2U : 0U);
  }
};
#endif

template <class Pack>
class TextSearch {
 public:
  static void replace(const KernelCall& call) {
    run(call, [&](size_t point) {
      const Bytes text = load(call, 0, point);
      const Bytes pattern = load(call, 1, point);
      const Bytes replacement = load(call, 2, point);
      const Bytes first = first_place(occurrences(text, pattern));
      const Bytes growth = (length(replacement) - length(pattern)) & below(first, kAll<kCellBytes>);
      const Bytes rest =
          splice(moved(replacement, first), first + length(replacement), moved(text, growth));
      const Bytes total = length(text) + growth;
      const Bytes characters = splice(splice(text, first, rest), total, Bytes{});
      const Bytes result = splice(characters, kAll<TextCell::kCapacity>, total);
      std::memcpy(static_cast<TextCell*>(call.result) + point, &result, sizeof result);
      return CellOutcomes{
          .left_over = too_long(length(text) | length(pattern) | length(replacement) | total)};
    });
  }

  static void contains(const KernelCall& call) {
    decide(call, [](Bytes text, Bytes part) { return Pack::cells_where(occurrences(text, part)); });
  }

  static void is_prefix(const KernelCall& call) {
    decide(call, [](Bytes part, Bytes text) { return cells_with_part_at(text, part, Bytes{}); });
  }

  static void is_suffix(const KernelCall& call) {
    decide(call, [](Bytes part, Bytes text) {
      return cells_with_part_at(text, part, length(text) - length(part));
    });
  }

 private:
  using Bytes = typename Pack::Bytes;
  static constexpr size_t kCells = sizeof(Bytes) / kCellBytes;

  /// Calls `apply` with the first point of each pack. It writes a result that is a text itself.
  template <class Apply>
  static void run(const KernelCall& call, const Apply& apply) {
    for_each_word(call, [&](size_t first, size_t count) {
      CellOutcomes word;
      for (size_t i = 0; i < count; i += kCells) {
        const CellOutcomes pack = apply(first + i);
        word.truths |= pack.truths << i;
        word.left_over |= pack.left_over << i;
      }
      return word;
    });
  }

  template <class Holds>
  static void decide(const KernelCall& call, const Holds& holds) {
    run(call, [&](size_t point) {
      const Bytes a = load(call, 0, point);
      const Bytes b = load(call, 1, point);
      return CellOutcomes{holds(a, b), too_long(length(a) | length(b))};
    });
  }

  static Bytes load(const KernelCall& call, size_t argument, size_t point) {
    Bytes pack;
    std::memcpy(&pack, static_cast<const TextCell*>(call.arguments[argument]) + point, sizeof pack);
    return pack;
  }

  /// Only constants are spread over a pack, since a compiler would do that to a variable in memory.
  template <uint8_t kByte>
  static constexpr Bytes kAll = Bytes{} + kByte;
  /// The place of each byte in its cell.
  static Bytes places() {
    constexpr auto kPlaces = [] {
      std::array<uint8_t, sizeof(Bytes)> bytes{};
      for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = i % kCellBytes;
      return bytes;
    }();
    return std::bit_cast<Bytes>(kPlaces);
  }

  /// Byte i of each cell is that cell's byte `sources[i] % 16`.
  static Bytes gathered(Bytes bytes, Bytes sources) {
    Pack::shuffle(bytes, sources & (kCellBytes - 1));
    return bytes;
  }
  static Bytes moved(Bytes text, Bytes distance) { return gathered(text, places() - distance); }
  static Bytes length(Bytes text) { return gathered(text, kAll<TextCell::kCapacity>); }

  /// Where a < b. The bytes must be under 128, because x86 compares only signed bytes in one step.
  static Bytes below(Bytes a, Bytes b) {
    using Signed = decltype(a < b);
    return Bytes(Signed(a) < Signed(b));
  }
  static Bytes is_zero(Bytes a) { return Bytes(a == 0); }
  /// The bytes of `head` before the place `cut`, and those of `tail` from there on.
  static Bytes splice(Bytes head, Bytes cut, Bytes tail) {
    return tail ^ ((head ^ tail) & below(places(), cut));
  }
  /// The cells with a length beyond the capacity, as that of a boxed text is.
  static uint64_t too_long(Bytes length) { return Pack::cells_where(~is_zero(length & 0xf0)); }

  /// The first place in each cell that is true, or else 16.
  static Bytes first_place(Bytes truths) {
    Bytes least = (places() & truths) | (kAll<kCellBytes> & ~truths);
    for (const Bytes distance : {kAll<8>, kAll<4>, kAll<2>, kAll<1>}) {
      const Bytes other = gathered(least, places() ^ distance);
      least = other < least ? other : least;
    }
    return least;
  }

  /// The cells in which `part` is no longer than `text`, and stands in it at `start`.
  static uint64_t cells_with_part_at(Bytes text, Bytes part, Bytes start) {
    const Bytes differs = ~is_zero(moved(text, -start) ^ part) & below(places(), length(part));
    const uint64_t failures = Pack::cells_where(differs | below(length(text), length(part)));
    return failures ^ ((1U << kCells) - 1);
  }

  /// The places at which `pattern` stands in `text`. Few searches get past the first characters,
  /// which are done without a branch.
  static Bytes occurrences(Bytes text, Bytes pattern) {
    constexpr int kBranchless = 3;
    // The mask bounds the search in a boxed text, whose result is not used.
    const Bytes count = length(pattern) & kAll<TextCell::kCapacity>;

    // At first, every place where the pattern would end within the text is possible.
    Bytes is_possible = ~below(length(text), places() + count);
    Bytes offset{};
    const auto match_next_character = [&] {
      const Bytes agrees = is_zero(gathered(text, places() + offset) ^ gathered(pattern, offset));
      is_possible &= agrees | ~below(offset, count);
      offset += kAll<1>;
    };
    for (int i = 0; i < kBranchless; ++i) match_next_character();
    while (Pack::cells_where(is_possible & below(offset, count)) != 0) match_next_character();
    return is_possible;
  }
};

template <class Pack>
constexpr Kernel loop_of(Op op) {
  if (op == Op::StrReplace) return TextSearch<Pack>::replace;
  if (op == Op::StrContains) return TextSearch<Pack>::contains;
  return op == Op::StrPrefixOf ? TextSearch<Pack>::is_prefix : TextSearch<Pack>::is_suffix;
}

template <Op kOp>
Kernel search_kernel([[maybe_unused]] InstructionSet instructions) {
#ifdef __x86_64__
  // GCC 12 compares the bytes of a 64-byte vector one by one here, so AVX-512 has no pack of
  // its own. Its further instructions still shorten the loops.
  if (instructions == InstructionSet::Avx512) return with_avx512<loop_of<TwoCells>(kOp)>;
  if (instructions == InstructionSet::Avx2) return with_avx2<loop_of<TwoCells>(kOp)>;
#endif
  return loop_of<OneCell>(kOp);
}

}  // namespace

Kernel find_text_search_kernel(Op op, InstructionSet instructions) {
  if (op == Op::StrReplace) return search_kernel<Op::StrReplace>(instructions);
  if (op == Op::StrContains) return search_kernel<Op::StrContains>(instructions);
  if (op == Op::StrPrefixOf) return search_kernel<Op::StrPrefixOf>(instructions);
  return op == Op::StrSuffixOf ? search_kernel<Op::StrSuffixOf>(instructions) : nullptr;
}

}  // namespace rulesmith
