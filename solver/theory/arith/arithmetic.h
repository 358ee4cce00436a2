#pragma once

#include <cassert>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/theory/arith/linear.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith {

/// The base class of the two solvers for linear arithmetic, which turns terms into variables and
/// atoms.
///
/// A variable stands either for a term that arithmetic does not look into, or for a sum of such
/// terms (a slack variable). Every comparison becomes an *atom*, which is an upper bound on one
/// variable, or the negation of an atom. So 2x + 4y <= 6 and -x - 2y < 0 both bound the variable
/// for x + 2y.
class Arithmetic : public TheorySolver {
 public:
  /// The literal for `sum` <= `limit`, where `sum` is in the rewriter's normal form. The `delta` of
  /// `limit` is 0, or -1 for a strict comparison.
  Literal at_most(TermId sum, const DeltaRational& limit);
  /// Announces that another theory will ask for `value(sum)`.
  void share(TermId sum);
  /// The final check, on a full assignment that `propagate` has found consistent. If it returns
  /// false, it has added an atom, a clause or a conflict, and the search must go on.
  virtual bool final_check() = 0;
  /// The truth of the atom `sat_variable` under the current values of the variables. Nothing if it
  /// is not an atom, or if the values satisfy neither the atom nor its negation.
  std::optional<bool> phase(uint32_t sat_variable) const;

  /// Picks a number for the infinitesimal. After this, `value` may be called until the search goes
  /// on.
  void choose_infinitesimal();
  /// The value of a term that has a variable or was passed to `share`. Any other term has the value
  /// 0.
  Rational value(TermId sum) const;
  /// `sum` equals `value`, because of the bounds `premises`. `sum` maps terms to their
  /// coefficients.
  struct Equation {
    std::map<TermId, Rational> sum;
    Rational value;
    std::vector<Literal> premises;
  };
  /// Equations that the current bounds state. The list need not be complete.
  virtual std::vector<Equation> equations() const { return {}; }
  /// The comparison that `sat_variable` stands for, or kNoTerm if it is not an arithmetic atom.
  TermId describe(uint32_t sat_variable) const;

 protected:
  /// A linear form, as the coefficient of each variable. Coefficients may be zero.
  using Form = std::map<ArithVar, Rational>;

  struct Atom {
    ArithVar variable;
    DeltaRational limit;
    Literal literal;  // The variable is at most the limit.
  };
  struct Variable {
    TermId term;           // kNoTerm for a sum.
    LinearSum definition;  // Empty for a term.
    bool is_integer;
    std::vector<uint32_t> atoms{};  // Sorted by limit.
  };

  explicit Arithmetic(TheoryContext& context) : context_(context) {}

  /// Is called after a variable has been appended to `variables_`.
  virtual void add_variable() = 0;
  /// Is called after an atom has been appended to `atoms_`.
  virtual void add_atom() {}
  /// Sets the value of a new variable, which nothing constrains yet.
  virtual void set_initial_value(ArithVar variable, int64_t value) = 0;
  virtual DeltaRational current_value(ArithVar variable) const = 0;

  /// The literal for `form` <= `limit`. The variables of `form` must stand for terms, not for sums.
  Literal at_most(const Form& form, const DeltaRational& limit);
  Literal at_most(ArithVar variable, DeltaRational limit);
  /// Adds `factor` times `variable` to `form`. A variable for a sum is replaced by its definition.
  void expand(ArithVar variable, const Rational& factor, Form& form) const;
  const Atom& atom_of(Literal literal) const {
    assert(is_atom(literal.node()));
    return atoms_[atoms_by_sat_variable_[literal.node()]];
  }
  /// The upper bound that `atom` states, or the lower bound that its negation states.
  DeltaRational bound(const Atom& atom, Side side) const;

  TheoryContext& context_;
  std::vector<Variable> variables_;
  std::vector<Atom> atoms_;

 private:
  static constexpr uint32_t kNoAtom = UINT32_MAX;

  struct Affine {
    Form form;
    Rational constant;
  };

  Affine linearise(TermId sum);
  ArithVar variable_for(TermId term);
  ArithVar variable_for(const LinearSum& definition);
  bool is_atom(uint32_t sat_variable) const {
    return sat_variable < atoms_by_sat_variable_.size() &&
           atoms_by_sat_variable_[sat_variable] != kNoAtom;
  }
  Rational concrete_value(ArithVar variable) const;

  absl::flat_hash_map<TermId, ArithVar> terms_;
  std::map<LinearSum, ArithVar> sums_;
  std::vector<uint32_t> atoms_by_sat_variable_;
  absl::flat_hash_map<TermId, Affine> shared_;
  Rational infinitesimal_;
};

}  // namespace rulesmith
