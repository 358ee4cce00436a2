#pragma once

#include <queue>

#include "solver/theory/arith/linear.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith {

/// The simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)" (2006). The
/// search only ever adds and removes bounds; the tableau and the values survive backtracking.
///
/// The values satisfy every row, and a variable that is not basic is within its bounds. Rows have
/// whole coefficients, so most pivots need neither a fraction nor a gcd.
class Simplex {
 public:
  struct Bound {
    DeltaRational value;
    Literal reason;
  };
  /// `scale` times `basic` is `sum`, and `scale` is positive.
  struct Row {
    ArithVar basic;
    Integer scale;
    Linear sum;
  };
  /// Bounds that cannot all hold, each with its factor in the sum that shows it.
  struct Conflict {
    std::vector<Literal> premises;
    std::vector<Rational> coefficients;
  };

  Simplex(Meter& meter, Statistics& statistics) : meter_(meter), statistics_(statistics) {}

  /// A free variable, or one that is the sum `definition`.
  void add_variable(const Linear& definition);
  /// Returns false, and leaves a conflict, if the bound crosses the opposite one.
  bool tighten(ArithVar variable, Side side, Bound bound);
  /// Brings every variable within its bounds, or leaves a conflict.
  bool check();
  const Conflict& conflict() const { return conflict_; }

  size_t mark() const { return trail_.size(); }
  void undo_to(size_t mark);

  const DeltaRational& value(ArithVar variable) const { return variables_[variable].value; }
  /// Valid until the next bound is set.
  const Bound* bound(ArithVar variable, Side side) const {
    const uint32_t place = variables_[variable].bounds[side];
    return place == kNone ? nullptr : &trail_[place].bound;
  }
  bool is_at(ArithVar variable, Side side) const {
    return bound(variable, side) != nullptr && bound(variable, side)->value == value(variable);
  }
  bool is_fixed(ArithVar variable) const {
    return is_at(variable, kLower) && is_at(variable, kUpper);
  }
  bool is_basic(ArithVar variable) const { return variables_[variable].row != kNone; }
  const std::vector<Row>& rows() const { return rows_; }
  const Row& row_of(ArithVar basic) const { return rows_[variables_[basic].row]; }
  /// The rows in whose sums a variable stands.
  std::span<const uint32_t> column(ArithVar variable) const { return variables_[variable].column; }
  /// Gives a variable that is not basic a value within its bounds. The basic ones follow.
  void move(ArithVar variable, const DeltaRational& target);

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Variable {
    DeltaRational value{};
    std::array<uint32_t, 2> bounds{kNone, kNone};  // Places in the trail.
    uint32_t row = kNone;
    bool queued = false;
    std::vector<uint32_t> column{};
  };
  struct Change {
    ArithVar variable;
    Side side;
    uint32_t previous;
    Bound bound;
  };

  std::optional<Side> violated(ArithVar variable) const;
  void queue_if_violated(ArithVar variable);
  const Monomial* choose_entering(const Row& row, Side side, bool by_blands_rule) const;
  void explain(const Row& row, Side side);
  void pivot(uint32_t row, ArithVar entering);
  void eliminate(uint32_t target, const Row& source);
  void leave_column(ArithVar variable, uint32_t row);

  Meter& meter_;
  Statistics& statistics_;
  std::vector<Variable> variables_;
  std::vector<Row> rows_;
  std::vector<Change> trail_;
  std::priority_queue<ArithVar, std::vector<ArithVar>, std::greater<>> suspects_;
  Conflict conflict_;
  Linear scratch_;
};

}  // namespace rulesmith
