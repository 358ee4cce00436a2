#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "enumerator/prove/strings/tableau.h"
#include "enumerator/prove/symbolic/cases.h"
#include "solver/sat/meter.h"
#include "solver/term/value.h"

namespace rulesmith::nielsen {

/// A concatenation of *letters*, each of which is a character or an unknown string. A letter is
/// kept as its number in a Branch.
using Word = std::string;
constexpr size_t kLongestWord = 200;

/// One case in a search for strings and integers: equations between words, patterns that are absent
/// from words, and linear inequalities over lengths and other numbers.
///
/// Equations are solved by the transformation of Nielsen, which rests on Levi's lemma: if x u = y v
/// and x is at least as long as y, then x is y x' for some x'. Each unknown string has its length
/// as a sum, so most cases are ruled out by arithmetic.
///
/// The negative constraints need no cases of their own. Once the equations are solved and no
/// unknown is empty, each unknown can be filled with a character of its own. Words are then equal,
/// or contain one another, only if they do so letter for letter. So it suffices to check that.
///
/// An equation such as x "a" = "a" x could be transformed for ever. It is set aside as a *loop*,
/// and serves as a rewrite rule when words are compared.
///
/// The functions throw TooLarge and Exhausted.
class Branch {
 public:
  explicit Branch(Meter& meter) : meter_(&meter), integers_(meter) {}

  /// Case distinctions are made by `choices` from now on.
  void decide_by(Choices& choices) { choices_ = &choices; }
  /// Whether the constraints are known to have no solution. Answers then mean nothing.
  bool is_closed() const { return is_closed_; }

  // New values.
  Affine natural() { return integers_.add_unknown(); }
  Word literal(const String& text);
  /// Any string of this length. The length is assumed not to be negative.
  Word unknown(const Affine& length);
  Affine length(const Word& word) const;

  // Case distinctions. Each returns what holds in the case that this branch becomes.
  bool choose() { return !is_closed_ && choices_->choose(); }
  bool is_at_most(const Affine& a, const Affine& b);
  bool is_less(const Affine& a, const Affine& b) { return !is_at_most(b, a); }
  bool is_equal(const Affine& a, const Affine& b) { return is_at_most(a, b) && is_at_most(b, a); }

  // Constraints.
  void close() { is_closed_ = true; }
  void assume_at_most(const Affine& a, const Affine& b);
  void assume_equal(const Affine& a, const Affine& b);
  void assume_equal(const Word& a, const Word& b);
  void assume_different(const Word& a, const Word& b);
  /// No occurrence of `pattern` in `text` begins before the position `limit`.
  void assume_absent(const Word& text, const Word& pattern, const Affine& limit);
  /// `word` has only digits, at least one, and denotes `value`. If it `is_shortest`, it has no
  /// needless zero in front.
  void assume_numeral(const Word& word, const Affine& value, bool is_shortest);
  /// `word` is empty, or has a character that is no digit.
  void assume_no_numeral(const Word& word) { non_numerals_.push_back(word); }

  /// Draws the conclusions that need no cases. It must follow any new constraint, and each of the
  /// two functions below.
  void propagate();
  /// Works on one equation. Returns false if all are solved or are loops.
  bool transform();
  /// Makes a case distinction that is put off until all constraints are known. Returns false if
  /// none is left. The values below are then a solution, unless there are loops or numerals.
  bool refine();

  int32_t value(const Affine& sum) const { return integers_.value(sum); }
  std::vector<String> values(std::span<const Word> words) const;

 private:
  using Letter = char;

  /// The characters that a letter may consist of. Each alphabet is part of the one before.
  enum class Alphabet : uint8_t { Any, Digits, Zero };
  struct LetterInfo {
    Affine length;
    std::optional<char32_t> character{};  // Nothing for an unknown.
    std::optional<Word> definition{};     // What an unknown has been replaced by.
    Alphabet alphabet = Alphabet::Any;
  };
  struct WordPair {
    Word left;
    Word right;
    bool is_loop = false;
  };
  struct Absence {
    Word text;
    Word pattern;
    Affine limit;
    bool is_checked = false;  // Whether these words have been searched as they are.
  };
  struct Numeral {
    Word word;
    Affine value;
    bool is_shortest;
  };
  enum class End : uint8_t { Front, Back };

  // branch.cpp
  const LetterInfo& info(Letter letter) const { return letters_[static_cast<uint8_t>(letter)]; }
  LetterInfo& info(Letter letter) { return letters_[static_cast<uint8_t>(letter)]; }
  bool is_character(Letter letter) const { return info(letter).character.has_value(); }
  bool is_unsolved(Letter letter) const {
    return !is_character(letter) && !info(letter).definition;
  }
  Letter add_letter(LetterInfo letter);
  void define(Letter letter, const Word& word);
  bool expand(Word& word) const;
  void remove_empty_unknowns();
  std::vector<Word> spellings_of(const Word& word) const;
  void check_absence(Absence& absence);
  void check_difference(WordPair& difference);
  bool split_on_emptiness();

  // equations.cpp
  static void cancel(WordPair& pair);
  void simplify(WordPair& equation);
  void compare_letter_counts(const WordPair& loop);
  bool split_longer(const WordPair& equation, End end, bool may_loop);
  bool cut_in_two(WordPair& equation);
  bool find_across(const Absence& absence, const Word& side, const Word& other);
  bool find_across_loops();
  bool unroll_loop();

  // numerals.cpp
  static String decimal(int32_t number, int32_t count);
  Alphabet alphabet_of(const Word& word) const;
  void assume_alphabet(const Word& word, Alphabet alphabet);
  void check_numerals();
  bool bound_by_length(const Numeral& numeral);
  bool split_on_zero(const Numeral& numeral);
  bool spell_out(const Numeral& numeral);
  bool identify(const Numeral& a, const Numeral& b);
  bool refine_numerals();

  Meter* meter_;
  Choices* choices_ = nullptr;
  Tableau integers_;
  std::vector<LetterInfo> letters_;
  std::vector<WordPair> equations_;
  std::vector<WordPair> differences_;
  std::vector<Absence> absences_;
  std::vector<Numeral> numerals_;
  std::vector<Word> non_numerals_;
  int unrollings_ = 0;
  bool is_closed_ = false;
  // What `propagate` has yet to look at.
  bool has_new_lengths_ = false;
  bool has_new_words_ = false;
};

}  // namespace rulesmith::nielsen
