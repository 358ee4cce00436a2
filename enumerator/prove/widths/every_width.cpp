#include "enumerator/prove/widths/every_width.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "enumerator/prove/widths/arguments.h"
#include "enumerator/prove/widths/word_samples.h"
#include "solver/term/traversal.h"

// Combines the arguments for every width. Each knows only some operators: the ring form knows
// products, the automaton carries, and the solver shifts and divisions. A claim often needs one of
// them for a subterm, and another for the rest.
//
// So subterms are merged from the leaves up, as SAT sweeping merges the gates of a circuit. Values
// at sample points suggest that two subterms are equal, and one takes the place of the other once
// any argument has proved that.

namespace rulesmith {
namespace {

class Sweep {
 public:
  Sweep(Words& words, WordClaim claim, ProofBudget& budget, uint64_t most_steps)
      : words_(words),
        claim_(std::move(claim)),
        budget_(budget),
        limit_(budget.limit_after(most_steps)) {}

  std::optional<Method> prove() && {
    // Larger claims give the solver more lemmas than it can take.
    constexpr size_t kMostSubterms = 500;
    if (holds_without_solver(claim_.sides)) return costliest_;
    if (steps_left() == 0 || count_subterms() > kMostSubterms) return std::nullopt;

    const WordSamples samples(words_, claim_);
    if (samples.refute_claim()) return std::nullopt;
    const Equation merged = samples.are_enough() ? merge_subterms(samples) : claim_.sides;
    if (holds(merged, steps_left())) return costliest_;
    return std::nullopt;
  }

 private:
  /// A subterm of the claim, and what it has become.
  struct Representative {
    TermId original;
    TermId merged;
  };

  uint64_t steps_left() const { return limit_ - std::min(limit_, budget_.steps_taken); }

  size_t count_subterms() const {
    size_t count = 0;
    for_each_subterm(words_.terms, claim_.roots(), [&](TermId /*term*/) { ++count; });
    return count;
  }

  bool holds_without_solver(Equation equation) {
    if (holds_by_ring_form(words_, equation)) return true;
    if (!holds_by_automaton(words_, {claim_.hypotheses, equation})) return false;
    costliest_ = std::max(costliest_, Method::BitAutomaton);
    return true;
  }

  bool holds(Equation equation, uint64_t steps) {
    if (holds_without_solver(equation)) return true;
    const std::optional<Method> method =
        prove_on_integers(words_, {claim_.hypotheses, equation}, budget_, steps);
    if (method) costliest_ = std::max(costliest_, *method);
    return method.has_value();
  }

  Equation merge_subterms(const WordSamples& samples) {
    const auto merge = [&](TermId term, Terms arguments) {
      if (arguments.empty()) return term;
      const TermId rebuilt = words_.remake(words_.terms, term, arguments);
      const bool is_side = term == claim_.sides.lhs || term == claim_.sides.rhs;
      const bool can_merge = words_.is_word(term) || words_.terms.sort(term) == Sort::boolean();
      if (is_side || !can_merge) return rebuilt;

      const TermId candidate = suggest_equal(samples, term);
      if (candidate == rebuilt) return rebuilt;
      if (candidate != kNoTerm && holds({rebuilt, candidate}, steps_left() / 8)) return candidate;
      representatives_.push_back({term, rebuilt});
      return rebuilt;
    };
    absl::flat_hash_map<TermId, TermId> images;
    const TermId lhs = fold(words_.terms, claim_.sides.lhs, images, merge);
    return {lhs, fold(words_.terms, claim_.sides.rhs, images, merge)};
  }

  /// A constant or an earlier subterm that equals `term` at the sample points, or kNoTerm.
  TermId suggest_equal(const WordSamples& samples, TermId term) {
    const std::vector<Value>& values = samples.values_of(term);
    if (!words_.is_word(term)) {
      const bool is_constant = std::ranges::count(values, values.front()) == std::ssize(values);
      if (is_constant) return words_.terms.constant(values.front());
    } else {
      for (const int number : {0, 1, -1}) {
        const auto is_number = [&](const Value& value) {
          return value.bits() == BitVector(value.bits().width(), number);
        };
        if (std::ranges::all_of(values, is_number))
          return words_.numeral(number, words_.width(term));
      }
    }

    for (const auto [original, merged] : representatives_) {
      if (samples.values_of(original) != values) continue;
      // Samples alone must not vouch for it that two words have the same width.
      if (!words_.is_word(term) || words_.width(original) == words_.width(term)) return merged;
    }
    return kNoTerm;
  }

  Words& words_;
  const WordClaim claim_;
  ProofBudget& budget_;
  uint64_t limit_;  // The value of the budget's `steps_taken` at which to stop.
  Method costliest_ = Method::RingForm;
  std::vector<Representative> representatives_;
};

}  // namespace

std::optional<Method> prove_at_every_width(TermStore& terms, const Claim& claim,
                                           ProofBudget& budget, uint64_t most_steps) {
  TermStore scratch;
  Words words(scratch);
  try {
    return Sweep(words, to_word_claim(terms, claim, words), budget, most_steps).prove();
  } catch (const NotDefinedOnWords&) {
    return std::nullopt;
  }
}

}  // namespace rulesmith
