// The steps of `ext` for formulas. A small formula is computed as a truth table and written out
// again, so equivalent ones become the same term. Larger ones get negation normal form, and lose
// the subformulas whose values their context fixes.

#include "solver/rewriter/ext/connectives.h"

#include <algorithm>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/ext/truth_table.h"

namespace rulesmith::ext {
namespace {

/// The truth table of a formula over its atoms, if they are few. It gives up when it has visited
/// `visits_left` subformulas, since a formula that shares much is large as a tree.
std::optional<TruthTable> table_of(const ExtRewriter& ext, TermId formula, int& visits_left) {
  --visits_left;
  if (visits_left < 0) return std::nullopt;
  if (ext.terms.is_constant(formula)) return TruthTable(ext.terms.value(formula).boolean());
  if (!is_connective(ext.terms, formula)) return TruthTable(formula);

  const Op op = ext.terms.op(formula);
  const Terms arguments = ext.terms.arguments(formula);
  const auto table_at = [&](size_t i) { return table_of(ext, arguments[i], visits_left); };
  std::optional<TruthTable> table = table_at(0);
  if (!table) return std::nullopt;
  if (op == Op::Not) return ~*table;
  if (op == Op::Ite) {
    const auto then = TruthTable::combine(ext, Op::And, table, table_at(1));
    const auto otherwise = TruthTable::combine(ext, Op::And, ~*table, table_at(2));
    return TruthTable::combine(ext, Op::Or, then, otherwise);
  }
  for (size_t i = 1; i < arguments.size() && table; ++i) {
    table = TruthTable::combine(ext, op, table, table_at(i));
  }
  return table;
}

/// Formulas with assumed values, which it puts into other terms. It looks only at the top levels of
/// a term, since going all the way down for each enclosing formula would take quadratic time.
class Assumptions {
 public:
  explicit Assumptions(ExtRewriter& ext) : ext_(ext) {}

  /// A true conjunction, or a false disjunction, fixes its operands too.
  void add(TermId formula, bool truth) {
    add_one(formula, truth);
    if (ext_.terms.op(formula) != (truth ? Op::And : Op::Or) || is_wide(formula)) return;
    for (const TermId operand : ext_.terms.arguments(formula)) add_one(operand, truth);
  }

  TermId substitute(TermId term, int levels = kLevels) {
    const auto found = values_.find(term);
    return found != values_.end() ? ext_.boolean(found->second) : substitute_inside(term, levels);
  }

  TermId substitute_inside(TermId term, int levels = kLevels) {
    const Op op = ext_.terms.op(term);
    const bool has_formulas = is_connective(ext_.terms, term) || op == Op::Ite;
    if (!has_formulas || levels == 0 || is_wide(term)) return term;

    const Terms given = ext_.terms.arguments(term);
    const int levels_below = op == Op::Not ? levels : levels - 1;
    TermList arguments;
    for (const TermId argument : given) arguments.push_back(substitute(argument, levels_below));
    return std::ranges::equal(arguments, given) ? term : ext_.make(op, arguments);
  }

 private:
  static constexpr int kLevels = 3;
  static constexpr size_t kMostOperands = 16;

  void add_one(TermId formula, bool truth) {
    const TermId inner = without_negation(ext_.terms, formula);
    values_.emplace(inner, inner == formula ? truth : !truth);
  }
  bool is_wide(TermId term) const { return ext_.terms.arguments(term).size() > kMostOperands; }

  ExtRewriter& ext_;
  absl::flat_hash_map<TermId, bool> values_;
};

// match:  (ite c a b), where c occurs in a or b
// result: the same, with true for c in a, and false for c in b
std::optional<Rewritten> propagate_condition(ExtRewriter& ext, TermId term) {
  TermList arguments = ext.operands(Op::Ite, term);
  for (const bool truth : {true, false}) {
    Assumptions assumptions(ext);
    assumptions.add(arguments[0], truth);
    TermId& branch = arguments[truth ? 1 : 2];
    branch = assumptions.substitute(branch);
  }
  if (std::ranges::equal(arguments, ext.terms.arguments(term))) return std::nullopt;
  return Rewritten{Rewrite::PropagateCondition, ext.make(Op::Ite, arguments)};
}

// match:  (and l f ...), or (or l f ...), where the literal l occurs in f
// result: the same, with true for l in f, or with false
std::optional<Rewritten> propagate_siblings(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  const auto is_literal = [&](TermId operand) {
    return !is_connective(ext.terms, without_negation(ext.terms, operand));
  };
  TermList operands = ext.operands(op, term);
  if (std::ranges::all_of(operands, is_literal)) return std::nullopt;

  // Only literals are assumed, and they are not changed. So no two operands simplify each other.
  Assumptions assumptions(ext);
  for (const TermId operand : operands) {
    if (is_literal(operand)) assumptions.add(operand, op == Op::And);
  }
  for (TermId& operand : operands) {
    if (!is_literal(operand)) operand = assumptions.substitute_inside(operand);
  }
  if (std::ranges::equal(operands, ext.terms.arguments(term))) return std::nullopt;
  return Rewritten{Rewrite::PropagateSiblings, ext.make(op, operands)};
}

}  // namespace

bool is_connective(const TermStore& terms, TermId term) {
  const Op op = terms.op(term);
  return op == Op::Not || op == Op::And || op == Op::Or || op == Op::Xor ||
         (op == Op::Ite && terms.sort(term) == Sort::boolean());
}

// match:  a formula of at most six atoms, as in (or p (and p q))
// result: the one formula that stands for its truth table, p
std::optional<Rewritten> small_formula(ExtRewriter& ext, TermId term) {
  if (!is_connective(ext.terms, term)) return std::nullopt;
  int visits_left = 200;
  const std::optional<TruthTable> table = table_of(ext, term, visits_left);
  if (!table) return std::nullopt;
  const auto literal = [&](TermId atom, bool is_positive) {
    return is_positive ? atom : ext.negation(atom);
  };
  return Rewritten{Rewrite::TruthTable, table->to_term(ext, Sort::boolean(), literal)};
}

/// An exclusive or keeps its negation, which makes equivalent chains of equalities the same term.
std::optional<Rewritten> push_negation(ExtRewriter& ext, TermId term) {
  if (ext.terms.op(term) != Op::Not) return std::nullopt;
  const TermId inner = ext.terms.argument(term, 0);
  const Op op = ext.terms.op(inner);

  // match:  (not (ite c p q))
  // result: (ite c (not p) (not q))
  if (op == Op::Ite) {
    const Terms arguments = ext.terms.arguments(inner);
    const TermId then = ext.negation(arguments[1]);
    const TermId otherwise = ext.negation(arguments[2]);
    return Rewritten{Rewrite::NotOverIte, ext.ite(arguments[0], then, otherwise)};
  }
  if (op != Op::And && op != Op::Or) return std::nullopt;

  // match:  (not (and p q ...)), or (not (or p q ...))
  // result: (or (not p) (not q) ...), or (and (not p) (not q) ...)
  TermList operands = ext.operands(op, inner);
  for (TermId& operand : operands) operand = ext.negation(operand);
  return Rewritten{Rewrite::DeMorgan, ext.make(op == Op::And ? Op::Or : Op::And, operands)};
}

std::optional<Rewritten> propagate_literals(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  if (op == Op::Ite) return propagate_condition(ext, term);
  if (op == Op::And || op == Op::Or) return propagate_siblings(ext, term);
  return std::nullopt;
}

}  // namespace rulesmith::ext
