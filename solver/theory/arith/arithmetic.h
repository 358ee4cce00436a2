#pragma once

#include <map>

#include <absl/container/flat_hash_map.h>

#include "solver/theory/arith/linear.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith {

/// What the procedures for linear arithmetic share. Every comparison becomes an upper bound on one
/// variable, which is a term that arithmetic does not look into or a sum of such terms.
class Arithmetic : public TheorySolver {
 public:
  /// The literal for `sum` <= `limit`, where `sum` is in the rewriter's normal form.
  Literal at_most(TermId sum, const DeltaRational& limit);
  /// Another theory will ask for the value of `sum`.
  void share(TermId sum);
  /// On a full assignment that propagation has passed. If false, the search has more to do.
  virtual bool accepts() = 0;
  /// The value that an atom has under the present values of the variables.
  std::optional<bool> phase(uint32_t sat_variable) const;

  /// Picks a number for the infinitesimal. Then `value` may be asked, until the search goes on.
  void fix_values();
  Rational value(TermId sum) const;
  /// That a sum of terms has a value, because of two bounds.
  struct Equation {
    std::map<TermId, Rational> sum;
    Rational value;
    std::vector<Literal> premises;
  };
  /// Some of those that the present bounds state.
  virtual std::vector<Equation> equations() const { return {}; }
  /// The atom that a variable of the search stands for, or kNoTerm.
  TermId describe(uint32_t sat_variable) const;

 protected:
  using Form = std::map<ArithVar, Rational>;

  struct Atom {
    ArithVar variable;
    DeltaRational limit;
    Literal literal;  // The variable is at most the limit.
  };
  struct Variable {
    TermId term;  // kNoTerm for a sum.
    Linear definition;
    bool is_integer;
    std::vector<uint32_t> atoms{};  // Sorted by limit.
  };

  explicit Arithmetic(TheoryContext& context) : context_(context) {}

  /// The last of `variables_` is new.
  virtual void add_variable() = 0;
  /// The last of `atoms_` is new.
  virtual void add_atom() {}
  /// Gives a term that nothing constrains yet a value of its own.
  virtual void spread(ArithVar variable, int64_t value) = 0;
  virtual DeltaRational current(ArithVar variable) const = 0;

  /// The variables of `form` are terms.
  Literal at_most(const Form& form, const DeltaRational& limit);
  Literal at_most(ArithVar variable, DeltaRational limit);
  /// Adds `factor` times a variable to `form`, as terms.
  void expand(ArithVar variable, const Rational& factor, Form& form) const;
  const Atom& atom_of(Literal literal) const { return atoms_[atoms_by_variable_[literal.node()]]; }
  /// The bound of `side` that an atom or its negation states.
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
  ArithVar variable_for(const Linear& definition);
  bool is_atom(uint32_t sat_variable) const {
    return sat_variable < atoms_by_variable_.size() && atoms_by_variable_[sat_variable] != kNoAtom;
  }
  Rational fixed_value(ArithVar variable) const;

  absl::flat_hash_map<TermId, ArithVar> terms_;
  std::map<Linear, ArithVar> sums_;
  std::vector<uint32_t> atoms_by_variable_;
  absl::flat_hash_map<TermId, Affine> shared_;
  Rational infinitesimal_;
};

}  // namespace rulesmith
