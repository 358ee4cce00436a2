#include "enumerator/synthesis/conditional.h"

#include <algorithm>
#include <vector>

#include "solver/term/transform.h"

// Implements Conditional: recognises the productions that can choose between two terms.

namespace rulesmith::synthesis {
namespace {

/// Recognises a production that, with its definitions inlined, is an `ite` which tests one argument
/// and chooses between the other two.
std::optional<Conditional> from_production(const Grammar& grammar, const Production& production,
                                           TermStore& terms) {
  if (production.arguments.size() != 3) return std::nullopt;
  TermList holes;
  for (const SymbolId symbol : production.arguments) {
    holes.push_back(terms.variable("hole", grammar.symbols[symbol].sort));
  }
  const TermId form = terms.make(production.head, holes);
  const TermId meaning = inline_definitions(terms, form);
  if (terms.op(meaning) != Op::Ite) return std::nullopt;

  const Terms ite_arguments = terms.arguments(meaning);
  const std::vector<TermId> tested = variables_of(terms, ite_arguments.first(1));
  if (tested.size() != 1) return std::nullopt;
  const std::array roles{tested[0], ite_arguments[1], ite_arguments[2]};
  if (!std::ranges::is_permutation(roles, holes)) return std::nullopt;

  // Both branches must come from a symbol that has this production too, so that choices can be
  // nested.
  const auto symbol_of = [&](TermId hole) {
    return production
        .arguments[static_cast<size_t>(std::ranges::find(holes, hole) - holes.begin())];
  };
  const SymbolId branches = symbol_of(roles[1]);
  if (branches != symbol_of(roles[2]) || !grammar.symbols[branches].has(production)) {
    return std::nullopt;
  }
  return Conditional{symbol_of(roles[0]), branches, roles, form, ite_arguments[0]};
}

/// Recognises a start symbol that nests `and`, `or` and `not`.
std::optional<Conditional> from_connectives(const Grammar& grammar, TermStore& terms) {
  const auto has = [&](Op op, size_t arity) {
    return std::ranges::any_of(grammar.symbols[kStart].productions, [&](const Production& each) {
      return each.head.op == op && each.arguments == std::vector(arity, kStart);
    });
  };
  if (!has(Op::And, 2) || !has(Op::Or, 2) || !has(Op::Not, 1)) return std::nullopt;

  std::array<TermId, 3> holes{};
  for (TermId& hole : holes) hole = terms.variable("hole", Sort::boolean());
  const auto [guard, then, otherwise] = holes;
  const TermId form =
      terms.make(Op::Or, {terms.make(Op::And, {guard, then}),
                          terms.make(Op::And, {terms.make(Op::Not, {guard}), otherwise})});
  return Conditional{kStart, kStart, holes, form, guard};
}

}  // namespace

std::optional<Conditional> Conditional::find(const Grammar& grammar, TermStore& terms) {
  for (const Production& production : grammar.symbols[kStart].productions) {
    if (const auto found = from_production(grammar, production, terms)) return found;
  }
  return from_connectives(grammar, terms);
}

TermId Conditional::make(TermStore& terms, TermId guard, TermId then, TermId otherwise) const {
  return substitute(terms, form, holes, std::array{guard, then, otherwise});
}

}  // namespace rulesmith::synthesis
