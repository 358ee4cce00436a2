#include "solver/sat/cadical.h"

#include <cstdint>
#include <exception>
#include <mutex>

#include <cadical.hpp>

// Implements Cadical. This is the only file that includes CaDiCaL's header.

namespace rulesmith {
namespace {

int to_dimacs(Literal literal) {
  const int variable = static_cast<int>(literal.node()) + 1;
  return literal.negated() ? -variable : variable;
}

}  // namespace

/// CaDiCaL calls `terminate` at deterministic points of its search, so the calls can be counted as
/// steps. An exception from the meter is kept in `stop`, and rethrown once CaDiCaL has returned.
struct Cadical::Backend : CaDiCaL::Terminator {
  explicit Backend(Meter& steps) : meter(steps) {}

  bool terminate() override {
    constexpr uint64_t kStepsPerCall = 1000;
    try {
      meter.tick(kStepsPerCall);
    } catch (...) {
      stop = std::current_exception();
    }
    return stop != nullptr || meter.steps() >= pause;
  }

  Meter& meter;
  uint64_t pause = UINT64_MAX;
  std::exception_ptr stop;
  CaDiCaL::Solver solver;
};

Cadical::Cadical(Meter& meter) {
  static std::mutex constructing;  // CaDiCaL's constructor writes to static variables.
  const std::scoped_lock lock(constructing);
  backend_ = std::make_unique<Backend>(meter);
  backend_->solver.set("quiet", 1);
  backend_->solver.connect_terminator(backend_.get());
}

Cadical::~Cadical() = default;

void Cadical::add_clause(Literals clause) {
  backend_->meter.tick();
  for (const Literal literal : clause) backend_->solver.add(to_dimacs(literal));
  backend_->solver.add(0);
}

std::optional<bool> Cadical::solve(Literals assumptions, uint64_t pause) {
  // The codes that the IPASIR interface defines.
  constexpr int kInterrupted = 0;
  constexpr int kSatisfiable = 10;
  backend_->pause = pause;
  for (const Literal assumption : assumptions) backend_->solver.assume(to_dimacs(assumption));
  const int answer = backend_->solver.solve();
  if (backend_->stop) std::rethrow_exception(backend_->stop);
  if (answer == kInterrupted) return std::nullopt;
  return answer == kSatisfiable;
}

bool Cadical::value(Literal literal) const { return backend_->solver.val(to_dimacs(literal)) > 0; }
bool Cadical::failed(Literal assumption) const {
  return backend_->solver.failed(to_dimacs(assumption));
}

}  // namespace rulesmith
