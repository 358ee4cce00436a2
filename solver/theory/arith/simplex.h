#pragma once

#include <array>
#include <cassert>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <span>
#include <vector>

#include "solver/theory/arith/linear.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith {

/// The simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)" (2006). The
/// search only adds and removes bounds. The tableau and the values survive backtracking.
///
/// There are two invariants: the values satisfy every row, and every non-basic variable is within
/// its bounds. Rows have integer coefficients, so most pivots need neither a fraction nor a gcd.
class Simplex {
 public:
  struct Bound {
    DeltaRational value;
    Literal reason;
  };
  /// The equation `scale` * `basic` = `sum`, where `scale` is positive and `sum` has only non-basic
  /// variables.
  struct Row {
    ArithVar basic;
    Integer scale;
    LinearSum sum;
  };
  /// Bounds that cannot all hold, each with its Farkas coefficient.
  struct Conflict {
    std::vector<Literal> premises;
    std::vector<Rational> coefficients;
  };

  Simplex(Meter& meter, Statistics& statistics) : meter_(meter), statistics_(statistics) {}

  /// Adds a variable that equals `definition`, or an unconstrained variable if `definition` is
  /// empty.
  void add_variable(const LinearSum& definition);
  /// Sets a bound, unless the current bound is at least as tight. Returns false, and sets
  /// `conflict()`, if the bound contradicts the opposite bound.
  bool tighten(ArithVar variable, Side side, Bound bound);
  /// Brings every variable within its bounds. If that is impossible, sets `conflict()` and returns
  /// false.
  bool check();
  const Conflict& conflict() const { return conflict_; }

  /// The number of bounds that have been set. `undo_to` removes those that were set after a mark.
  size_t mark() const { return trail_.size(); }
  void undo_to(size_t mark);

  const DeltaRational& value(ArithVar variable) const { return variables_[variable].value; }
  /// The bound of `variable` on `side`, or null. The pointer is valid until the next bound is set.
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
  const Row& row_of(ArithVar basic) const {
    assert(is_basic(basic));
    return rows_[variables_[basic].row];
  }
  /// The numbers of the rows whose sums contain `variable`.
  std::span<const uint32_t> column(ArithVar variable) const { return variables_[variable].column; }
  /// Sets a non-basic variable to `target`, which must be within its bounds, and updates the basic
  /// variables.
  void move(ArithVar variable, const DeltaRational& target);

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Variable {
    DeltaRational value{};
    std::array<uint32_t, 2> bounds{kNone, kNone};  // Places in the trail.
    uint32_t row = kNone;                          // kNone unless it is basic.
    bool queued = false;                           // Whether it is in `violation_queue_`.
    std::vector<uint32_t> column{};
  };
  struct Change {
    ArithVar variable;
    Side side;
    uint32_t previous;  // The place in the trail of the bound that this bound replaced.
    Bound bound;
  };

  std::optional<Side> violated(ArithVar variable) const;
  void queue_if_violated(ArithVar variable);
  const Monomial* choose_entering(const Row& row, Side side, bool use_blands_rule) const;
  void explain(const Row& row, Side side);
  void pivot(uint32_t row, ArithVar entering);
  void eliminate(uint32_t target, const Row& source);
  void leave_column(ArithVar variable, uint32_t row);

  Meter& meter_;
  Statistics& statistics_;
  std::vector<Variable> variables_;
  std::vector<Row> rows_;
  std::vector<Change> trail_;
  /// The basic variables that may violate a bound. The least comes first, as Bland's rule demands.
  std::priority_queue<ArithVar, std::vector<ArithVar>, std::greater<>> violation_queue_;
  Conflict conflict_;
  LinearSum scratch_;
};

}  // namespace rulesmith
