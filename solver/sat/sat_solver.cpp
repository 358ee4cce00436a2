#include "solver/sat/sat_solver.h"

#include <new>

#include "solver/sat/cdcl.h"

// Implements SatSolver by forwarding to Cdcl, which keeps MiniSat's headers out of other layers.

namespace rulesmith {
namespace {

/// Runs `call`, and turns MiniSat's own out-of-memory exception into `std::bad_alloc`.
template <class Call>
auto with_standard_exceptions(const Call& call) {
  try {
    return call();
  } catch (const Minisat::OutOfMemoryException&) {
    throw std::bad_alloc();
  }
}

}  // namespace

SatSolver::SatSolver(Propagator& propagator, Meter& meter, SatStatistics& statistics,
                     uint64_t handover_conflicts)
    : cdcl_(std::make_unique<Cdcl>(propagator, meter, statistics, handover_conflicts)) {}

SatSolver::~SatSolver() = default;

Literal SatSolver::new_variable() {
  return with_standard_exceptions([&] { return cdcl_->new_variable(); });
}
uint32_t SatSolver::variable_count() const { return static_cast<uint32_t>(cdcl_->nVars()); }
void SatSolver::observe(Literal literal) { cdcl_->observe(literal); }
void SatSolver::prefer(Literal literal) { cdcl_->prefer(literal); }
void SatSolver::decide_next(Literal literal) { cdcl_->decide_next(literal); }
void SatSolver::add_clause(Literals clause) { cdcl_->queue_clause(clause); }
void SatSolver::imply(Literal literal, uint64_t cookie) { cdcl_->imply(literal, cookie); }
void SatSolver::conflict(Literals premises) { cdcl_->report_conflict(premises); }
bool SatSolver::has_conflict() const { return cdcl_->has_conflict(); }
void SatSolver::restart() { cdcl_->backtrack_to(0); }
std::optional<bool> SatSolver::value(Literal literal) const { return cdcl_->truth(literal); }
Literals SatSolver::failed_assumptions() const { return cdcl_->failed(); }

std::optional<bool> SatSolver::solve_until(Literals assumptions, uint64_t pause) {
  return with_standard_exceptions([&] { return cdcl_->run(assumptions, pause); });
}

}  // namespace rulesmith
