#include "enumerator/prove/solvers/query.h"

#include <array>
#include <vector>

#include <fmt/core.h>

#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// A portable formula whose models are the counterexamples to `claim`.
TermId negation_of(TermStore& terms, const Claim& claim) {
  return to_portable(terms, counterexample_formula(terms, claim));
}

/// The variables that a query declares. `to_portable` inlines defined functions, which can drop a
/// variable from `negation`. That one is declared all the same, so that its value can be asked for.
std::vector<TermId> declared_variables(const TermStore& terms, const Claim& claim,
                                       TermId negation) {
  return variables_of(terms, std::array{negation, claim.lhs, claim.rhs, claim.condition});
}

bool fits_qf_bv(const TermStore& terms, const Claim& claim, TermId negation) {
  std::vector<TermId> roots = declared_variables(terms, claim, negation);
  roots.push_back(negation);
  bool fits = true;
  for_each_subterm(terms, roots, [&](TermId term) {
    fits &= terms.sort(term) == Sort::boolean() || terms.sort(term).is(SortKind::BitVec);
  });
  return fits;
}

/// The declarations, the assertion and `check-sat`. `negation` must be `negation_of(terms, claim)`.
std::string script_for(TermStore& terms, const Claim& claim, TermId negation) {
  std::string text;
  for (const TermId variable : declared_variables(terms, claim, negation)) {
    text += fmt::format("(declare-const {} {})\n", to_smtlib(terms, variable),
                        terms.sort(variable).name());
  }

  std::string definitions;
  const TermId assertion = with_recursive_calls(terms, negation, definitions);
  return fmt::format("{}{}(assert {})\n(check-sat)\n", text, definitions,
                     to_shared_smtlib(terms, assertion));
}

}  // namespace

std::string counterexample_script(TermStore& terms, const Claim& claim) {
  const Claim asked = as_memberships(terms, claim);
  return script_for(terms, asked, negation_of(terms, asked));
}

std::string query_file(TermStore& terms, const Claim& claim, std::string_view status) {
  const Claim asked = as_memberships(terms, claim);
  const TermId negation = negation_of(terms, asked);
  const std::string_view logic = fits_qf_bv(terms, asked, negation) ? "QF_BV" : "ALL";
  return fmt::format("(set-logic {})\n(set-info :status {})\n{}", logic, status,
                     script_for(terms, asked, negation));
}

}  // namespace rulesmith
