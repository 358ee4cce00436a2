#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "enumerator/prove/strings/branch.h"
#include "enumerator/runtime/union_find.h"

// The part of Branch that finds characters for the lengths of the least solution. Each character of
// each letter is a cell, and the loops join cells. Cells that nothing joins get different
// characters, so that no pattern occurs by accident.

namespace rulesmith::nielsen {

std::vector<String> Branch::values(std::span<const Word> words) const {
  constexpr size_t kMostCells = 4096;
  std::vector<uint32_t> first_cells{0};  // By letter.
  for (const LetterInfo& letter : letters_) {
    const int32_t count = letter.definition ? 0 : value(letter.length);
    first_cells.push_back(first_cells.back() + static_cast<uint32_t>(count));
    if (first_cells.back() > kMostCells) throw TooLarge();
  }
  meter_->tick(first_cells.back());
  const auto cells_of = [&](Word word) {
    expand(word);
    std::vector<uint32_t> cells;
    for (const Letter letter : word) {
      const auto number = static_cast<uint8_t>(letter);
      for (uint32_t cell = first_cells[number]; cell < first_cells[number + 1]; ++cell)
        cells.push_back(cell);
    }
    return cells;
  };

  UnionFind groups(first_cells.back());
  for (const WordPair& loop : equations_) {
    const std::vector<uint32_t> left = cells_of(loop.left);
    const std::vector<uint32_t> right = cells_of(loop.right);
    for (size_t i = 0; i < left.size(); ++i) groups.join(left[i], right[i]);
  }

  // A group keeps the first character that it is offered.
  std::vector<std::optional<char32_t>> characters(first_cells.back());
  const auto offer = [&](uint32_t cell, char32_t character) {
    std::optional<char32_t>& own = characters[groups.find(cell)];
    if (!own) own = character;
  };
  for (size_t number = 0; number < letters_.size(); ++number) {
    if (letters_[number].character) offer(first_cells[number], *letters_[number].character);
  }
  for (const Numeral& numeral : numerals_) {
    const std::vector<uint32_t> cells = cells_of(numeral.word);
    const String digits = decimal(value(numeral.value), static_cast<int32_t>(cells.size()));
    for (size_t i = 0; i < cells.size(); ++i) offer(cells[i], digits[i]);
  }
  char32_t fresh = 'a';
  for (uint32_t cell = 0; cell < characters.size(); ++cell) {
    while (std::ranges::count(letters_, fresh, &LetterInfo::character) > 0) ++fresh;
    if (characters[groups.find(cell)]) continue;
    offer(cell, fresh);
    ++fresh;
  }

  std::vector<String> texts;
  for (const Word& word : words) {
    String& text = texts.emplace_back();
    for (const uint32_t cell : cells_of(word)) text += *characters[groups.find(cell)];
  }
  return texts;
}

}  // namespace rulesmith::nielsen
