#pragma once

#include <absl/container/flat_hash_set.h>

#include "solver/theory/arith/arithmetic.h"
#include "solver/theory/arith/simplex.h"

namespace rulesmith {

/// Real, integer and mixed linear arithmetic. The simplex solves the relaxation as the search goes,
/// and integers are seen to on full assignments.
class LinearArithmetic final : public Arithmetic {
 public:
  explicit LinearArithmetic(TheoryContext& context)
      : Arithmetic(context), simplex_(context.meter, context.statistics) {}

  void open_level() override { levels_.push_back({simplex_.mark(), premises_.size()}); }
  void backtrack_to(uint32_t level) override;
  void assign(Literal literal) override;
  void propagate() override;
  Inference explain(Literal implied, uint32_t cookie, std::vector<Literal>& premises) override;
  bool accepts() override;
  std::vector<Equation> equations() const override;

 private:
  struct Level {
    size_t bounds;
    size_t premises;
  };

  void add_variable() override { simplex_.add_variable(variables_.back().definition); }
  void spread(ArithVar variable, int64_t value) override { simplex_.move(variable, {value}); }
  DeltaRational current(ArithVar variable) const override { return simplex_.value(variable); }
  void report_conflict();

  // bound_propagation.cpp
  void propagate_bounds();
  void propagate_row(const Simplex::Row& row, Side side);
  std::optional<Literal> strongest_open_atom(ArithVar variable, Side side,
                                             const DeltaRational& limit) const;

  // integers.cpp
  std::vector<ArithVar> fractional_terms() const;
  bool passes_gcd_test(const Simplex::Row& row);
  bool round_within_cube();
  bool cut(ArithVar basic);
  bool branch_on_hyperplane();
  void branch(const Form& form, const DeltaRational& value);

  Simplex simplex_;
  std::vector<Level> levels_;
  std::vector<ArithVar> tightened_;  // Since bounds were last propagated.
  std::vector<uint32_t> touched_rows_;
  std::vector<Literal> premises_;  // Of each implied literal, followed by the constant true.
  uint64_t integer_checks_ = 0;
  absl::flat_hash_set<uint32_t> branch_atoms_;
};

}  // namespace rulesmith
