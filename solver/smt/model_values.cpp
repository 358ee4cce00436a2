#include "solver/smt/model_values.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <map>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/smt/quantifiers/completion.h"
#include "solver/smt/solver.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Once every declared symbol is replaced by its meaning, a quantified formula is a sentence of the
// theories. It is true in the model if its negation is unsatisfiable, and false if it is
// unsatisfiable itself.

namespace rulesmith {
namespace {

using quantifiers::term_of;

bool binds(const TermStore& terms, TermId term) {
  return terms.op(term) == Op::Forall || terms.op(term) == Op::Exists;
}

/// The `and` or `or` of one or more formulas, without rewriting.
TermId connected(TermStore& terms, Op connective, Terms formulas) {
  assert(!formulas.empty());
  return formulas.size() == 1 ? formulas.front() : terms.make(connective, formulas);
}

/// A term for the result of a declared function on `arguments`, or of a division by zero on its
/// dividend. A table becomes a chain of if-then-else in which the last entry is outermost.
TermId result_on(Model& model, TermStore& terms, Operator head, Terms arguments, Sort sort) {
  if (const Model::Definition* definition = model.definition(head))
    return substitute(terms, definition->body, definition->parameters, arguments);

  const Value usual = model.first_value(sort);
  TermId result = term_of(terms, usual);
  for (const auto& [inputs, output] : model.table(head)) {
    if (output == usual) continue;
    TermList conditions;
    for (size_t i = 0; i < inputs.size(); ++i)
      conditions.push_back(terms.make(Op::Equal, {arguments[i], term_of(terms, inputs[i])}));
    result = terms.make(Op::Ite,
                        {connected(terms, Op::And, conditions), term_of(terms, output), result});
  }
  return result;
}

/// The division `op` of the two `sides`, with the model's result where the divisor is zero.
TermId division_in(Model& model, TermStore& terms, Op op, Terms sides) {
  assert(sides.size() == 2);
  const Sort sort = terms.sort(sides[0]);
  const TermId zero = terms.element(Element::Zero, sort);
  if (terms.is_constant(sides[1]) && sides[1] != zero) return terms.make(op, sides);
  return terms.make(Op::Ite,
                    {terms.make(Op::Equal, {sides[1], zero}),
                     result_on(model, terms, op, sides.first(1), sort), terms.make(op, sides)});
}

/// A quantifier whose variables range over the model's universes only. `parts` are the variables
/// and then the body.
TermId within_universe(const Model& model, TermStore& terms, Op quantifier, TermList parts) {
  for (const TermId variable : Terms(parts).first(parts.size() - 1)) {
    const Model::Universe* universe = model.universe_of(terms.sort(variable));
    if (universe == nullptr) continue;
    const TermId is_member = quantifiers::universe_membership(terms, terms, *universe, variable);
    parts.back() =
        terms.make(quantifier == Op::Forall ? Op::Implies : Op::And, {is_member, parts.back()});
  }
  return terms.make(quantifier, parts);
}

/// A declared sort without a universe is infinite. No formula can say that, so this asserts that
/// the sort has more elements than `sentence` has variables and constants of the sort.
void assume_large_sorts(const Model& model, TermStore& terms, TermId sentence, Solver& solver) {
  std::map<uint32_t, TermList> elements;  // By sort.
  for_each_subterm(terms, sentence, [&](TermId part) {
    const Sort sort = terms.sort(part);
    const bool is_leaf = terms.arguments(part).empty();
    if (is_leaf && sort.is(SortKind::Uninterpreted) && model.universe_of(sort) == nullptr)
      elements[sort.code()].push_back(terms.variable("element", sort));
  });
  for (auto& [sort, some] : elements) {
    some.push_back(terms.variable("element", Sort::from_code(sort)));
    solver.add(terms.make(Op::Distinct, some));
  }
}

/// The truth value of `sentence`. Only `unsat` is trusted, because the solver may choose other
/// universes than the model's to answer `sat`. The negation and the sentence are checked in turn,
/// with four times as many steps in each round.
bool decide(const Model& model, TermStore& terms, TermId sentence, const SolverOptions& options,
            const SolveLimits& limits) {
  Solver solver(terms, options);
  assume_large_sorts(model, terms, sentence, solver);
  const TermId negation = terms.make(Op::Not, {sentence});

  constexpr uint64_t kFirstSteps = 100000;
  bool needs_more_steps = true;
  for (uint64_t steps = kFirstSteps; needs_more_steps; steps *= 4) {
    needs_more_steps = false;
    for (const TermId claim : {negation, sentence}) {
      const Answer answer =
          solver.check({&claim, 1}, {std::min(steps, limits.steps), limits.should_stop});
      if (answer == Answer::Unsat) return claim == negation;
      needs_more_steps |= answer == Answer::Unknown && steps < limits.steps &&
                          solver.unknown_reason() == UnknownReason::OutOfSteps;
    }
  }
  throw Unevaluable("the solver cannot decide a quantifier of this term");
}

}  // namespace

TermId interpreted_in(Model& model, TermStore& terms, TermId term, Terms parameters) {
  // Parameters and bound variables stand for themselves.
  absl::flat_hash_map<TermId, TermId> images;
  for (const TermId parameter : parameters) images.emplace(parameter, parameter);
  for_each_subterm(terms, term, [&](TermId part) {
    if (!binds(terms, part)) return;
    const Terms parts = terms.arguments(part);
    for (const TermId variable : parts.first(parts.size() - 1)) images.emplace(variable, variable);
  });

  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    const Operator head = terms.head(part);
    if (head.op == Op::Variable) return term_of(terms, model.value(part));
    if (head.op == Op::Call) return result_on(model, terms, head, arguments, terms.sort(part));
    if (head.op == Op::Pattern) return arguments.back();
    if (binds(terms, part))
      return within_universe(model, terms, head.op, {arguments.begin(), arguments.end()});
    if (head.op == Op::Selector && may_be_open(terms, head)) {
      const TermId is_own = terms.make(DatatypeMember::of(head).as(Op::Tester), arguments);
      return terms.make(Op::Ite, {is_own, terms.make(head, arguments),
                                  result_on(model, terms, head, arguments, terms.sort(part))});
    }
    if (info(head.op).is(kOpenAtZero)) {
      return split_into_binary(
          head.op, arguments, [&](Op op, Terms two) { return division_in(model, terms, op, two); });
    }
    return arguments.empty() ? part : terms.make(head, arguments);
  });
}

Value value_in(Model& model, TermStore& terms, TermId term, const SolverOptions& options,
               const SolveLimits& limits) {
  if (!terms.is_quantified(term)) return model.value(term);

  TermList outermost;
  absl::flat_hash_set<TermId> seen;
  // The walk collects each quantifier that it meets, and does not enter it.
  const auto is_done = [&](TermId part) {
    if (binds(terms, part) && !seen.contains(part)) {
      seen.insert(part);
      outermost.push_back(part);
    }
    return seen.contains(part);
  };
  walk_up(terms, term, is_done, [&](TermId part) { seen.insert(part); });

  TermList truths;
  for (const TermId formula : outermost) {
    const TermId sentence = interpreted_in(model, terms, formula);
    truths.push_back(terms.constant(decide(model, terms, sentence, options, limits)));
  }
  return model.value(substitute(terms, term, outermost, truths));
}

}  // namespace rulesmith
