#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/sat/literal.h"
#include "solver/sat/meter.h"

namespace rulesmith {

/// An adapter for CaDiCaL, for problems without theories.
class Cadical {
 public:
  explicit Cadical(Meter& meter);
  Cadical(const Cadical&) = delete;
  Cadical& operator=(const Cadical&) = delete;
  ~Cadical();

  void add_clause(Literals clause);
  /// Returns whether the clauses and `assumptions` are satisfiable, or nothing once the meter
  /// has counted to `pause`. Throws Exhausted at a limit.
  std::optional<bool> solve(Literals assumptions, uint64_t pause);
  /// The value of `literal` in the model, after `solve` returned true.
  bool value(Literal literal) const;
  /// Whether `assumption` is in the unsatisfiable core, after `solve` returned false.
  bool failed(Literal assumption) const;

 private:
  struct Backend;
  std::unique_ptr<Backend> backend_;
};

}  // namespace rulesmith
