#include "enumerator/prove/stages/languages.h"

#include <algorithm>
#include <array>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/languages/memberships.h"
#include "enumerator/prove/solvers/own_solver.h"
#include "solver/rewriter/normaliser.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// Whether Inclusions knows too little of `expression` to compare it with others.
bool needs_solver(const TermStore& terms, TermId expression) {
  const Op op = terms.op(expression);
  const bool is_boolean = op == Op::ReInter || op == Op::ReDiff || op == Op::ReComp;
  return (is_boolean || op == Op::ReRange || op == Op::Ite) && !terms.is_ground(expression);
}

/// The proof of one claim.
class LanguageProof {
 public:
  LanguageProof(Attempt& attempt, uint64_t most_steps)
      : attempt_(attempt),
        terms_(attempt.terms()),
        normaliser_(terms_, {.pattern_rules = false}),
        solver_(attempt, most_steps),
        condition_(normalised(attempt.goal().condition)),
        inclusions_(terms_, condition_) {}

  bool succeeds() {
    const Claim& goal = attempt_.goal();
    const TermId claimed = normalised(terms_.make(Op::Equal, {goal.lhs, goal.rhs}));
    const TermId merged = sweep(claimed, Means::Inclusions);
    if (follows(merged, solver_)) return true;

    const TermId merged_further = sweep(merged, Means::Solver);
    return merged_further != merged && follows(merged_further, solver_);
  }

 private:
  /// How subexpressions are compared. The solver is asked only where Inclusions has failed.
  enum class Means : uint8_t { Inclusions, Solver };

  TermId rebuilt(TermId term, Terms arguments) {
    return arguments.empty() ? term : normaliser_.make(terms_.head(term), arguments);
  }

  TermId normalised(TermId root) {
    absl::flat_hash_map<TermId, TermId> images;
    return fold(terms_, root, images,
                [&](TermId term, Terms arguments) { return rebuilt(term, arguments); });
  }

  /// Whether `formula` is shown to hold wherever the condition does.
  bool follows(TermId formula, OwnSolver& solver) {
    if (normaliser_.is(formula, Element::True)) return true;
    if (!solver.has_steps_left()) return false;
    const TermId fails = normaliser_.make(Op::And, {condition_, normaliser_.negation(formula)});
    return solver.solve({unfold_memberships(terms_, inclusions_, fails)}) == Answer::Unsat;
  }

  bool are_equal(TermId a, TermId b, Means means) {
    // Most pairs differ, and a search for the word that shows it must not use up the steps.
    constexpr uint64_t kStepsPerPair = 5000;
    if (inclusions_.are_equal(a, b)) return true;
    if (means != Means::Solver || !solver_.has_steps_left()) return false;
    if (!needs_solver(terms_, a) && !needs_solver(terms_, b)) return false;
    OwnSolver briefly(attempt_, kStepsPerPair);
    return follows(normaliser_.make(Op::Equal, {a, b}), briefly);
  }

  /// `formula` with each regular expression replaced by the first that is shown to equal it. Those
  /// of the condition come first, so that what it says of them still applies.
  TermId sweep(TermId formula, Means means) {
    TermList representatives = regexes_of(terms_, {&condition_, 1});
    for (const Element constant : {Element::NoWord, Element::EmptyWord, Element::AnyWord})
      representatives.push_back(terms_.element(constant, Sort::regex()));

    absl::flat_hash_map<TermId, TermId> images;
    return fold(terms_, formula, images, [&](TermId term, Terms arguments) {
      const TermId image = rebuilt(term, arguments);
      if (terms_.sort(image) != Sort::regex()) return image;
      if (std::ranges::count(representatives, image) > 0) return image;
      attempt_.budget().run.check();
      for (const TermId earlier : representatives) {
        if (are_equal(earlier, image, means)) return earlier;
      }
      representatives.push_back(image);
      return image;
    });
  }

  Attempt& attempt_;
  TermStore& terms_;
  Normaliser normaliser_;
  OwnSolver solver_;
  TermId condition_;
  Inclusions inclusions_;
};

}  // namespace

Verdict ByLanguages::run(Attempt& attempt) const {
  // Expressions are compared in pairs, and taken apart by recursion.
  constexpr size_t kMostExpressions = 64;
  const TermStore& terms = attempt.terms();
  const Claim& goal = attempt.goal();
  const std::array parts{goal.condition, goal.lhs, goal.rhs};
  const TermList expressions = regexes_of(terms, parts);

  const auto is_ground = [&](TermId term) { return terms.is_ground(term); };
  const auto is_quantified = [&](TermId term) { return terms.is_quantified(term); };
  if (std::ranges::all_of(expressions, is_ground)) return Undecided{};
  if (expressions.size() > kMostExpressions || std::ranges::any_of(parts, is_quantified))
    return Undecided{};

  try {
    if (LanguageProof(attempt, most_steps_).succeeds()) return Proved{Method::Languages};
  } catch (const Unevaluable&) {
    return Undecided{};  // A constant is too large to compute.
  }
  return Undecided{};
}

}  // namespace rulesmith
