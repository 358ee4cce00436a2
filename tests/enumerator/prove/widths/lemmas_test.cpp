// A lemma that is false at some point lets the solver rule that point out. So each test here pins
// the width and the variables to a point, and expects that no argument shows a term to differ from
// the value that the evaluator gives it there.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "enumerator/prove/widths/arguments.h"
#include "enumerator/terms/sampling/random.h"
#include "solver/eval/evaluator.h"
#include "solver/syntax/printer.h"
#include "solver/term/sort_rules.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

/// A term as a word, and its value at the point.
struct PinnedTerm {
  TermId term;
  Value value;
};

/// Builds random terms over words at one point.
class PinnedTerms {
 public:
  explicit PinnedTerms(uint64_t seed) : random_(seed) {
    const int64_t width = random_.between(1, 7);
    const TermId unknown_width = pinned_integer(width);
    for (const char* name : {"x", "y"}) {
      const Value value =
          BitVector(width, random_.one_in(3) ? random_.between(-2, 3) : random_.bits(width));
      const TermId word = words.variable(name, unknown_width);
      pin(words.apply(Op::BvToNat, {}, {&word, 1}), value.bits().as_unsigned());
      made_.push_back({word, value});
    }
    const Integer number = random_.between(-5, 9);
    made_.push_back({words.numeral(number, unknown_width), BitVector(width, number)});
  }

  /// Applies `op` to earlier terms. Nothing if they do not fit it.
  std::optional<PinnedTerm> apply(Op op) {
    Operator head(op);
    TermList indices;
    for (size_t i = 0; i < info(op).index_count(); ++i)
      head.indices[i] = random_.below(i == 0 ? 5 : 3);
    TermList arguments;
    std::vector<Value> values;
    std::vector<Sort> sorts;
    for (const char letter : info(op).parameters()) {
      const Integer number = random_.between(-9, 40);
      const bool is_integer = letter == 'I' || letter == 'N';
      const PinnedTerm argument =
          is_integer ? PinnedTerm{pinned_integer(number), number} : random_.pick(made_);
      arguments.push_back(argument.term);
      values.push_back(argument.value);
      sorts.push_back(argument.value.sort());
    }
    try {
      result_sort(head, sorts);
      const Value value = apply_operator(head, values);
      for (size_t i = 0; i < info(op).index_count(); ++i)
        indices.push_back(pinned_integer(head.indices[i]));
      PinnedTerm result{words.apply(op, indices, arguments), value};
      if (words.is_word(result.term)) made_.push_back(result);
      return result;
    } catch (const SortError&) {
      return std::nullopt;
    } catch (const NotDefinedOnWords&) {
      return std::nullopt;
    } catch (const Unevaluable&) {
      return std::nullopt;
    }
  }

  /// The claim that `pinned` has its value, or that it has not.
  WordClaim claim_of(const PinnedTerm& pinned, bool has_value) {
    const bool is_word = words.is_word(pinned.term);
    const TermId value =
        is_word ? words.numeral(pinned.value.bits().as_unsigned(), words.width(pinned.term))
                : terms.constant(pinned.value);
    WordClaim claim{hypotheses_,
                    {words.builder.equal(pinned.term, value), terms.constant(has_value)}};
    for (const SortRequirement& each : words.requirements) claim.hypotheses.push_back(each.formula);
    return claim;
  }

  Random& random() { return random_; }

  TermStore terms;
  rulesmith::Words words{terms};

 private:
  /// Two bounds, since an equation would be solved and leave no unknown.
  void pin(TermId term, const Integer& value) {
    hypotheses_.push_back(words(term) >= Rational(value));
    hypotheses_.push_back(words(term) <= Rational(value));
  }
  TermId pinned_integer(const Integer& value) {
    const TermId unknown = terms.variable("n", Sort::integer());
    pin(unknown, value);
    return unknown;
  }

  Random random_;
  std::vector<TermId> hypotheses_;
  std::vector<PinnedTerm> made_;
};

std::vector<Op> operators_with_lemmas() {
  std::vector<Op> found{Op::Pow2, Op::Log2, Op::IsPow2,    Op::Mul,
                        Op::Div,  Op::Mod,  Op::Divisible, Op::IntToBv};
  for (const OpInfo& row : all_operators()) {
    if (row.signature.find_first_of("Vv") != std::string_view::npos) found.push_back(row.op);
  }
  return found;
}

TEST(WordLemmas, NoneRulesOutTheTrueValueOfAnyOperator) {
  constexpr uint64_t kSteps = 1'000'000;
  const std::vector<Op> operators = operators_with_lemmas();
  const uint64_t first_seed = setting("RULESMITH_FUZZ_SEED", 0);
  const uint64_t count = setting("RULESMITH_FUZZ_POINTS", 3 * operators.size());
  const Budget run;
  size_t tried = 0;
  size_t confirmed = 0;
  for (uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    PinnedTerms point(seed);
    if (point.random().one_in(2)) point.apply(point.random().pick(operators));
    const std::optional<PinnedTerm> pinned = point.apply(operators[seed % operators.size()]);
    if (!pinned) continue;

    ++tried;
    const auto is_proved = [&](bool has_value) {
      ProofBudget budget{run, kSteps};
      const WordClaim claim = point.claim_of(*pinned, has_value);
      return holds_by_automaton(point.words, claim) ||
             prove_on_integers(point.words, claim, budget, kSteps);
    };
    EXPECT_FALSE(is_proved(false))
        << "seed " << seed << ": " << to_smtlib(point.terms, pinned->term);
    if (is_proved(true)) ++confirmed;
  }
  fmt::print("At {} points, the true value is proved {} times.\n", tried, confirmed);
  // The lemmas mostly say enough to fix the value, so a wrong one would show.
  EXPECT_GT(confirmed, tried / 2);
}

}  // namespace
}  // namespace rulesmith::test
