#pragma once

#include <memory>

#include "solver/sat/literal.h"
#include "solver/sat/meter.h"

namespace rulesmith {

/// CaDiCaL, for one call on a problem without theories.
class Cadical {
 public:
  explicit Cadical(Meter& meter);
  Cadical(const Cadical&) = delete;
  Cadical& operator=(const Cadical&) = delete;
  ~Cadical();

  void add_clause(Literals clause);
  /// Throws Exhausted.
  bool solve(Literals assumptions);
  bool value(Literal literal) const;
  bool failed(Literal assumption) const;

 private:
  struct Backend;
  std::unique_ptr<Backend> backend_;
};

}  // namespace rulesmith
