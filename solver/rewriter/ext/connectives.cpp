// Formulas: a canonical form for the small ones, and for all others negation normal form and the
// propagation of literals.

#include "solver/rewriter/ext/connectives.h"

#include <algorithm>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/truth_table.h"

namespace rulesmith::ext {
namespace {

/// Gives up after a number of `steps`, since a formula that shares much is large as a tree.
std::optional<TruthTable> table_of(const Extender& x, TermId term, int& steps) {
  --steps;
  if (steps < 0) return std::nullopt;
  if (x.terms.is_constant(term)) return TruthTable(x.terms.value(term).boolean());
  if (!is_connective(x.terms, term)) return TruthTable(term);
  const Op op = x.terms.op(term);
  const Terms arguments = x.terms.arguments(term);
  std::optional<TruthTable> table = table_of(x, arguments[0], steps);
  if (!table) return std::nullopt;
  if (op == Op::Not) return ~*table;
  if (op == Op::Ite) {
    const auto then = TruthTable::combine(x, Op::And, table, table_of(x, arguments[1], steps));
    return TruthTable::combine(
        x, Op::Or, then,
        TruthTable::combine(x, Op::And, ~*table, table_of(x, arguments[2], steps)));
  }
  for (size_t i = 1; i < arguments.size() && table; ++i)
    table = TruthTable::combine(x, op, table, table_of(x, arguments[i], steps));
  return table;
}

/// Replaces known formulas in the top levels of a term. Going all the way down would be quadratic.
class Propagation {
 public:
  explicit Propagation(Extender& x) : x_(x) {}

  void learn(TermId formula, bool truth) {
    const auto [atom, positive] = atom_of(x_.terms, formula);
    known_.emplace(atom, positive == truth);
    if (x_.terms.op(formula) != (truth ? Op::And : Op::Or) || is_wide(formula)) return;
    for (const TermId part : x_.terms.arguments(formula)) {
      const auto [inner, is_plain] = atom_of(x_.terms, part);
      known_.emplace(inner, is_plain == truth);
    }
  }

  TermId apply(TermId term, int depth = kDepth) {
    const auto found = known_.find(term);
    return found != known_.end() ? x_.boolean(found->second) : apply_inside(term, depth);
  }

  TermId apply_inside(TermId term, int depth = kDepth) {
    const bool enters = is_connective(x_.terms, term) || x_.terms.op(term) == Op::Ite;
    if (!enters || depth == 0 || is_wide(term)) return term;
    TermList arguments;
    for (const TermId argument : x_.terms.arguments(term))
      arguments.push_back(apply(argument, x_.terms.op(term) == Op::Not ? depth : depth - 1));
    const bool same = std::ranges::equal(arguments, x_.terms.arguments(term));
    return same ? term : x_.make(x_.terms.head(term), arguments);
  }

 private:
  static constexpr int kDepth = 3;

  bool is_wide(TermId term) const { return x_.terms.arguments(term).size() > 16; }

  Extender& x_;
  absl::flat_hash_map<TermId, bool> known_;
};

}  // namespace

bool is_connective(const TermStore& terms, TermId term) {
  const Op op = terms.op(term);
  return op == Op::Not || op == Op::And || op == Op::Or || op == Op::Xor ||
         (op == Op::Ite && terms.sort(term) == Sort::boolean());
}

std::pair<TermId, bool> atom_of(const TermStore& terms, TermId literal) {
  return terms.op(literal) == Op::Not ? std::pair(terms.argument(literal, 0), false)
                                      : std::pair(literal, true);
}

TermId small_formula(Extender& x, TermId term) {
  if (!is_connective(x.terms, term)) return term;
  int steps = 200;
  const std::optional<TruthTable> table = table_of(x, term, steps);
  if (!table) return term;
  return table->to_term(x, Sort::boolean(), [&](TermId atom, bool positive) {
    return positive ? atom : x.negation(atom);
  });
}

/// An exclusive or keeps its negation, which makes equal chains of equalities the same term.
TermId push_negation(Extender& x, TermId term) {
  if (x.terms.op(term) != Op::Not) return term;
  const TermId inner = x.terms.argument(term, 0);
  const Op op = x.terms.op(inner);
  if (op != Op::And && op != Op::Or && op != Op::Ite) return term;
  TermList operands = x.operands(op, inner);
  for (size_t i = op == Op::Ite ? 1 : 0; i < operands.size(); ++i)
    operands[i] = x.negation(operands[i]);
  return x.make(op == Op::Ite ? op : (op == Op::And ? Op::Or : Op::And), operands);
}

TermId propagate_literals(Extender& x, TermId term) {
  const Op op = x.terms.op(term);
  if (op != Op::And && op != Op::Or && op != Op::Ite) return term;
  TermList operands = x.operands(op, term);
  if (op == Op::Ite) {
    for (const bool truth : {true, false}) {
      Propagation branch(x);
      branch.learn(operands[0], truth);
      operands[truth ? 1 : 2] = branch.apply(operands[truth ? 1 : 2]);
    }
  } else {
    // Only literals are learnt, and those are not changed, so no two operands rest on each other.
    const auto is_literal = [&](TermId operand) {
      return !is_connective(x.terms, atom_of(x.terms, operand).first);
    };
    if (std::ranges::all_of(operands, is_literal)) return term;
    Propagation siblings(x);
    for (const TermId operand : operands) {
      if (is_literal(operand)) siblings.learn(operand, op == Op::And);
    }
    for (TermId& operand : operands) {
      if (!is_literal(operand)) operand = siblings.apply_inside(operand);
    }
  }
  return std::ranges::equal(operands, x.terms.arguments(term)) ? term : x.make(op, operands);
}

}  // namespace rulesmith::ext
