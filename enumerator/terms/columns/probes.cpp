#include "enumerator/terms/columns/probes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

#include "enumerator/terms/sampling/points.h"

// The matrix of a regular expression on a probe, computed from the matrices of its parts.

namespace rulesmith {
namespace {

/// Bit `end` of row `start` says whether that substring is accepted.
using Matrix = std::array<uint16_t, kLongestProbe + 1>;

/// The matrix in which `row(start)` is the row of each position of `text`.
template <class Row>
Matrix by_rows(std::u32string_view text, const Row& row) {
  Matrix matrix{};
  for (size_t start = 0; start <= text.size(); ++start) {
    matrix[start] = static_cast<uint16_t>(row(start));
  }
  return matrix;
}

Matrix product(const Matrix& first, const Matrix& second, std::u32string_view text) {
  return by_rows(text, [&](size_t start) {
    unsigned ends = 0;
    for (unsigned middles = first[start]; middles != 0; middles &= middles - 1) {
      ends |= second[static_cast<size_t>(std::countr_zero(middles))];
    }
    return ends;
  });
}

/// The union of the powers of `body` from `low` to `high`. Powers stop changing once the exponent
/// passes the length of the text, so the loop is short whatever the bounds are.
Matrix loop(const Matrix& body, uint32_t low, uint32_t high, std::u32string_view text) {
  Matrix power = by_rows(text, [](size_t start) { return 1U << start; });
  Matrix sum{};
  for (uint32_t count = 0;; ++count) {
    const Matrix next = count == high ? power : product(power, body, text);
    if (count >= low || next == power) {
      sum = by_rows(text, [&](size_t start) { return sum[start] | power[start]; });
    }
    if (next == power) return sum;
    power = next;
  }
}

Matrix matrix_of(const Regex& regex, std::u32string_view text) {
  const auto child = [&](size_t position) { return matrix_of(regex.children()[position], text); };
  switch (regex.kind()) {
    case Regex::Kind::None: return {};
    case Regex::Kind::Word:
      return by_rows(text, [&](size_t start) {
        return text.substr(start).starts_with(regex.text()) ? 1U << (start + regex.text().size())
                                                            : 0;
      });
    case Regex::Kind::Range:
      return by_rows(text, [&](size_t start) {
        const bool inside =
            start < text.size() && text[start] >= regex.low() && text[start] <= regex.high();
        return inside ? 2U << start : 0;
      });
    case Regex::Kind::Concat: return product(child(0), child(1), text);
    case Regex::Kind::Loop: return loop(child(0), regex.low(), regex.high(), text);
    case Regex::Kind::Complement:
      return by_rows(text, [&, inner = child(0)](size_t start) {
        const unsigned all_ends = (2U << text.size()) - (1U << start);
        return all_ends ^ inner[start];
      });
    case Regex::Kind::Union:
    case Regex::Kind::Inter: break;
  }

  Matrix joined = child(0);
  for (size_t i = 1; i < regex.children().size(); ++i) {
    joined = by_rows(text, [&, next = child(i)](size_t start) {
      return regex.kind() == Regex::Kind::Union ? joined[start] | next[start]
                                                : joined[start] & next[start];
    });
  }
  return joined;
}

}  // namespace

Uint128 accepted_substrings(const Regex& regex, std::u32string_view probe) {
  assert(probe.size() <= kLongestProbe);
  const Matrix matrix = matrix_of(regex, probe);
  // The empty substring has one bit, and the at most 120 others have a bit each.
  Uint128 bits = regex.accepts_empty() ? 1 : 0;
  for (size_t start = 0; start < probe.size(); ++start) {
    bits = bits << (probe.size() - start) | static_cast<unsigned>(matrix[start] >> (start + 1));
  }
  return bits;
}

bool accepts_short(const Regex& regex, std::u32string_view text) {
  assert(text.size() <= kLongestProbe);
  return (matrix_of(regex, text)[0] >> text.size() & 1) != 0;
}

}  // namespace rulesmith
