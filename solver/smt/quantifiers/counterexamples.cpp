#include "solver/smt/quantifiers/counterexamples.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <utility>

#include "solver/smt/quantifiers/instantiator.h"
#include "solver/smt/quantifiers/inversion.h"
#include "solver/smt/quantifiers/projection.h"
#include "solver/term/traversal.h"

// An instance at a counterexample's values rules out little more than one model. So the values are
// generalised to terms where possible. For "for all x, x <= a", a model with a = 3 has the
// counterexample x = 4, and the instance at a + 1 refutes the quantifier for every a.

namespace rulesmith::quantifiers {
namespace {

/// Whether `term` is an equality or a predicate's application, and not a connective or a leaf.
bool is_atom(const TermStore& terms, TermId term) {
  if (terms.sort(term) != Sort::boolean() || terms.arguments(term).empty()) return false;
  return terms.op(term) == Op::Equal || info(terms.op(term)).theory != Theory::Core;
}

/// Counterexample-guided instantiation: terms for the `unknowns` at which the facts of the
/// counterexample that `nested` found still hold. An unknown that has a term in `binding` keeps it.
/// `binding` may be empty, and has kNoTerm for the unknowns that are to be solved.
Binding solve_for(Context& context, Instantiator& nested, Terms unknowns, Binding binding) {
  assert(binding.empty() || binding.size() == unknowns.size());
  TermStore& terms = context.terms;
  Model& model = nested.relevancy().model();
  std::vector<TermId> atoms;
  std::ranges::copy_if(nested.relevancy().relevant_terms(), std::back_inserter(atoms),
                       [&](TermId term) { return is_atom(terms, term); });
  TermId formula = joined(context.normaliser, Op::And, nested.relevancy().facts());

  // The Skolem constants mean nothing outside `nested`, so they are eliminated too.
  std::vector<TermId> variables(unknowns.begin(), unknowns.end());
  variables.insert(variables.end(), nested.skolems().begin(), nested.skolems().end());
  Binding solutions(unknowns.begin(), unknowns.end());
  const auto substitute_everywhere = [&](Terms from, Terms to) {
    formula = context.binders.replace(formula, from, to);
    for (TermId& atom : atoms) atom = context.binders.replace(atom, from, to);
    for (TermId& term : solutions) term = context.binders.replace(term, from, to);
  };

  // Bit-vectors are solved one at a time, numbers are left for later, and the rest get values.
  binding.resize(variables.size(), kNoTerm);
  std::vector<TermId> numbers;
  for (size_t i = variables.size(); i-- > 0;) {
    const Sort sort = terms.sort(variables[i]);
    if (binding[i] == kNoTerm && sort.is_numeric()) {
      numbers.push_back(variables[i]);
      continue;
    }
    TermId term = binding[i];
    if (term == kNoTerm && sort.is(SortKind::BitVec)) {
      term = invert(context, model, formula, atoms, variables[i]);
    } else {
      term = term_of(terms, model.value(variables[i]));
    }
    substitute_everywhere({&variables[i], 1}, {&term, 1});
  }

  // The numbers are solved together.
  if (!numbers.empty()) {
    for (TermId& atom : atoms) {
      if (terms.op(atom) == Op::Not) atom = terms.argument(atom, 0);
    }
    const Binding projected = project(context, model, std::exchange(atoms, {}), numbers);
    formula = terms.constant(true);
    substitute_everywhere(numbers, projected);
  }

  for (size_t i = 0; i < solutions.size(); ++i) {
    if (binding[i] != kNoTerm) solutions[i] = binding[i];
    // A proxy means nothing outside the Instantiator that made it.
    if (nested.has_proxy(solutions[i])) solutions[i] = term_of(terms, model.value(unknowns[i]));
  }
  return solutions;
}

/// For each of the `unknowns`, the condition that it has a value at which the function that it is
/// an argument of is already applied in a relevant term. An instance at such values brings no new
/// arguments. The condition is `true` for an unknown that is not such an argument.
std::vector<TermId> known_argument_conditions(Context& context, Relevancy& relevancy,
                                              const Quantifier& quantifier, Terms unknowns) {
  TermStore& terms = context.terms;
  std::vector<std::vector<TermId>> cases(unknowns.size());
  for_each_subterm(terms, quantifier.body, [&](TermId term) {
    if (!is_looked_up(terms, term)) return;
    for (size_t position = 0; position < terms.arguments(term).size(); ++position) {
      const auto own = std::ranges::find(quantifier.variables, terms.argument(term, position));
      if (own == quantifier.variables.end()) continue;
      const auto i = static_cast<size_t>(own - quantifier.variables.begin());
      for (const TermId known : relevancy.applications(terms.head(term))) {
        const Value& value = terms.value(relevancy.class_of(terms.argument(known, position)));
        if (value.sort() == terms.sort(*own))
          cases[i].push_back(
              context.normaliser.make(Op::Equal, {unknowns[i], term_of(terms, value)}));
      }
    }
  });

  std::vector<TermId> conditions;
  conditions.reserve(cases.size());
  for (const std::vector<TermId>& each : cases)
    conditions.push_back(each.empty() ? terms.constant(true)
                                      : joined(context.normaliser, Op::Or, each));
  return conditions;
}

/// `root` with each element of a declared sort replaced by a relevant term that has this value, or
/// by a variable. An instance must not contain elements: two of them would claim that the sort has
/// two.
TermId without_elements(Context& context, const Relevancy& relevancy, TermId root) {
  TermStore& terms = context.terms;
  TermList elements;
  TermList names;
  for_each_subterm(terms, root, [&](TermId term) {
    if (!terms.is_constant(term) || !terms.sort(term).is(SortKind::Uninterpreted)) return;
    const TermId name = relevancy.representative(term);
    elements.push_back(term);
    names.push_back(name != kNoTerm ? name
                                    : context.element_of(terms.sort(term),
                                                         terms.value(term).abstract().number));
  });
  return context.binders.replace(root, elements, names);
}

/// The result for a nested Instantiator that answered Unsat or Unknown.
QuantifierCheck without_counterexample(const Instantiator& nested, Answer answer) {
  assert(answer != Answer::Sat);
  return {answer,
          {},
          answer == Answer::Unknown && nested.unknown_reason() == UnknownReason::OutOfSteps};
}

}  // namespace

QuantifierCheck check_in_model(Context& context, Relevancy& relevancy, Completion& completion,
                               const Quantifier& quantifier, Nesting nesting) {
  TermStore& terms = context.terms;
  const std::vector<TermId> unknowns = context.binders.fresh_copies(quantifier.variables);
  nesting.fixed_values.clear();
  const TermId body = completion.interpret(quantifier.body, nesting.fixed_values);
  Instantiator nested(context, std::move(nesting));
  nested.add(
      context.normaliser.negation(context.binders.replace(body, quantifier.variables, unknowns)));
  for (const TermId unknown : unknowns) nested.add(completion.membership(unknown));

  // Prefer a counterexample whose values are already arguments of relevant terms.
  const std::vector<TermId> known_arguments =
      known_argument_conditions(context, relevancy, quantifier, unknowns);
  const TermId all_known = joined(context.normaliser, Op::And, known_arguments);
  const size_t assumption_count = terms.is_constant(all_known) ? 0 : 1;
  Answer answer = nested.check(Terms(&all_known, assumption_count));
  if (answer == Answer::Unsat && !nested.core().empty()) answer = nested.check({});
  if (answer != Answer::Sat) return without_counterexample(nested, answer);

  Binding values;
  Binding named;  // A relevant term with the same value where one is wanted, and otherwise kNoTerm.
  for (size_t i = 0; i < unknowns.size(); ++i) {
    const TermId value = nested.relevancy().class_of(unknowns[i]);
    const Sort sort = terms.sort(value);
    const bool is_solvable =
        sort == Sort::boolean() || sort.is_numeric() || sort.is(SortKind::BitVec);
    const bool wants_name =
        !is_solvable || (!terms.is_constant(known_arguments[i]) && sort != Sort::boolean());
    values.push_back(term_of(terms, terms.value(value)));
    named.push_back(wants_name ? relevancy.representative(value) : kNoTerm);
  }

  // The bindings, from the most general: solved terms, relevant terms, and plain values.
  QuantifierCheck result{Answer::Sat};
  if (context.options.solved_instances)
    result.bindings.push_back(solve_for(context, nested, unknowns, named));
  for (size_t i = 0; i < named.size(); ++i) {
    if (named[i] == kNoTerm) named[i] = values[i];
  }
  result.bindings.insert(result.bindings.end(), {named, values});
  for (Binding& binding : result.bindings) {
    for (TermId& term : binding) term = without_elements(context, relevancy, term);
  }
  return result;
}

QuantifierCheck check_instances(Context& context, const Quantifier& quantifier, Nesting nesting) {
  const auto body_at = [&](Terms binding) {
    return context.binders.replace(quantifier.body, quantifier.variables, binding);
  };
  const std::vector<TermId> unknowns = context.binders.fresh_copies(quantifier.variables);
  Instantiator nested(context, std::move(nesting));
  nested.add(context.normaliser.negation(body_at(unknowns)));
  for (const Quantifier::Instance& instance : quantifier.instances)
    nested.add(body_at(instance.binding));
  const Answer answer = nested.check({});
  if (answer != Answer::Sat) return without_counterexample(nested, answer);
  return {answer, {solve_for(context, nested, unknowns, {})}};
}

bool is_arithmetic(Context& context, const Quantifier& quantifier) {
  const TermStore& terms = context.terms;
  bool is_pure = true;
  for_each_subterm(terms, quantifier.body, [&](TermId term) {
    const Sort sort = terms.sort(term);
    if (context.binders.has_bound_variable(term))
      is_pure &= (sort.is_numeric() || sort == Sort::boolean()) && !is_looked_up(terms, term);
  });
  return is_pure;
}

}  // namespace rulesmith::quantifiers
