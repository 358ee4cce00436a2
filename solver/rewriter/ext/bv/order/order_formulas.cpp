// The steps of `ext` that write a formula over one or two bit-vector variables with plain
// comparisons. Many formulas only ask how their variables are ordered, and whether they are at the
// end of a range: (bvult (bvnot s) s) says that s is negative.
//
// The formula is evaluated on sample points, and a short combination of comparisons is sought that
// is true on the same ones. That guess depends only on the values, so equivalent formulas get the
// same one. It is taken only if it is then proved equivalent.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "solver/rewriter/ext/bv/order/equivalence.h"
#include "solver/rewriter/ext/bv/order/guesser.h"
#include "solver/rewriter/ext/bv/order/samples.h"
#include "solver/rewriter/ext/connectives.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

using Points = Samples::Points;

/// The bit-vector subterms of a formula, other than constants.
struct Words {
  /// Returns whether Samples can evaluate `term`.
  bool collect(const TermStore& terms, TermId term) {
    const Sort sort = terms.sort(term);
    const bool is_word = sort.is(SortKind::BitVec) && sort.width() <= 64;
    if (!is_word && sort != Sort::boolean()) return false;
    if (terms.is_constant(term)) return true;

    const bool is_variable = !has_circuit(terms.op(term));
    TermList& list = is_variable ? variables : others;
    if (is_word && std::ranges::count(list, term) == 0) list.push_back(term);
    if (is_variable) return is_word && variables.size() <= Samples::kMostVariables;
    return std::ranges::all_of(terms.arguments(term),
                               [&](TermId operand) { return collect(terms, operand); });
  }

  /// These are the subterms that have no circuit.
  TermList variables;
  TermList others;
};

std::pair<uint32_t, uint64_t> simplicity(ExtRewriter& ext, TermId term) {
  return {ext.measure(term).size, ext.terms.hash(term)};
}

bool is_literal(const TermStore& terms, TermId formula) {
  return is_atom(terms, without_negation(terms, formula));
}

/// Whether `guess` can be proved equivalent to `term`. A proof that fails takes longest, and a
/// wrong guess mostly shows on further points, so those come first.
bool is_proved_right(const TermStore& terms, TermId guess, TermId term) {
  Words words;
  if (words.collect(terms, term) && words.collect(terms, guess)) {
    Samples samples(terms, words.variables, Samples::Spread::Scattered);
    if (samples.where(term) != samples.where(guess)) return false;
  }
  return are_equivalent(terms, term, guess);
}

/// A formula of at most `most_tests` comparisons of the variables, which `are_equivalent` can take.
/// Otherwise kNoTerm.
TermId guess_over(ExtRewriter& ext, Terms variables, Samples& samples, const Points& points,
                  size_t most_tests) {
  TermList relevant;
  for (size_t i = 0; i < variables.size(); ++i) {
    if (Samples::depends_on(points, i)) relevant.push_back(variables[i]);
  }
  Guesser guesser(ext, samples);
  for (const TermId variable : relevant) guesser.add_word(variable);
  for (const TermId variable : relevant) guesser.add_details(variable);
  const TermList literals = guesser.literals_for(points);
  const TermId guess =
      literals.empty() ? guesser.formula_for(points, most_tests) : ext.rewrite_locally(literals[0]);
  // The other steps have rewritten the guess, and may have brought in any operator.
  Words words;
  return guess != kNoTerm && words.collect(ext.terms, guess) ? guess : kNoTerm;
}

// match:  a formula that says no more than a few comparisons of its variables do, as in
//         (bvult (bvnot s) s)
// result: the one such formula for its values, (bvslt s 0)
std::optional<Rewritten> by_variables(ExtRewriter& ext, TermId term, const Words& words,
                                      Samples& samples) {
  constexpr size_t kMostTests = 5;

  // A plain comparison is not traded for several.
  const size_t most_tests = words.others.empty() && is_literal(ext.terms, term) ? 1 : kMostTests;
  const Points points = samples.where(term);
  const auto [known, is_new] = ext.known_guesses().formulas.try_emplace(
      {words.variables.front(), words.variables.back(), most_tests, points});
  if (is_new) known->second = guess_over(ext, words.variables, samples, points, most_tests);

  const TermId guess = known->second;
  if (guess == kNoTerm) return std::nullopt;
  if (guess != term && !is_proved_right(ext.terms, guess, term)) return std::nullopt;
  return Rewritten{Rewrite::OrderOfVariables, guess};
}

/// Whether `guess` has no subterms but those of `term`, and either fewer of them or is one simpler
/// comparison. Size alone would not do, since other steps make formulas larger.
bool is_progress(ExtRewriter& ext, TermId guess, TermId term, const Words& words) {
  Words left;
  if (!left.collect(ext.terms, guess)) return false;
  const auto is_old = [&](TermId word) { return std::ranges::count(words.others, word) > 0; };
  if (!std::ranges::all_of(left.others, is_old)) return false;
  if (left.others.size() < words.others.size()) return true;
  return is_literal(ext.terms, guess) && simplicity(ext, guess) < simplicity(ext, term);
}

/// Whether comparing the deciding bits of `guess` would lead back to `term`.
bool narrows_to(ExtRewriter& ext, TermId guess, TermId term) {
  if (!ext.has(Group::BvBitSum)) return false;
  const std::optional<Rewritten> narrowed =
      compare_by_wires(ext, without_negation(ext.terms, guess));
  return narrowed &&
         without_negation(ext.terms, narrowed->term) == without_negation(ext.terms, term);
}

// match:  a formula that is equivalent to one or two comparisons of its own subterms, as in
//         (bvult (bvmul s t) (bvadd (bvmul s t) 1))
// result: those comparisons, if they are simpler, (not (= (bvmul s t) -1))
std::optional<Rewritten> by_subterms(ExtRewriter& ext, TermId term, const Words& words,
                                     Samples& samples) {
  constexpr size_t kMostWords = 6;
  constexpr size_t kMostTests = 2;
  if (words.others.empty() || words.others.size() > kMostWords) return std::nullopt;

  const auto by_simplicity = [&](TermId each) { return simplicity(ext, each); };
  TermList others = words.others;
  std::ranges::sort(others, {}, by_simplicity);
  Guesser guesser(ext, samples);
  for (const TermId variable : words.variables) guesser.add_word(variable);
  for (const TermId other : others) guesser.add_word(other);

  const Points points = samples.where(term);
  TermList guesses = guesser.literals_for(points);
  if (guesses.empty()) guesses.push_back(guesser.formula_for(points, kMostTests));
  if (guesses[0] == kNoTerm) return std::nullopt;
  const TermId simplest = std::ranges::min(guesses, {}, by_simplicity);
  if (simplest == term) return std::nullopt;
  const TermId guess = ext.rewrite_locally(simplest);
  if (!is_progress(ext, guess, term, words) || narrows_to(ext, guess, term)) return std::nullopt;
  if (!is_proved_right(ext.terms, guess, term)) return std::nullopt;
  return Rewritten{Rewrite::OrderOfSubterms, guess};
}

std::optional<Rewritten> order_formula(ExtRewriter& ext, TermId term) {
  constexpr uint32_t kLargestFormula = 48;

  Words words;
  if (ext.measure(term).size > kLargestFormula || !words.collect(ext.terms, term)) {
    return std::nullopt;
  }
  if (words.variables.empty()) return std::nullopt;
  ext.normaliser.sort(words.variables);
  Samples samples(ext.terms, words.variables, Samples::Spread::Grid);
  const std::optional<Rewritten> rewritten = by_variables(ext, term, words, samples);
  return rewritten ? rewritten : by_subterms(ext, term, words, samples);
}

}  // namespace

/// This comes before `cases`, whose decision diagrams depend on the atoms that a formula has.
std::optional<Rewritten> order_of_connective(ExtRewriter& ext, TermId term) {
  return is_connective(ext.terms, term) ? order_formula(ext, term) : std::nullopt;
}

/// This comes after the other steps for comparisons, which are quicker.
std::optional<Rewritten> order_of_atom(ExtRewriter& ext, TermId term) {
  return is_atom(ext.terms, term) ? order_formula(ext, term) : std::nullopt;
}

}  // namespace rulesmith::ext
