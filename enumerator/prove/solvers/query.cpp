#include "enumerator/prove/solvers/query.h"

#include <array>

#include <fmt/core.h>

#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// A portable formula whose models are the counterexamples to `claim`.
TermId negation_of(TermStore& terms, const Claim& claim) {
  TermId formula = terms.make(Op::Distinct, {claim.lhs, claim.rhs});
  if (!is_unconditional(terms, claim)) formula = terms.make(Op::And, {claim.condition, formula});
  return to_portable(terms, formula);
}

/// `negation` is that of `claim`.
std::string script_for(TermStore& terms, const Claim& claim, TermId negation) {
  // The claim may have variables that an unfolded definition ignores. They are declared too, so
  // that their values can be asked for.
  const std::array roots{negation, claim.lhs, claim.rhs, claim.condition};
  std::string text;
  for (const TermId variable : variables_of(terms, roots)) {
    text += fmt::format("(declare-const {} {})\n", to_smtlib(terms, variable),
                        terms.sort(variable).name());
  }

  const TermId assertion = with_recursive_calls(terms, negation, text);
  return text + fmt::format("(assert {})\n(check-sat)\n", to_shared_smtlib(terms, assertion));
}

}  // namespace

std::string counterexample_script(TermStore& terms, const Claim& claim) {
  const Claim asked = as_memberships(terms, claim);
  return script_for(terms, asked, negation_of(terms, asked));
}

std::string query_file(TermStore& terms, const Claim& claim, std::string_view status) {
  const Claim asked = as_memberships(terms, claim);
  const TermId negation = negation_of(terms, asked);
  bool has_only_bits = true;
  for_each_subterm(terms, negation, [&](TermId term) {
    has_only_bits &= terms.sort(term) == Sort::boolean() || terms.sort(term).is(SortKind::BitVec);
  });
  return fmt::format("(set-logic {})\n(set-info :status {})\n{}", has_only_bits ? "QF_BV" : "ALL",
                     status, script_for(terms, asked, negation));
}

}  // namespace rulesmith
