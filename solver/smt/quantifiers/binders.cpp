#include "solver/smt/quantifiers/binders.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <span>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "solver/rewriter/linear_form.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Implements Binders. Quantifiers are normalised from the inside out, and "exists x, P" becomes
// "not for all x, not P". A `forall` is distributed over the conjuncts of its body, each of which
// is then simplified as a clause.

namespace rulesmith::quantifiers {

Quantified::Quantified(const TermStore& terms, TermId formula)
    : variables(terms.arguments(formula)), body(variables.back()) {
  variables = variables.first(variables.size() - 1);
  while (terms.op(body) == Op::Pattern) {
    // The last argument of a pattern is the formula that it annotates.
    const Terms parts = terms.arguments(body);
    patterns.push_back(parts.first(parts.size() - 1));
    body = parts.back();
  }
}

std::vector<TermId> operands_of(Normaliser& normaliser, Op connective, TermId formula) {
  assert(connective == Op::And || connective == Op::Or);
  const TermStore& terms = normaliser.terms();
  const Op dual = connective == Op::And ? Op::Or : Op::And;
  std::vector<TermId> found;
  absl::flat_hash_set<TermId> seen;
  std::vector<TermId> stack{formula};
  while (!stack.empty()) {
    const TermId next = stack.back();
    stack.pop_back();
    const bool is_new = seen.insert(next).second;
    if (!is_new) continue;

    const bool negated = terms.op(next) == Op::Not;
    const TermId inner = negated ? terms.argument(next, 0) : next;
    if (terms.op(inner) != (negated ? dual : connective)) {
      found.push_back(next);
      continue;
    }
    for (const TermId part : terms.arguments(inner))
      stack.push_back(negated ? normaliser.negation(part) : part);
  }
  return found;
}

TermId joined(Normaliser& normaliser, Op connective, Terms formulas) {
  assert(connective == Op::And || connective == Op::Or);
  if (formulas.empty()) return normaliser.boolean(connective == Op::And);
  return formulas.size() == 1 ? formulas.front() : normaliser.make(connective, formulas);
}

bool mentions(const TermStore& terms, TermId term, Terms variables) {
  bool found = false;
  for_each_subterm(terms, term,
                   [&](TermId part) { found = found || std::ranges::count(variables, part) > 0; });
  return found;
}

TermId isolate(Normaliser& normaliser, TermId equality, TermId part) {
  const TermStore& terms = normaliser.terms();
  const Terms sides = terms.arguments(equality);
  const Sort sort = terms.sort(sides[0]);
  if (sort != terms.sort(part)) return kNoTerm;

  TermId result = kNoTerm;
  if (sides[0] == part || sides[1] == part) {
    result = sides[sides[0] == part ? 1 : 0];
  } else if (sort.is_numeric() || sort.is(SortKind::BitVec)) {
    LinearForm form(normaliser, sort);
    form.add(sides[0], 1);
    form.add(sides[1], -1);
    form.collect();
    const auto summand = std::ranges::find(form.summands(), part, &LinearForm::Summand::atom);
    if (summand == form.summands().end()) return kNoTerm;

    // Only a real can be divided by a factor other than 1 or -1.
    Rational factor = summand->coefficient;
    if (sort.is(SortKind::BitVec)) factor = BitVector(sort.width(), factor.numerator()).as_signed();
    if (sort != Sort::real() && factor.abs() != 1) return kNoTerm;
    form.add(part, -factor);
    form.scale(-1 / factor);
    form.collect();
    result = form.to_term();
  }
  return result == kNoTerm || mentions(terms, result, {&part, 1}) ? kNoTerm : result;
}

TermId Binders::normal_form(TermId formula) {
  if (!terms_.is_quantified(formula)) return formula;
  const TermId root = inline_definitions(terms_, formula);
  return fold(terms_, root, normal_forms_, [&](TermId term, Terms arguments) {
    meter_.tick();
    const Op op = terms_.op(term);
    if (arguments.empty()) return term;
    if (op != Op::Forall && op != Op::Exists) return normaliser_.make(terms_.head(term), arguments);
    const Terms variables = arguments.first(arguments.size() - 1);
    TermId body = arguments.back();
    if (op == Op::Forall) return forall(variables, body);

    // For `exists`, negate the body beneath its patterns.
    std::vector<TermList> patterns;
    while (terms_.op(body) == Op::Pattern) {
      const Terms parts = terms_.arguments(body);
      patterns.emplace_back(parts.begin(), parts.end());
      body = parts.back();
    }
    body = normaliser_.negation(body);
    for (TermList& pattern : patterns) {
      pattern.back() = body;
      body = normaliser_.make(Op::Pattern, pattern);
    }
    return normaliser_.negation(forall(variables, body));
  });
}

TermId Binders::replace(TermId term, Terms from, Terms to) {
  assert(from.size() <= to.size());
  absl::flat_hash_map<TermId, TermId> images;
  for (size_t i = 0; i < from.size(); ++i) images.emplace(from[i], to[i]);
  return fold(terms_, term, images, [&](TermId part, Terms arguments) {
    meter_.tick(4);
    if (std::ranges::equal(arguments, terms_.arguments(part))) return part;
    return normaliser_.make(terms_.head(part), arguments);
  });
}

std::vector<TermId> Binders::fresh_copies(Terms variables) {
  std::vector<TermId> copies;
  for (const TermId variable : variables)
    copies.push_back(terms_.variable(terms_.name(variable), terms_.sort(variable)));
  return copies;
}

/// The normal form of "for all `variables`, `body`", where `body` is in normal form already.
TermId Binders::forall(Terms variables, TermId body) {
  // A body with more conjuncts stays one quantifier.
  constexpr size_t kMostConjuncts = 32;
  Clause whole{{variables.begin(), variables.end()}, {}};
  while (terms_.op(body) == Op::Pattern) {
    const Terms pattern = terms_.arguments(body);
    whole.patterns.emplace_back(pattern.begin(), pattern.end() - 1);
    body = pattern.back();
  }
  whole.literals = {rewriter_.rewrite(body)};

  // Patterns are written for the formula as it stands, so a formula with patterns is left whole.
  if (!simplifies_ || !whole.patterns.empty()) return bind(std::move(whole));
  std::vector<TermId> conjuncts = operands_of(normaliser_, Op::And, whole.literals.front());
  if (conjuncts.size() > kMostConjuncts) conjuncts = whole.literals;
  for (TermId& conjunct : conjuncts)
    conjunct = simplified({whole.variables, operands_of(normaliser_, Op::Or, conjunct)});
  return joined(normaliser_, Op::And, conjuncts);
}

/// The formula of `clause`, after joining nested quantifiers, eliminating defined variables, and
/// moving the literals without a variable out of the scope.
TermId Binders::simplified(Clause clause) {
  join_nested(clause);
  bool may_solve_more = clause.patterns.empty();
  while (may_solve_more)
    may_solve_more = eliminate_one_variable(clause) || open_constructor(clause);

  const auto [inside, end] = std::ranges::stable_partition(clause.literals, [&](TermId literal) {
    return !mentions(terms_, literal, clause.variables);
  });
  std::vector<TermId> outside(clause.literals.begin(), inside);
  clause.literals.erase(clause.literals.begin(), inside);
  outside.push_back(bind(std::move(clause)));
  return joined(normaliser_, Op::Or, outside);
}

/// Turns "for all x, P(x) or for all y, Q(x, y)" into "for all x and y, P(x) or Q(x, y)". A trigger
/// can then span the variables of both quantifiers.
void Binders::join_nested(Clause& clause) {
  for (const TermId literal : std::exchange(clause.literals, {})) {
    if (terms_.op(literal) != Op::Forall || !mentions(terms_, literal, clause.variables)) {
      clause.literals.push_back(literal);
      continue;
    }
    const Quantified inner(terms_, literal);
    const std::vector<TermId> copies = fresh_copies(inner.variables);
    const auto renamed = [&](TermId term) { return replace(term, inner.variables, copies); };
    clause.variables.insert(clause.variables.end(), copies.begin(), copies.end());
    for (const TermId part : operands_of(normaliser_, Op::Or, renamed(inner.body)))
      clause.literals.push_back(part);
    for (const Terms pattern : inner.patterns)
      std::ranges::transform(pattern, std::back_inserter(clause.patterns.emplace_back()), renamed);
  }
}

/// Destructive equality resolution: "for all x, x != t or P(x)" is P(t). Eliminates one variable in
/// this way, and returns whether there was one.
bool Binders::eliminate_one_variable(Clause& clause) {
  for (const TermId literal : clause.literals) {
    for (const TermId variable : clause.variables) {
      meter_.tick();
      const TermId value = solution(literal, variable);
      if (value == kNoTerm || terms_.is_quantified(value)) continue;
      std::erase(clause.literals, literal);
      const TermId rest = joined(normaliser_, Op::Or, clause.literals);
      clause.literals =
          operands_of(normaliser_, Op::Or, replace(rest, {&variable, 1}, {&value, 1}));
      std::erase(clause.variables, variable);
      return true;
    }
  }
  return false;
}

/// Turns a literal t != (cons x u), where t is free of the variables, into "t is no cons, or
/// x != (head t), or u != (tail t)". That may define x. Returns whether there was such a literal.
bool Binders::open_constructor(Clause& clause) {
  for (const TermId literal : clause.literals) {
    const TermId atom = terms_.op(literal) == Op::Not ? terms_.argument(literal, 0) : literal;
    if (atom == literal || terms_.op(atom) != Op::Equal) continue;
    TermId whole = terms_.argument(atom, 0);
    TermId built = terms_.argument(atom, 1);
    if (terms_.op(built) != Op::Construct) std::swap(whole, built);
    if (terms_.op(built) != Op::Construct || !mentions(terms_, built, clause.variables) ||
        mentions(terms_, whole, clause.variables))
      continue;

    const DatatypeMember member = DatatypeMember::of(terms_.head(built));
    std::erase(clause.literals, literal);
    const auto add_negation = [&](TermId formula) {
      clause.literals.push_back(normaliser_.negation(formula));
    };
    add_negation(normaliser_.make(member.as(Op::Tester), {whole}));
    for (size_t i = 0; i < terms_.arguments(built).size(); ++i) {
      const TermId field = normaliser_.make(member.selector(i), {whole});
      add_negation(normaliser_.make(Op::Equal, {terms_.argument(built, i), field}));
    }
    return true;
  }
  return false;
}

/// The only value of `variable` at which `literal` is false, or kNoTerm.
TermId Binders::solution(TermId literal, TermId variable) {
  const bool negated = terms_.op(literal) == Op::Not;
  const TermId atom = negated ? terms_.argument(literal, 0) : literal;
  if (atom == variable) return normaliser_.boolean(negated);
  return negated && terms_.op(atom) == Op::Equal ? isolate(normaliser_, atom, variable) : kNoTerm;
}

/// The `forall` of `clause`, with its unused variables dropped and the others replaced by numbered
/// ones.
TermId Binders::bind(Clause clause) {
  TermId body = joined(normaliser_, Op::Or, clause.literals);
  if (!mentions(terms_, body, clause.variables)) return body;
  for (TermList& pattern : clause.patterns) {
    pattern.push_back(body);
    body = terms_.make(Op::Pattern, pattern);
  }
  const std::vector<TermId> used = variables_of(terms_, {&body, 1});
  std::erase_if(clause.variables, [&](TermId each) { return std::ranges::count(used, each) == 0; });

  TermList arguments;
  uint32_t number = height(body);
  for (const TermId variable : clause.variables) {
    const Sort sort = terms_.sort(variable);
    const auto [entry, is_new] = numbered_.try_emplace({number, sort.code()});
    if (is_new) entry->second = terms_.variable(fmt::format("bound!{}", number), sort);
    ++number;
    heights_.emplace(entry->second, number);
    arguments.push_back(entry->second);
  }
  arguments.push_back(replace(body, clause.variables, arguments));
  return normaliser_.make(Op::Forall, arguments);
}

uint32_t Binders::height(TermId term) {
  return fold(terms_, term, heights_, [](TermId, std::span<const uint32_t> inner) {
    return inner.empty() ? 0 : std::ranges::max(inner);
  });
}

}  // namespace rulesmith::quantifiers
