#pragma once

#include <memory>

#include "solver/sat/literal.h"
#include "solver/sat/meter.h"

namespace rulesmith {

/// An adapter for CaDiCaL, used for a single call of `solve` on a problem without theories.
class Cadical {
 public:
  explicit Cadical(Meter& meter);
  Cadical(const Cadical&) = delete;
  Cadical& operator=(const Cadical&) = delete;
  ~Cadical();

  void add_clause(Literals clause);
  /// Returns whether the clauses and `assumptions` are satisfiable. Throws Exhausted at a limit.
  bool solve(Literals assumptions);
  /// The value of `literal` in the model, after `solve` returned true.
  bool value(Literal literal) const;
  /// Whether `assumption` is in the unsatisfiable core, after `solve` returned false.
  bool failed(Literal assumption) const;

 private:
  struct Backend;
  std::unique_ptr<Backend> backend_;
};

}  // namespace rulesmith
