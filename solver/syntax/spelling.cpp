#include "solver/syntax/spelling.h"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>
#include <vector>

// A word is close if at most a third of its characters need an edit.

namespace rulesmith {
namespace {

/// The number of edits that turn `a` into `b`, ignoring case. Swapping two neighbours is one edit.
size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](size_t i, size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  // The last three rows of the usual table, in which cell (i, j) is the distance between the first
  // i characters of `a` and the first j of `b`.
  std::vector<size_t> older(b.size() + 1);
  std::vector<size_t> previous(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string did_you_mean(std::string_view word, std::span<const std::string_view> known,
                         std::string_view fallback) {
  constexpr size_t kLongestWord = 100;
  // The distance and the word. Among words at one distance, the first in the alphabet wins.
  std::pair<size_t, std::string_view> best{word.size() / 3 + 1, {}};
  for (const std::string_view candidate : known) {
    if (candidate.empty() || std::max(word.size(), candidate.size()) > kLongestWord) continue;
    best = std::min(best, {edit_distance(word, candidate), candidate});
  }
  if (best.second.empty()) return std::string(fallback);
  return "did you mean '" + std::string(best.second) + "'?";
}

}  // namespace rulesmith
