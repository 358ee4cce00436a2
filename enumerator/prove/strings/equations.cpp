#include <algorithm>
#include <cassert>
#include <iterator>
#include <utility>

#include "enumerator/prove/strings/branch.h"

// The part of Branch that solves word equations. The sides of an equation are known to have one
// length. So if one side has no letters, arithmetic makes the other empty.

namespace rulesmith::nielsen {

/// Removes the letters with which both words begin or end.
void Branch::cancel(WordPair& pair) {
  Word& left = pair.left;
  Word& right = pair.right;
  while (!left.empty() && !right.empty() && left.back() == right.back()) {
    left.pop_back();
    right.pop_back();
  }
  const auto common = static_cast<size_t>(std::ranges::mismatch(left, right).in1 - left.begin());
  left.erase(0, common);
  right.erase(0, common);
}

/// Does what needs no cases. An equation that is solved is left with an empty side.
void Branch::simplify(WordPair& equation) {
  if (expand(equation.left)) equation.is_loop = false;
  if (expand(equation.right)) equation.is_loop = false;
  cancel(equation);
  Word& left = equation.left;
  Word& right = equation.right;
  if (left.empty() || right.empty()) return;

  const bool clashes = (is_character(left.front()) && is_character(right.front())) ||
                       (is_character(left.back()) && is_character(right.back()));
  if (clashes) {
    close();
    return;
  }

  const auto defines = [&](const Word& side, const Word& other) {
    return side.size() == 1 && !is_character(side[0]) && other.find(side[0]) == Word::npos;
  };
  if (defines(right, left)) std::swap(left, right);
  if (!defines(left, right)) return;
  define(left[0], right);
  left.clear();
}

/// Both sides have each character equally often. So the letters that are left when those of both
/// sides are struck out are anagrams: from x u = "a" x follows u = "a".
void Branch::compare_letter_counts(const WordPair& loop) {
  Word left = loop.left;
  Word right = loop.right;
  std::ranges::sort(left);
  std::ranges::sort(right);
  Word only_left;
  Word only_right;
  std::ranges::set_difference(left, right, std::back_inserter(only_left));
  std::ranges::set_difference(right, left, std::back_inserter(only_right));

  const auto character = [&](Letter letter) { return is_character(letter); };
  const auto compare = [&](const Word& side, const Word& other) {
    assume_alphabet(other, alphabet_of(side));
    if (side.empty() || !std::ranges::all_of(side, character)) return;
    if (std::ranges::any_of(other, character)) close();
    const bool has_one_anagram = side.front() == side.back();
    if (has_one_anagram) assume_equal(side, other);
  };
  compare(only_left, only_right);
  compare(only_right, only_left);
  if (!is_closed_ && !only_left.empty() && integers_.implies(Affine(1) - length(only_left)))
    assume_equal(only_left, only_right);
}

/// Of the two letters at one end of `equation`, writes the longer as the shorter and a rest. If the
/// other side has the longer letter too, the equation does not get shorter by that. Unless
/// `may_loop`, nothing is done then, and the result is false.
bool Branch::split_longer(const WordPair& equation, End end, bool may_loop) {
  struct Outermost {
    Letter letter;
    bool recurs;
  };
  const auto outermost = [&](const Word& side, const Word& other) {
    const Letter letter = end == End::Front ? side.front() : side.back();
    return Outermost{letter, !is_character(letter) && other.find(letter) != Word::npos};
  };
  Outermost longer = outermost(equation.left, equation.right);
  Outermost shorter = outermost(equation.right, equation.left);

  // If the lengths are equal, the letter that is better to replace counts as the longer.
  if (is_character(longer.letter) || (longer.recurs && !is_character(shorter.letter)))
    std::swap(longer, shorter);
  if (is_less(info(longer.letter).length, info(shorter.letter).length)) std::swap(longer, shorter);

  const Affine part = info(shorter.letter).length;
  Affine rest = info(longer.letter).length - part;
  if (is_character(longer.letter) || (longer.recurs && is_at_most(part, 0))) {
    define(shorter.letter, {});
    return true;
  }
  if (longer.recurs && is_at_most(rest, 0)) rest = 0;
  if (longer.recurs && rest != 0 && !may_loop) return false;

  const Word remainder = unknown(rest);
  define(longer.letter,
         end == End::Front ? shorter.letter + remainder : remainder + shorter.letter);
  return true;
}

/// If proper prefixes of the two sides must have one length, makes one equation of these and one of
/// the rests. Returns whether it has.
bool Branch::cut_in_two(WordPair& equation) {
  const auto [left, right, is_loop] = equation;
  size_t on_left = 1;
  size_t on_right = 1;
  Affine excess = info(left[0]).length - info(right[0]).length;
  while (on_left < left.size() && on_right < right.size()) {
    const int32_t now = value(excess);
    if (now == 0 && integers_.implies(excess) && integers_.implies(excess * -1)) {
      equation = {left.substr(0, on_left), right.substr(0, on_right)};
      assume_equal(left.substr(on_left), right.substr(on_right));
      return true;
    }
    if (now <= 0) {
      excess.add(info(left[on_left]).length, 1);
      ++on_left;
    } else {
      excess.add(info(right[on_right]).length, -1);
      ++on_right;
    }
  }
  return false;
}

bool Branch::transform() {
  assert(!is_closed_);
  const auto equation = std::ranges::find(equations_, false, &WordPair::is_loop);
  if (equation == equations_.end()) return false;
  if (cut_in_two(*equation)) return true;
  if (split_longer(*equation, End::Front, false)) return true;
  if (split_longer(*equation, End::Back, false)) return true;
  equation->is_loop = true;
  compare_letter_counts(WordPair(*equation));
  return true;
}

/// Looks for a pattern that stands in `side` of an equation, where the `other` side has a run of
/// letters that the text has too. If the least solution thus has the pattern too early in the text,
/// rules that out and returns true.
bool Branch::find_across(const Absence& absence, const Word& side, const Word& other) {
  const Word& text = absence.text;
  const Affine size = length(absence.pattern);
  for (size_t place = side.find(absence.pattern); place != Word::npos;
       place = side.find(absence.pattern, place + 1)) {
    const Affine start = length(side.substr(0, place));
    for (size_t in_other = 0; in_other < other.size(); ++in_other) {
      for (size_t in_text = text.find(other[in_other]); in_text != Word::npos;
           in_text = text.find(other[in_other], in_text + 1)) {
        meter_->tick();
        size_t count = 1;
        while (in_other + count < other.size() && in_text + count < text.size() &&
               other[in_other + count] == text[in_text + count])
          ++count;

        const Affine offset = start - length(other.substr(0, in_other));
        const Affine room = length(other.substr(in_other, count)) - size;
        const Affine position = length(text.substr(0, in_text)) + offset;
        if (value(offset) < 0 || value(offset) > value(room)) continue;
        if (value(position) >= value(absence.limit)) continue;
        if (is_at_most(0, offset) && is_at_most(offset, room))
          assume_at_most(absence.limit, position);
        return true;
      }
    }
  }
  return false;
}

bool Branch::find_across_loops() {
  for (const WordPair& loop : equations_) {
    for (const Absence& absence : absences_) {
      if (find_across(absence, loop.left, loop.right)) return true;
      if (find_across(absence, loop.right, loop.left)) return true;
    }
  }
  return false;
}

/// Transforms a loop once more, which shows what its unknowns begin or end with. Returns false if
/// there is no loop, or this has been done often enough.
bool Branch::unroll_loop() {
  constexpr int kMostUnrollings = 4;
  if (equations_.empty() || unrollings_ == kMostUnrollings) return false;
  const End end = unrollings_ % 2 == 0 ? End::Front : End::Back;
  const size_t chosen = static_cast<size_t>(unrollings_ / 2) % equations_.size();
  ++unrollings_;
  return split_longer(equations_[chosen], end, true);
}

}  // namespace rulesmith::nielsen
