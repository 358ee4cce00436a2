#include "enumerator/prove/stages/short_strings.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/symbolic/cases.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// Whether a few strings and integers are all the variables of `claim`. Regular expressions would
/// make each point too costly.
bool has_short_points(const TermStore& terms, const Claim& claim) {
  constexpr ptrdiff_t kMostVariables = 8;
  const auto sort_of = [&](TermId term) { return terms.sort(term); };
  const ptrdiff_t strings = std::ranges::count(claim.variables, Sort::string(), sort_of);
  const ptrdiff_t integers = std::ranges::count(claim.variables, Sort::integer(), sort_of);
  if (strings == 0 || strings + integers != std::ssize(claim.variables)) return false;

  const bool has_regexes =
      any_subterm(terms, std::array{claim.condition, claim.lhs, claim.rhs},
                  [&](TermId term) { return terms.sort(term) == Sort::regex(); });
  return !has_regexes && strings + integers <= kMostVariables;
}

/// The first two characters in the literals of a claim, or others if it has fewer.
String two_characters(const ClaimEvaluator& evaluator) {
  const TermStore& terms = evaluator.terms();
  String characters;
  for (const TermId part : evaluator.parts()) {
    if (terms.is_constant(part) && terms.sort(part) == Sort::string())
      characters += terms.value(part).string();
  }
  characters += U"ab";
  return {characters[0], characters[characters.find_first_not_of(characters[0])]};
}

/// Visits the points of one size. The size of a string is its length, and that of an integer is one
/// more than its value.
class ShortPoints {
 public:
  ShortPoints(ClaimEvaluator& evaluator, Meter& meter)
      : evaluator_(evaluator), meter_(meter), characters_(two_characters(evaluator)) {
    point_.values.resize(evaluator.variables().size());
    point_.open_results = seeded_open_results(0);
  }

  /// Shares `size` among the variables from `first` on, in every way. Returns true, and stops, at a
  /// counterexample.
  bool refute(size_t first, uint32_t size) {
    constexpr uint64_t kStepsPerPoint = 5;
    if (first == point_.values.size()) {
      meter_.tick(kStepsPerPoint * evaluator_.cost());
      return evaluator_.run(point_, ClaimEvaluator::Effort::Bounded) ==
             ClaimEvaluator::Outcome::Refuted;
    }

    const bool is_last = first + 1 == point_.values.size();
    const bool is_string = evaluator_.terms().sort(evaluator_.variables()[first]) == Sort::string();
    for (uint32_t own = is_last ? size : 0; own <= size; ++own) {
      const uint32_t count = is_string ? 1U << own : 1;
      for (uint32_t bits = 0; bits < count; ++bits) {
        point_.values[first] = is_string ? Value(word(own, bits)) : Integer(int64_t{own} - 1);
        if (refute(first + 1, size - own)) return true;
      }
    }
    return false;
  }

  Point take_point() { return std::move(point_); }

 private:
  String word(uint32_t length, uint32_t bits) const {
    String text;
    for (uint32_t place = 0; place < length; ++place) text += characters_[(bits >> place) & 1];
    return text;
  }

  ClaimEvaluator& evaluator_;
  Meter& meter_;
  String characters_;
  Point point_;
};

}  // namespace

Verdict ByShortStrings::run(Attempt& attempt) const {
  constexpr uint32_t kLargestSize = 11;
  if (!has_short_points(attempt.terms(), attempt.goal())) return Undecided{};

  return search_within(attempt.budget(), most_steps_, [&](Meter& meter) -> Verdict {
    ShortPoints points(attempt.evaluator(), meter);
    for (uint32_t size = 0; size <= kLargestSize; ++size) {
      if (points.refute(0, size)) return Refuted{points.take_point()};
    }
    return Undecided{};
  });
}

}  // namespace rulesmith
