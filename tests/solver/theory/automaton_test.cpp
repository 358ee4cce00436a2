#include "solver/theory/strings/automaton.h"

#include <set>

#include <gtest/gtest.h>

#include "enumerator/terms/sampling/random.h"
#include "solver/eval/regex_matching.h"

namespace rulesmith::test {
namespace {

Regex random_language(Random& random, int depth) {
  if (depth == 0) {
    const std::array leaves{Regex::word(U"a"), Regex::word(U"ba"),       Regex::word(U""),
                            Regex::all(),      Regex::range(U'a', U'b'), Regex::word(U"b")};
    return leaves[random.below(leaves.size())];
  }
  const std::array parts{random_language(random, depth - 1), random_language(random, depth - 1)};
  const auto low = static_cast<uint32_t>(random.below(3));
  switch (random.below(7)) {
    case 0: return Regex::either(parts);
    case 1: return Regex::both(parts);
    case 2: return Regex::complement(parts[0]);
    case 3: return Regex::loop(parts[0], low, random.one_in(2) ? low + 1 : Regex::kUnbounded);
    default: return Regex::concat(parts[0], parts[1]);
  }
}

bool has_accepting_run(Automaton& automaton, const String& word) {
  std::set<Automaton::State> layer{Automaton::kStart};
  for (const char32_t character : word) {
    for (const Automaton::State state : std::exchange(layer, {})) {
      for (const Automaton::State target : automaton.next(state, automaton.range_of(character)))
        layer.insert(target);
    }
  }
  return std::ranges::any_of(layer, [&](auto state) { return automaton.accepts(state); });
}

/// Compares `automaton` with matching on all words of up to four of the letters a, b and c.
void expect_language(Automaton& automaton, const Regex& language) {
  std::vector<String> words{U""};
  for (size_t length = 0; length <= 4; ++length) {
    bool has_word = false;
    for (const String& word : std::exchange(words, {})) {
      has_word |= accepts(language, word);
      ASSERT_EQ(has_accepting_run(automaton, word), accepts(language, word));
      ASSERT_EQ(automaton.find_word({word.begin(), word.end()}).has_value(),
                accepts(language, word));
      words.insert(words.end(), {word + U'a', word + U'b', word + U'c'});
    }
    EXPECT_EQ(automaton.lengths().allows(length), has_word);

    const auto ranges = automaton.find_word(std::vector<std::optional<char32_t>>(length));
    String found;
    for (const size_t range : ranges.value_or(std::vector<size_t>()))
      found += automaton.first(range);
    EXPECT_EQ(ranges && accepts(language, found), has_word);
  }
}

TEST(Automaton, BothKindsAgreeWithMatching) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Regex language = random_language(random, 2 + static_cast<int>(seed % 3));
    for (const auto kind : {Automaton::Kind::Deterministic, Automaton::Kind::Nondeterministic}) {
      Meter meter;
      Automaton automaton(language, meter, kind);
      expect_language(automaton, language);
    }
  }
}

TEST(Automaton, TakesADeterministicStepWhereChoicesAreTooMany) {
  std::vector<Regex> conditions;
  for (uint32_t gap = 0; gap < 8; ++gap) {
    const Regex rest = Regex::loop(Regex::range(U'a', U'c'), gap % 3, 3 + gap);
    conditions.push_back(Regex::concat(Regex::all(), Regex::concat(Regex::word(U"a"), rest)));
  }
  const Regex language = Regex::both(conditions);
  Meter meter;
  Automaton automaton(language, meter, Automaton::Kind::Nondeterministic);
  EXPECT_EQ(automaton.next(Automaton::kStart, automaton.range_of(U'a')).size(), 64U);
  for (const char32_t* word : {U"a", U"ab", U"abc", U"bbab", U"cacc", U"abbbb", U"aabbb"})
    EXPECT_EQ(has_accepting_run(automaton, word), accepts(language, word));
}

TEST(Automaton, KnowsTheLeastLengthOfALanguageTooLongToExplore) {
  Meter meter;
  Automaton automaton(Regex::loop(Regex::word(U"abc"), 3000, 3001), meter);
  EXPECT_FALSE(automaton.lengths().allows(8999));
  EXPECT_TRUE(automaton.lengths().allows(9000));
}

}  // namespace
}  // namespace rulesmith::test
