#include "enumerator/prove/strings/branch.h"

#include <algorithm>
#include <cassert>
#include <utility>

// The part of Branch that keeps letters and lengths, and checks the negative constraints.

namespace rulesmith::nielsen {

Branch::Letter Branch::add_letter(LetterInfo letter) {
  constexpr size_t kMostLetters = 127;
  if (letters_.size() == kMostLetters) throw TooLarge();
  letters_.push_back(std::move(letter));
  return static_cast<Letter>(letters_.size() - 1);
}

Word Branch::literal(const String& text) {
  Word word;
  for (const char32_t character : text) {
    const auto known = std::ranges::find(letters_, character, &LetterInfo::character);
    Alphabet alphabet = character > '0' && character <= '9' ? Alphabet::Digits : Alphabet::Any;
    if (character == '0') alphabet = Alphabet::Zero;
    word += known != letters_.end()
                ? static_cast<Letter>(known - letters_.begin())
                : add_letter({.length = 1, .character = character, .alphabet = alphabet});
  }
  return word;
}

Word Branch::unknown(const Affine& length) {
  if (length == 0) return {};
  assume_at_most(0, length);
  has_new_lengths_ = true;
  return {add_letter({.length = length})};
}

Affine Branch::length(const Word& word) const {
  Affine sum;
  for (const Letter letter : word) sum.add(info(letter).length, 1);
  return sum;
}

bool Branch::is_at_most(const Affine& a, const Affine& b) {
  if (is_closed_) return false;

  // The least solution shows that one of the cases is possible.
  const Affine slack = b - a;
  const bool holds_now = value(slack) >= 0;
  const Affine same = holds_now ? slack : Affine(-1) - slack;
  if (integers_.implies(same)) return holds_now;

  const bool is_other_case = choose();
  [[maybe_unused]] const bool is_possible = integers_.add(is_other_case ? Affine(-1) - same : same);
  assert(is_possible);
  has_new_lengths_ = true;
  return holds_now != is_other_case;
}

void Branch::assume_at_most(const Affine& a, const Affine& b) {
  const Affine slack = b - a;
  if (is_closed_ || integers_.implies(slack)) return;
  if (!integers_.add(slack)) close();
  has_new_lengths_ = true;
}

void Branch::assume_equal(const Affine& a, const Affine& b) {
  assume_at_most(a, b);
  assume_at_most(b, a);
}

void Branch::assume_equal(const Word& a, const Word& b) {
  assume_equal(length(a), length(b));
  equations_.push_back({a, b});
  has_new_words_ = true;
}

void Branch::assume_different(const Word& a, const Word& b) {
  differences_.push_back({a, b});
  has_new_words_ = true;
}

void Branch::assume_absent(const Word& text, const Word& pattern, const Affine& limit) {
  absences_.push_back({text, pattern, limit});
  has_new_words_ = true;
}

/// Replaces an unknown by `word`, which must have its length and must not contain it.
void Branch::define(Letter letter, const Word& word) {
  assert(is_unsolved(letter) && word.find(letter) == Word::npos);
  assume_alphabet(word, info(letter).alphabet);
  info(letter).definition = word;
  has_new_words_ = true;
}

/// Puts their definitions in the place of the solved unknowns of `word`. Returns whether it had
/// any.
bool Branch::expand(Word& word) const {
  bool has_changed = false;
  size_t place = 0;
  while (place < word.size()) {
    const std::optional<Word>& definition = info(word[place]).definition;
    if (!definition) {
      ++place;
      continue;
    }
    word.replace(place, 1, *definition);
    has_changed = true;
    if (word.size() > kLongestWord) throw TooLarge();
  }
  return has_changed;
}

void Branch::remove_empty_unknowns() {
  for (size_t number = 0; number < letters_.size(); ++number) {
    const auto letter = static_cast<Letter>(number);
    if (!is_unsolved(letter) || value(info(letter).length) > 0) continue;
    if (integers_.implies(Affine() - info(letter).length)) define(letter, {});
  }
}

void Branch::propagate() {
  has_new_words_ |= !non_numerals_.empty();
  while (!is_closed_ && (has_new_lengths_ || has_new_words_)) {
    meter_->tick(letters_.size() / 4);
    if (std::exchange(has_new_lengths_, false)) remove_empty_unknowns();
    if (!std::exchange(has_new_words_, false)) continue;

    for (WordPair& equation : equations_) simplify(equation);
    std::erase_if(equations_, [](const WordPair& equation) {
      return equation.left.empty() || equation.right.empty();
    });
    if (has_new_words_) continue;

    for (Absence& absence : absences_) check_absence(absence);
    for (WordPair& difference : differences_) check_difference(difference);
    check_numerals();
  }
}

/// `word`, and some of the words that the unsolved equations turn it into.
std::vector<Word> Branch::spellings_of(const Word& word) const {
  constexpr size_t kMostSpellings = 16;
  std::vector<Word> spellings{word};
  const auto rewrite = [&](size_t source, const Word& from, const Word& to) {
    size_t place = spellings[source].find(from);
    while (place != Word::npos && spellings.size() < kMostSpellings) {
      meter_->tick();
      Word result = spellings[source];
      result.replace(place, from.size(), to);
      if (std::ranges::count(spellings, result) == 0) spellings.push_back(std::move(result));
      place = spellings[source].find(from, place + 1);
    }
  };
  for (size_t source = 0; source < spellings.size(); ++source) {
    for (const WordPair& equation : equations_) {
      rewrite(source, equation.left, equation.right);
      rewrite(source, equation.right, equation.left);
    }
  }
  return spellings;
}

/// An occurrence of the pattern that can be seen in the letters must lie at the limit or later.
void Branch::check_absence(Absence& absence) {
  if (expand(absence.text)) absence.is_checked = false;
  if (expand(absence.pattern)) absence.is_checked = false;
  if (absence.is_checked && equations_.empty()) return;
  absence.is_checked = true;

  const std::vector<Word> patterns = spellings_of(absence.pattern);
  for (const Word& text : spellings_of(absence.text)) {
    for (const Word& pattern : patterns) {
      const size_t place = text.find(pattern);
      if (place != Word::npos) assume_at_most(absence.limit, length(text.substr(0, place)));
    }
  }
}

void Branch::check_difference(WordPair& difference) {
  expand(difference.left);
  expand(difference.right);
  const std::vector<Word> lefts = spellings_of(difference.left);
  const std::vector<Word> rights = spellings_of(difference.right);
  if (std::ranges::find_first_of(lefts, rights) != lefts.end()) close();

  // Where one side is the other with more letters, these are not all empty.
  WordPair rest = difference;
  cancel(rest);
  if (rest.left.empty() || rest.right.empty()) assume_at_most(1, length(rest.left + rest.right));
}

/// Distinguishes whether an unknown is empty, which it is in the least solution. Returns false if
/// there is no such unknown. Those in which two words are to differ come first.
bool Branch::split_on_emptiness() {
  Word letters;
  for (WordPair difference : differences_) {
    cancel(difference);
    letters += difference.left + difference.right;
  }
  for (const Absence& absence : absences_) letters += absence.pattern;
  for (size_t number = 0; number < letters_.size(); ++number)
    letters += static_cast<Letter>(number);

  for (const Letter letter : letters) {
    if (!is_unsolved(letter) || value(info(letter).length) > 0) continue;
    if (is_at_most(info(letter).length, 0)) define(letter, {});
    return true;
  }
  return false;
}

bool Branch::refine() {
  return find_across_loops() || split_on_emptiness() || refine_numerals() || unroll_loop();
}

}  // namespace rulesmith::nielsen
