#include "enumerator/prove/solvers/query.h"

#include <array>
#include <vector>

#include <fmt/core.h>

#include "solver/syntax/declared_symbols.h"
#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// What is asked about a claim.
struct Query {
  /// A portable formula whose models are the counterexamples.
  TermId negation;
  /// `to_portable` inlines defined functions, which can drop a variable from `negation`. That one
  /// is declared all the same, so that its value can be asked for.
  std::vector<TermId> variables;
};

Query query_for(TermStore& terms, const Claim& claim) {
  const Claim asked = as_memberships(terms, claim);
  const TermId negation = to_portable(terms, counterexample_formula(terms, asked));
  return {negation,
          variables_of(terms, std::array{negation, asked.lhs, asked.rhs, asked.condition})};
}

std::string_view logic_of(const TermStore& terms, const Query& query) {
  std::vector<TermId> roots = query.variables;
  roots.push_back(query.negation);
  bool fits_qf_bv = true;
  for_each_subterm(terms, roots, [&](TermId term) {
    fits_qf_bv &= terms.sort(term) == Sort::boolean() || terms.sort(term).is(SortKind::BitVec);
    fits_qf_bv &= terms.op(term) != Op::Call;
  });
  return fits_qf_bv ? "QF_BV" : "ALL";
}

/// The declarations, the assertion and `check-sat`.
std::string script_for(TermStore& terms, const Query& query) {
  DeclaredSymbols signature(terms, query.variables);
  signature.add(terms, {&query.negation, 1});
  std::string text = signature.script();
  for (const TermId variable : query.variables) {
    text += fmt::format("(declare-const {} {})\n", to_smtlib(terms, variable),
                        terms.sort(variable).name());
  }

  std::string definitions;
  const TermId assertion = with_recursive_calls(terms, query.negation, definitions);
  return fmt::format("{}{}(assert {})\n(check-sat)\n", text, definitions,
                     to_shared_smtlib(terms, assertion));
}

std::string file_for(TermStore& terms, const Query& query, std::string_view status) {
  return fmt::format("(set-logic {})\n(set-info :status {})\n{}", logic_of(terms, query), status,
                     script_for(terms, query));
}

}  // namespace

std::string counterexample_script(TermStore& terms, const Claim& claim) {
  return script_for(terms, query_for(terms, claim));
}

std::string query_file(TermStore& terms, const Claim& claim, std::string_view status) {
  return file_for(terms, query_for(terms, claim), status);
}

std::string query_for_values(TermStore& terms, const Claim& claim) {
  const Query named = query_for(terms, claim);
  std::vector<TermId> numbered;
  numbered.reserve(named.variables.size());
  for (const TermId variable : named.variables)
    numbered.push_back(terms.variable(fmt::format("v!{}", numbered.size()), terms.sort(variable)));
  const auto renamed = [&](TermId term) {
    return substitute(terms, term, named.variables, numbered);
  };

  std::string text = "(set-option :produce-models true)\n";
  text += file_for(terms, {renamed(named.negation), numbered}, "unknown");
  for (const TermId variable : claim.variables)
    text += fmt::format("(get-value ({}))\n", to_smtlib(terms, renamed(variable)));
  return text;
}

}  // namespace rulesmith
