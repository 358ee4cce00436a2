#include "enumerator/prove/solvers/query.h"

#include <fmt/core.h>

#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

TermId difference(TermStore& terms, Equation equation) {
  return to_portable(terms, terms.make(Op::Distinct, {equation.lhs, equation.rhs}));
}

}  // namespace

Equation on_words(TermStore& terms, Equation equation) {
  if (terms.sort(equation.lhs) != Sort::regex()) return equation;
  const TermId word = terms.variable("word!", Sort::string());
  return {terms.make(Op::StrInRe, {word, equation.lhs}),
          terms.make(Op::StrInRe, {word, equation.rhs})};
}

std::string difference_script(TermStore& terms, Equation equation) {
  const TermId differ = difference(terms, equation);
  std::string text;
  for (const TermId variable :
       variables_of(terms, std::array{differ, equation.lhs, equation.rhs})) {
    text += fmt::format("(declare-const {} {})\n", to_smtlib(terms, variable),
                        terms.sort(variable).name());
  }
  const TermId assertion = with_recursive_calls(terms, differ, text);
  return text + fmt::format("(assert {})\n(check-sat)\n", to_shared_smtlib(terms, assertion));
}

std::string query_file(TermStore& terms, Equation equation, std::string_view status) {
  bool only_bits = true;
  for_each_subterm(terms, difference(terms, equation), [&](TermId part) {
    only_bits &= terms.sort(part) == Sort::boolean() || terms.sort(part).is(SortKind::BitVec);
  });
  return fmt::format("(set-logic {})\n(set-info :status {})\n{}", only_bits ? "QF_BV" : "ALL",
                     status, difference_script(terms, equation));
}

}  // namespace rulesmith
