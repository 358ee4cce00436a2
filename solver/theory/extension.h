#pragma once

#include <absl/container/flat_hash_set.h>

#include "solver/rewriter/ext/expression.h"
#include "solver/theory/theory_solver.h"

// Theory solvers with extensions (Reynolds, Tinelli, Jovanović and Barrett, FroCoS 2017). A term
// with a hard operator is purified: the base solvers take it for a variable. On a full assignment
// it is simplified by what the assignment derives, and if its value is still wrong, it is refined.

namespace rulesmith {

using ext::Expression;

/// Why something holds in the present assignment.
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

/// The problem as the base solvers see it, and their candidate for a model.
class Abstraction {
 public:
  Abstraction(TheoryContext& shared, Groups groups, NormaliserOptions options)
      : context(shared), terms(shared.terms), x(shared.terms, groups, std::move(options)) {}
  virtual ~Abstraction() = default;

  virtual bool knows(TermId term) const = 0;
  /// On a full assignment. Of a formula only if it is an extension term or an equality of strings.
  virtual Value value(TermId term) const = 0;
  Rational number(TermId term) const { return value(term).number(); }
  /// Asks that the integer term be small, for as long as a model can be found that way.
  virtual void keep_small(TermId size) = 0;

  /// Defers the lemma that `reason` implies `formula`, unless that is plain or has been said.
  void learn(Inference inference, const Reason& reason, TermId formula, TermId guess = kNoTerm);
  void learn(Inference inference, TermId formula) { learn(inference, {}, formula); }
  /// The lemma that the term has the value that its operator gives on the present arguments.
  void learn_value(TermId term);
  /// What the operator makes of the present arguments. Nothing if that is left open.
  std::optional<Value> true_value(TermId term) const;

  Expression operator()(TermId term) { return {x, term}; }

  TheoryContext& context;
  TermStore& terms;
  /// Builds terms, and simplifies them.
  ext::Extender x;

 private:
  absl::flat_hash_set<std::pair<std::vector<Literal>, std::vector<TermId>>> learnt_;
};

/// What one theory adds to the mechanism.
class Extension {
 public:
  virtual ~Extension() = default;

  /// Hears of each term that is encoded, and returns whether it is one of its extension terms.
  virtual bool add(TermId term) = 0;
  /// On a full assignment, the base procedure, if the theory has one of its own.
  virtual void check() {}

  /// Comes before the calls of `substitute` for one assignment.
  virtual void derive_substitution() {}
  /// `term` with other arguments, that `reason` shows equal to its own.
  virtual TermId substitute(TermId term, Reason& reason) = 0;

  /// Says all of the term's meaning that can be said at once.
  virtual void reduce(TermId term) = 0;
  /// Learns lemmas that rule out the present values of these terms, which are wrong.
  virtual void refine(Terms wrong) = 0;
};

/// Whether the base solvers take the term for a variable, and not even for an application.
bool is_purified(const TermStore& terms, TermId term);

}  // namespace rulesmith
