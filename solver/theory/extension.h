#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/rewriter/ext/expression.h"
#include "solver/theory/theory_solver.h"

// Theory solvers with extensions (Reynolds, Tinelli, Jovanović and Barrett, FroCoS 2017).
//
// An *extension term* has an operator that the base solvers (congruence closure, linear arithmetic
// and bit-blasting) do not interpret, such as a product of variables. It is *purified*: the base
// solvers treat it as a variable. On a full assignment, the term is first simplified with the
// equalities that the assignment implies. If its value still differs from what its operator gives,
// it is *refined*: lemmas are learnt that rule that value out.

namespace rulesmith {

using ext::Expression;

/// A conjunction that is true in the current assignment, and from which some fact follows.
struct Reason {
  void add(const Reason& more) {
    literals.insert(literals.end(), more.literals.begin(), more.literals.end());
    conditions.insert(conditions.end(), more.conditions.begin(), more.conditions.end());
  }
  static Reason given(TermList formulas) { return {{}, std::move(formulas)}; }
  std::vector<Literal> literals;
  /// Formulas that are true of the present values, but may be new to the search.
  TermList conditions;
};

/// The problem as the base solvers see it, and their candidate model. An extension reads values
/// from it, and adds lemmas to it.
class Abstraction {
 public:
  Abstraction(TheoryContext& shared, Groups groups, NormaliserOptions options)
      : context(shared), terms(shared.terms), builder(shared.terms, groups, std::move(options)) {}
  virtual ~Abstraction() = default;

  /// Whether `term` has been encoded for the base solvers.
  virtual bool is_encoded(TermId term) const = 0;
  /// The value of `term` in the candidate model, on a full assignment. The only formulas that may
  /// be asked for are extension terms and equalities of strings.
  virtual Value value(TermId term) const = 0;
  Rational number(TermId term) const { return value(term).number(); }
  /// Asks that the integer term `size` be small, for as long as a model can be found that way.
  virtual void keep_small(TermId size) = 0;

  /// Defers the lemma that `reason` implies `formula`, unless it is trivially true or was learnt
  /// before. `guess` is a formula for the search to try first.
  void learn(Inference inference, const Reason& reason, TermId formula, TermId guess = kNoTerm);
  void learn(Inference inference, TermId formula) { learn(inference, {}, formula); }
  /// Learns that `term` has the value `evaluate_operator(term)` whenever its arguments have their
  /// current values. Learns nothing if the operator cannot be evaluated on them.
  void learn_value(TermId term);
  /// The operator of `term` applied to the current values of its arguments, or nothing if that
  /// cannot be evaluated.
  std::optional<Value> evaluate_operator(TermId term) const;

  /// Wraps `term`, so that larger terms can be built from it with the operators of C++.
  Expression operator()(TermId term) { return {builder, term}; }

  TheoryContext& context;
  TermStore& terms;
  /// Builds terms, and simplifies them.
  ext::ExtRewriter builder;

 private:
  absl::flat_hash_set<std::pair<std::vector<Literal>, std::vector<TermId>>> learnt_;
};

/// The part of a theory that handles its extension terms.
class Extension {
 public:
  virtual ~Extension() = default;

  /// Is called with each term that is encoded. Returns whether it is an extension term of this
  /// theory.
  virtual bool add(TermId term) = 0;
  /// Runs the theory's own base procedure on a full assignment, if it has one.
  virtual void check() {}

  /// Is called once for each full assignment, before the calls of `substitute`.
  virtual void derive_substitution() {}
  /// Returns `term` with its arguments replaced by terms that equal them in the current assignment,
  /// and adds to `reason` why they are equal.
  virtual TermId substitute(TermId term, Reason& reason) = 0;

  /// Learns as much of the definition of `term` as can be stated without knowing its value.
  virtual void reduce(TermId term) = 0;
  /// Learns lemmas that rule out the current values of `wrong`, the terms whose values differ from
  /// what their operators give.
  virtual void refine(Terms wrong) = 0;
};

/// Whether the base solvers treat `term` as a variable, so that not even congruence applies to it.
bool is_purified(const TermStore& terms, TermId term);

}  // namespace rulesmith
