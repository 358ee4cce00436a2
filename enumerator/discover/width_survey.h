#pragma once

#include "enumerator/discover/report/report.h"
#include "enumerator/prove/pair_prover.h"
#include "enumerator/runtime/workers.h"

namespace rulesmith {

/// Finds out at which other widths proved bit-vector rules hold.
class WidthSurvey {
 public:
  /// The rules will be in `terms`, which must have all their variables and functions by now.
  /// `steps` is the budget for proving a rule at its own width.
  WidthSurvey(const TermStore& terms, uint64_t steps, Workers& workers);

  /// Sets `widths` for each rule that is proved and has bit-vectors. Throws Stopped.
  void fill_in(std::span<Rule> rules);

 private:
  std::shared_ptr<const Widths> survey(const Rule& rule) const;
  Ruling decide_at(TermStore& terms, Equation equation, const ProofContext& context) const;

  const TermStore& terms_;
  const TermStore first_terms_;
  Workers& workers_;
  SmallDomains domains_;
  ProofContext context_;
};

}  // namespace rulesmith
