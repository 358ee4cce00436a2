#include "enumerator/prove/stages/small_widths.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/widths/resize.h"

namespace rulesmith {

namespace {

constexpr size_t kWaysToWiden = 5;

Value widen(const Value& narrow, Sort sort, size_t way) {
  assert(way < kWaysToWiden);
  if (!sort.is(SortKind::BitVec)) return narrow;

  const Integer& number = narrow.bits().as_unsigned();
  const uint32_t added_bits = sort.width() - narrow.bits().width();
  const std::array<Integer, kWaysToWiden> ways{
      narrow.bits().as_signed(),  // Sign extension.
      number,                     // Zero extension.
      number << added_bits,       // The same high bits, and zeros below.
      ~(~number << added_bits),   // The same high bits, and ones below.
      number + added_bits,        // The same distance from the width, as for a shift's amount.
  };
  return BitVector(sort.width(), ways[way]);
}

/// Tries the combinations of a way for each variable, and returns the first point that refutes
/// `claim`.
std::optional<Point> widen_counterexample(const Point& narrow, const Claim& claim,
                                          ClaimEvaluator& evaluator) {
  constexpr size_t kMostCombinations = 625;  // All of them, for up to four variables.
  assert(narrow.values.size() == claim.variables.size());

  for (size_t combination = 0; combination < kMostCombinations; ++combination) {
    Point point{{}, seeded_open_results(0)};
    size_t digits = combination;
    for (size_t i = 0; i < narrow.values.size(); ++i) {
      const Sort sort = evaluator.terms().sort(claim.variables[i]);
      point.values.push_back(widen(narrow.values[i], sort, digits % kWaysToWiden));
      digits /= kWaysToWiden;
    }
    const bool has_tried_all = digits > 0;
    if (has_tried_all) break;
    if (evaluator.run(point) == ClaimEvaluator::Outcome::Refuted) return point;
  }
  return std::nullopt;
}

}  // namespace

Verdict BySmallWidths::run(Attempt& attempt) const {
  constexpr uint32_t kWidest = 5;
  constexpr uint32_t kMostBits = 12;
  TermStore& terms = attempt.terms();
  const Claim& goal = attempt.goal();
  const Equation equation = as_equation(terms, goal);
  if (!is_resizable(terms, equation)) return Undecided{};

  const uint32_t own_width = widths_in(terms, equation).front();
  for (uint32_t width = 2; width <= std::min(kWidest, own_width - 1); ++width) {
    const Claim narrow = resize(terms, goal, width);
    if (!SmallDomains::covers(terms, narrow, kMostBits)) break;

    const std::optional<Point> small = domains_.counterexample(terms, narrow);
    if (!small) continue;
    std::optional<Point> point = widen_counterexample(*small, goal, attempt.evaluator());
    if (point) return Refuted{std::move(*point)};
  }
  return Undecided{};
}

}  // namespace rulesmith
