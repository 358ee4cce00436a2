#include "solver/sat/sat_solver.h"

#include "solver/sat/search.h"

namespace rulesmith {
namespace {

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
    : search_(std::make_unique<Search>(propagator, meter, statistics, handover_conflicts)) {}

SatSolver::~SatSolver() = default;

Literal SatSolver::new_variable() {
  return with_standard_exceptions([&] { return search_->new_variable(); });
}
uint32_t SatSolver::variable_count() const { return static_cast<uint32_t>(search_->nVars()); }
void SatSolver::observe(Literal literal) { search_->observe(literal); }
void SatSolver::prefer(Literal literal) { search_->prefer(literal); }
void SatSolver::decide_next(Literal literal) { search_->decide_next(literal); }
void SatSolver::add_clause(Literals clause) { search_->queue_clause(clause); }
void SatSolver::imply(Literal literal, uint64_t cookie) { search_->imply(literal, cookie); }
void SatSolver::conflict(Literals premises) { search_->report_conflict(premises); }
bool SatSolver::has_conflict() const { return search_->has_conflict(); }
void SatSolver::restart() { search_->backtrack_to(0); }
std::optional<bool> SatSolver::value(Literal literal) const { return search_->truth(literal); }
Literals SatSolver::failed_assumptions() const { return search_->failed(); }

bool SatSolver::solve(Literals assumptions) {
  return with_standard_exceptions([&] { return search_->run(assumptions); });
}

}  // namespace rulesmith
