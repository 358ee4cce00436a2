#include "solver/smt/quantifiers/counterexamples.h"

#include <algorithm>

#include "solver/smt/quantifiers/inversion.h"
#include "solver/smt/quantifiers/projection.h"
#include "solver/smt/quantifiers/search.h"
#include "solver/term/traversal.h"

namespace rulesmith::quantifiers {
namespace {

bool is_atom(const TermStore& terms, TermId term) {
  if (terms.sort(term) != Sort::boolean() || terms.arguments(term).empty()) return false;
  return terms.op(term) == Op::Equal || info(terms.op(term)).theory != Theory::Core;
}

/// Counterexample-guided instantiation: terms for the `unknowns`, at which what `search` found
/// still holds. Those that have an entry in `binding` keep it.
Binding solve_for(Context& context, Search& search, Terms unknowns, Binding binding) {
  TermStore& terms = context.terms;
  Model& model = search.situation().model();
  std::vector<TermId> atoms;
  std::ranges::copy_if(search.situation().relevant(), std::back_inserter(atoms),
                       [&](TermId term) { return is_atom(terms, term); });
  TermId formula = joined(context.normaliser, Op::And, search.situation().facts());
  std::vector<TermId> variables(unknowns.begin(), unknowns.end());
  variables.insert(variables.end(), search.skolems().begin(), search.skolems().end());
  Binding solutions(unknowns.begin(), unknowns.end());
  const auto settle = [&](Terms from, Terms to) {
    for (std::span<TermId> list :
         {std::span(&formula, 1), std::span(atoms), std::span(solutions)}) {
      for (TermId& term : list) term = context.binders.replace(term, from, to);
    }
  };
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
    settle({&variables[i], 1}, {&term, 1});
  }
  if (!numbers.empty()) {
    for (TermId& atom : atoms) {
      if (terms.op(atom) == Op::Not) atom = terms.argument(atom, 0);
    }
    const Binding projected = project(context, model, std::exchange(atoms, {}), numbers);
    formula = terms.constant(true);
    settle(numbers, projected);
  }
  for (size_t i = 0; i < solutions.size(); ++i) {
    if (binding[i] != kNoTerm) solutions[i] = binding[i];
    // A proxy means nothing outside the search that made it.
    if (search.has_proxy(solutions[i])) solutions[i] = term_of(terms, model.value(unknowns[i]));
  }
  return solutions;
}

/// That each variable under a function has a value that the function has there, for some relevant
/// term. Instances at such values need no new arguments. True for the other variables.
std::vector<TermId> familiar_values(Context& context, Situation& situation,
                                    const Quantifier& quantifier, Terms unknowns) {
  TermStore& terms = context.terms;
  std::vector<std::vector<TermId>> cases(unknowns.size());
  for_each_subterm(terms, quantifier.body, [&](TermId term) {
    if (!is_looked_up(terms, term)) return;
    for (size_t position = 0; position < terms.arguments(term).size(); ++position) {
      const auto own = std::ranges::find(quantifier.variables, terms.argument(term, position));
      if (own == quantifier.variables.end()) continue;
      const auto i = static_cast<size_t>(own - quantifier.variables.begin());
      for (const TermId known : situation.applications(terms.head(term))) {
        const Value& value = terms.value(situation.class_of(terms.argument(known, position)));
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

/// An element of a model is no term: to name two would claim that the sort has two.
TermId without_elements(Context& context, const Situation& situation, TermId root) {
  TermStore& terms = context.terms;
  TermList elements;
  TermList names;
  for_each_subterm(terms, root, [&](TermId term) {
    if (!terms.is_constant(term) || !terms.sort(term).is(SortKind::Uninterpreted)) return;
    const TermId name = situation.representative(term);
    elements.push_back(term);
    names.push_back(name != kNoTerm ? name
                                    : context.element_of(terms.sort(term),
                                                         terms.value(term).abstract().number));
  });
  return context.binders.replace(root, elements, names);
}

Refutation unrefuted(const Search& search, Answer answer) {
  return {answer,
          {},
          answer == Answer::Unknown && search.unknown_reason() == UnknownReason::OutOfSteps};
}

}  // namespace

Refutation check_in_model(Context& context, Situation& situation, Completion& completion,
                          const Quantifier& quantifier, Nesting nesting) {
  TermStore& terms = context.terms;
  const std::vector<TermId> unknowns = context.binders.fresh_copies(quantifier.variables);
  nesting.pins.clear();
  const TermId body = completion.interpret(quantifier.body, nesting.pins);
  Search search(context, std::move(nesting));
  search.add(
      context.normaliser.negation(context.binders.replace(body, quantifier.variables, unknowns)));
  for (const TermId unknown : unknowns) search.add(completion.membership(unknown));
  const std::vector<TermId> familiar = familiar_values(context, situation, quantifier, unknowns);
  const TermId all_familiar = joined(context.normaliser, Op::And, familiar);
  Answer answer = search.check({&all_familiar, terms.is_constant(all_familiar) ? 0U : 1U});
  if (answer == Answer::Unsat && !search.core().empty()) answer = search.check({});
  if (answer != Answer::Sat) return unrefuted(search, answer);

  Binding values;
  Binding named;
  for (size_t i = 0; i < unknowns.size(); ++i) {
    const TermId value = search.situation().class_of(unknowns[i]);
    const Sort sort = terms.sort(value);
    const bool is_solved =
        sort == Sort::boolean() || sort.is_numeric() || sort.is(SortKind::BitVec);
    const bool wants_name =
        !is_solved || (!terms.is_constant(familiar[i]) && sort != Sort::boolean());
    values.push_back(term_of(terms, terms.value(value)));
    named.push_back(wants_name ? situation.representative(value) : kNoTerm);
  }
  Refutation refutation{Answer::Sat};
  if (context.options.solved_instances)
    refutation.bindings.push_back(solve_for(context, search, unknowns, named));
  for (size_t i = 0; i < named.size(); ++i) named[i] = named[i] == kNoTerm ? values[i] : named[i];
  refutation.bindings.insert(refutation.bindings.end(), {named, values});
  for (Binding& binding : refutation.bindings) {
    for (TermId& term : binding) term = without_elements(context, situation, term);
  }
  return refutation;
}

Refutation check_instances(Context& context, const Quantifier& quantifier, Nesting nesting) {
  const auto body_at = [&](Terms binding) {
    return context.binders.replace(quantifier.body, quantifier.variables, binding);
  };
  const std::vector<TermId> unknowns = context.binders.fresh_copies(quantifier.variables);
  Search search(context, std::move(nesting));
  search.add(context.normaliser.negation(body_at(unknowns)));
  for (const Quantifier::Instance& instance : quantifier.instances)
    search.add(body_at(instance.binding));
  const Answer answer = search.check({});
  if (answer != Answer::Sat) return unrefuted(search, answer);
  return {answer, {solve_for(context, search, unknowns, {})}};
}

bool is_arithmetic(Context& context, const Quantifier& quantifier) {
  const TermStore& terms = context.terms;
  bool is_pure = true;
  for_each_subterm(terms, quantifier.body, [&](TermId term) {
    const Sort sort = terms.sort(term);
    if (context.binders.is_open(term))
      is_pure &= (sort.is_numeric() || sort == Sort::boolean()) && !is_looked_up(terms, term);
  });
  return is_pure;
}

}  // namespace rulesmith::quantifiers
