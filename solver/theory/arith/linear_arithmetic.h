#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/theory/arith/arithmetic.h"
#include "solver/theory/arith/simplex.h"

namespace rulesmith {

/// Real, integer and mixed linear arithmetic. The simplex solves the rational relaxation during the
/// search. Integrality is checked only on full assignments, in `final_check`.
class LinearArithmetic final : public Arithmetic {
 public:
  explicit LinearArithmetic(TheoryContext& context)
      : Arithmetic(context), simplex_(context.meter, context.statistics) {}

  void open_level() override { levels_.push_back({simplex_.mark(), premises_.size()}); }
  void backtrack_to(uint32_t level) override;
  void assign(Literal literal) override;
  void propagate() override;
  Inference explain(Literal implied, uint32_t cookie, std::vector<Literal>& premises) override;
  bool final_check() override;
  std::vector<Equation> equations() const override;

 private:
  /// The sizes of the simplex's trail and of `premises_` at the start of a decision level.
  struct Level {
    size_t bounds;
    size_t premises;
  };

  void add_variable() override { simplex_.add_variable(variables_.back().definition); }
  void set_initial_value(ArithVar variable, int64_t value) override {
    simplex_.move(variable, {value});
  }
  DeltaRational current_value(ArithVar variable) const override { return simplex_.value(variable); }
  void report_conflict();

  // bound_propagation.cpp
  void propagate_bounds();
  void propagate_row(const Simplex::Row& row, Side side);
  std::optional<Literal> strongest_implied_literal(ArithVar variable, Side side,
                                                   const DeltaRational& limit) const;

  // integers.cpp
  std::vector<ArithVar> fractional_terms() const;
  bool passes_gcd_test(const Simplex::Row& row);
  bool round_within_cube();
  bool add_gomory_cut(ArithVar basic);
  bool branch_on_hyperplane();
  void branch(const Form& form, const DeltaRational& value);

  Simplex simplex_;
  std::vector<Level> levels_;
  /// The variables whose bounds have changed since the last `propagate_bounds`.
  std::vector<ArithVar> tightened_;
  std::vector<uint32_t> touched_rows_;
  /// The premises of each implied literal, ended by the constant true. A cookie is an index here.
  std::vector<Literal> premises_;
  uint64_t integer_checks_ = 0;
  absl::flat_hash_set<uint32_t> branch_atoms_;  // The SAT variables that `branch` made.
};

}  // namespace rulesmith
