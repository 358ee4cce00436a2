#include "solver/smt/quantifiers/completion.h"

#include <algorithm>
#include <cassert>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Implements Completion. The relevant terms give each function a finite table, such as f(1) = 5 and
// f(4) = 7. The Nearest style extends that to (ite (>= x 4) 7 5). The Suggested style keeps the
// table as exceptions to one default result. A division by zero is completed like a function of its
// dividend, and a selector like a function on the values of the other constructors.

namespace rulesmith::quantifiers {
namespace {

/// Whether the model chooses the value of `term`: it is a call, a division that may be by zero, or
/// a selector that may meet another constructor.
bool is_model_defined(const TermStore& terms, TermId term) {
  if (terms.op(term) == Op::Selector) return may_be_open(terms, terms.head(term));
  if (!info(terms.op(term)).is(kOpenAtZero)) return terms.op(term) == Op::Call;
  const TermId divisor = terms.arguments(term).back();
  return !terms.is_constant(divisor) || terms.value(divisor).number().is_zero();
}

/// The search for a counterexample lets such an operator have any open results under a quantifier.
/// That can only give more counterexamples.
bool has_tabled_results(Op op) {
  return info(op).is(kOpen) && !info(op).is(kOpenAtZero) && op != Op::Selector;
}

/// The variant of a division that has a fixed result at a zero divisor.
Op total_division(Op op) {
  if (op == Op::Divide) return Op::DivideTotal;
  if (op == Op::Div) return Op::DivTotal;
  assert(op == Op::Mod);
  return Op::ModTotal;
}

}  // namespace

TermId term_of(TermStore& terms, const Value& value) {
  if (value.kind() == SortKind::RegLan) throw Unevaluable("a language has no literal");
  return spelt_out(terms, value);
}

Completion::Completion(Context& context, Relevancy& relevancy, Style style,
                       const absl::flat_hash_set<uint32_t>& unbounded)
    : context_(context),
      terms_(context.terms),
      normaliser_(context.normaliser),
      relevancy_(relevancy),
      style_(style),
      model_(context.terms) {
  choose_universes(unbounded);
  if (style == Style::Nearest) filling_.emplace(terms_, relevancy);

  // Copy the values of the relevant variables and applications.
  for (const TermId term : relevancy.relevant_terms()) {
    const Operator head = terms_.head(term);
    const Value& value = terms_.value(class_of(term));
    if (head.op == Op::Variable) model_.set(term, value);
    if (has_tabled_results(head.op)) keep_open_result(term, value);
    if (!is_model_defined(terms_, term)) continue;
    TermList arguments;
    for (const TermId argument : terms_.arguments(term)) arguments.push_back(class_of(argument));
    if (head.op == Op::Selector) {
      if (!is_open_on(head, {&terms_.value(arguments[0]), 1})) continue;
    } else if (head.op != Op::Call) {
      if (!normaliser_.is_number(arguments.back(), 0)) continue;
      arguments.pop_back();
    }
    std::vector<Value> key;
    for (const TermId argument : arguments) key.push_back(terms_.value(argument));
    const bool is_new = model_.table(head).emplace(std::move(key), value).second;
    if (is_new) tables_[head].push_back({arguments, class_of(term)});
  }

  if (style == Style::Suggested) {
    for (const Quantifier* quantifier : relevancy.active()) collect_suggestions(*quantifier);
  }

  // Values are cached, so nothing is evaluated until every function has its meaning.
  for (const Quantifier* quantifier : relevancy.active()) {
    for_each_subterm(terms_, quantifier->body, [&](TermId term) {
      if (is_model_defined(terms_, term) && context.binders.has_bound_variable(term))
        define(term, 0);
    });
  }
}

void Completion::keep_open_result(TermId application, const Value& result) {
  std::vector<Value> arguments;
  for (const TermId argument : terms_.arguments(application))
    arguments.push_back(terms_.value(class_of(argument)));
  const Operator head = terms_.head(application);
  if (is_open_on(head, arguments)) model_.table(head).emplace(std::move(arguments), result);
}

/// Makes each declared sort that a quantifier ranges over finite. Its elements are the values of
/// the relevant terms, or a single element if there are none.
void Completion::choose_universes(const absl::flat_hash_set<uint32_t>& unbounded) {
  std::vector<Sort> sorts;
  for (const Quantifier* quantifier : relevancy_.active()) {
    for_each_subterm(terms_, quantifier->body, [&](TermId term) {
      const Sort sort = terms_.sort(term);
      const bool is_bound =
          terms_.op(term) == Op::Variable && context_.binders.has_bound_variable(term);
      const bool can_be_finite =
          sort.is(SortKind::Uninterpreted) && !unbounded.contains(sort.code());
      if (is_bound && can_be_finite && std::ranges::count(sorts, sort) == 0) sorts.push_back(sort);
    });
  }

  for (const Sort sort : sorts) {
    Model::Universe elements;
    for (const TermId term : relevancy_.relevant_terms()) {
      const TermId value = relevancy_.class_of(term);
      if (terms_.sort(term) == sort && relevancy_.representative(value) == term)
        elements.push_back(terms_.value(value));
    }
    if (elements.empty()) elements.push_back(Value::numbered(sort, 0));
    model_.add_universe(std::move(elements));
  }
}

/// For each call on bound variables in `quantifier`, looks for a result that makes the body true.
void Completion::collect_suggestions(const Quantifier& quantifier) {
  const std::vector<TermId> literals = operands_of(normaliser_, Op::Or, quantifier.body);
  for (const TermId literal : literals) {
    for_each_subterm(terms_, literal, [&](TermId term) {
      if (terms_.op(term) != Op::Call || !context_.binders.has_bound_variable(term)) return;
      context_.meter.tick(literals.size());
      const TermId result = suggested_result(literal, term, literals);
      if (result == kNoTerm || terms_.is_quantified(result)) return;

      // The result may have only the bound variables that are arguments of the call.
      for (const TermId variable : variables_of(terms_, {&result, 1})) {
        if (context_.binders.has_bound_variable(variable) &&
            std::ranges::count(terms_.arguments(term), variable) == 0)
          return;
      }

      // A body with a single literal forces its suggestion, so that one goes first.
      std::vector<Suggestion>& known = suggestions_[terms_.head(term).indices[0]];
      known.insert(literals.size() == 1 ? known.begin() : known.end(), {term, result});
    });
  }
}

/// A result of `application` that makes `literal` true wherever the `others`, the literals of the
/// same clause, are all false. Returns kNoTerm if none is found.
TermId Completion::suggested_result(TermId literal, TermId application,
                                    std::vector<TermId> others) {
  const bool negated = terms_.op(literal) == Op::Not;
  const TermId atom = negated ? terms_.argument(literal, 0) : literal;
  const Op op = terms_.op(atom);
  const Terms sides = terms_.arguments(atom);
  if (atom == application) {
    std::erase_if(others,
                  [&](TermId other) { return other == literal || terms_.is_quantified(other); });
    const TermId rest = joined(normaliser_, Op::Or, others);
    return negated ? rest : normaliser_.negation(rest);
  }
  if (op == Op::Xor && std::ranges::count(sides, application) == 1)
    return normaliser_.make(Op::Xor, {normaliser_.negation(literal), application});
  if (op == Op::Equal && !negated) return isolate(normaliser_, atom, application);
  if ((op != Op::Equal && op != Op::Le && op != Op::Ge) || !terms_.sort(sides[0]).is_numeric())
    return kNoTerm;

  // In a comparison, take the bound itself, or one past it if the literal is negated.
  const int beyond = op == Op::Ge ? -1 : 1;
  const Rational bound = terms_.value(sides[1]).number() + (negated ? beyond : 0);
  const TermId edge = normaliser_.number(terms_.sort(sides[0]), bound);
  return isolate(normaliser_, terms_.make(Op::Equal, {sides[0], edge}), application);
}

/// The definition of the function of `application`, which is built on first use. `depth` counts the
/// definitions that are waiting for this one.
const Model::Definition& Completion::define(TermId application, size_t depth) {
  const Operator head = terms_.head(application);
  if (const Model::Definition* known = model_.definition(head)) return *known;

  // A division by zero is a function of its dividend alone.
  const size_t arity = head.op == Op::Call ? terms_.arguments(application).size() : 1;
  std::vector<TermId> parameters;
  for (const TermId argument : terms_.arguments(application).first(arity)) {
    parameters.push_back(
        terms_.variable(fmt::format("x!{}", parameters.size()), terms_.sort(argument)));
  }

  std::vector<Entry>& entries = tables_[head];
  context_.meter.tick(8 * entries.size());
  TermId body = kNoTerm;
  if (style_ == Style::Nearest && !entries.empty()) {
    std::ranges::sort(entries, [&](const Entry& a, const Entry& b) {
      return std::ranges::lexicographical_compare(
          a.arguments, b.arguments,
          [&](TermId x, TermId y) { return terms_.value(x) < terms_.value(y); });
    });
    body = nearest(entries, parameters, 0);
  } else {
    // The entries that differ from the default result become exceptions to it.
    const TermId default_body = default_result(application, entries, parameters, depth);
    body = default_body;
    for (const Entry& entry : entries) {
      TermList arguments;
      TermList conditions;
      for (size_t i = 0; i < parameters.size(); ++i) {
        arguments.push_back(literal_of(entry.arguments[i]));
        conditions.push_back(normaliser_.make(Op::Equal, {parameters[i], arguments.back()}));
      }
      const TermId result = literal_of(entry.result);
      if (context_.binders.replace(default_body, parameters, arguments) != result)
        body = normaliser_.make(Op::Ite, {joined(normaliser_, Op::And, conditions), result, body});
    }
  }
  model_.define(head, {parameters, body});
  return *model_.definition(head);
}

/// The default result of a function, over its `parameters`: the first suggestion that is not
/// circular, unless it is very large, or else the most common result among its `entries`.
TermId Completion::default_result(TermId application, std::span<const Entry> entries,
                                  Terms parameters, size_t depth) {
  // A suggestion may call other functions, which are then defined by recursion.
  constexpr size_t kLongestChain = 40;
  // The result will be evaluated at every entry, and unfolded into the definitions that call it.
  constexpr size_t kMostWork = 100000;
  const Operator head = terms_.head(application);
  const auto suggested = suggestions_.find(head.indices[0]);
  if (head.op == Op::Call && suggested != suggestions_.end() && depth < kLongestChain) {
    being_defined_.insert(head.indices[0]);
    for (const Suggestion& suggestion : suggested->second) {
      bool is_circular = false;
      for_each_subterm(terms_, suggestion.result, [&](TermId part) {
        is_circular |=
            terms_.op(part) == Op::Call && being_defined_.contains(terms_.head(part).indices[0]);
      });
      if (is_circular) continue;
      const TermId body = suggested_body(suggestion, parameters, depth);
      size_t size = 0;
      for_each_subterm(terms_, body, [&](TermId /*part*/) { ++size; });
      if (size * entries.size() > kMostWork) break;
      being_defined_.erase(head.indices[0]);
      return body;
    }
    being_defined_.erase(head.indices[0]);
  }

  if (entries.empty()) return term_of(terms_, model_.first_value(terms_.sort(application)));
  absl::flat_hash_map<TermId, size_t> counts;
  for (const Entry& entry : entries) ++counts[entry.result];
  const auto count = [&](const Entry& entry) { return counts.at(entry.result); };
  return literal_of(std::ranges::max_element(entries, {}, count)->result);
}

/// The result of `suggestion` as the body of a definition: with `parameters` for the arguments of
/// its call, and with the model's meaning for every other variable and function.
TermId Completion::suggested_body(const Suggestion& suggestion, Terms parameters, size_t depth) {
  absl::flat_hash_map<TermId, TermId> images;
  for (size_t i = 0; i < parameters.size(); ++i) {
    const TermId argument = terms_.argument(suggestion.application, i);
    if (context_.binders.has_bound_variable(argument)) images.emplace(argument, parameters[i]);
  }
  return fold(terms_, suggestion.result, images, [&](TermId part, Terms arguments) {
    if (is_model_defined(terms_, part))
      return unfold(part, {arguments.begin(), arguments.end()}, depth + 1);
    if (!arguments.empty()) return normaliser_.make(terms_.head(part), arguments);
    return terms_.op(part) == Op::Variable ? literal_of(class_of(part)) : part;
  });
}

/// A decision tree that gives the result of the nearest entry at or below the `parameters`. The
/// `entries` are sorted, and have the same arguments before `position`. A sort without an order is
/// tested by equality.
TermId Completion::nearest(std::span<const Entry> entries, Terms parameters, size_t position) {
  assert(!entries.empty());
  if (position == parameters.size()) return literal_of(entries.front().result);
  const TermId parameter = parameters[position];
  const Sort sort = terms_.sort(parameter);
  Op comparison = sort.is_numeric() ? Op::Ge : Op::Equal;
  if (sort.is(SortKind::BitVec)) comparison = Op::BvUge;

  TermId tree = kNoTerm;
  auto first = entries.begin();
  while (first != entries.end()) {
    const TermId value = first->arguments[position];
    const auto end = std::find_if(first, entries.end(), [&](const Entry& entry) {
      return entry.arguments[position] != value;
    });
    const TermId branch = nearest({first, end}, parameters, position + 1);
    const TermId condition = normaliser_.make(comparison, {parameter, literal_of(value)});
    tree = tree == kNoTerm ? branch : normaliser_.make(Op::Ite, {condition, branch, tree});
    first = end;
  }
  return tree;
}

/// The meaning in the model of `application`, with `arguments` in place of its own.
TermId Completion::unfold(TermId application, TermList arguments, size_t depth) {
  const Model::Definition& definition = define(application, depth);
  // The definition of a division has no parameter for the divisor.
  const TermId result = context_.binders.replace(definition.body, definition.parameters, arguments);
  const Op op = terms_.op(application);
  if (op == Op::Call) return result;
  if (op == Op::Selector) {
    const Operator selector = terms_.head(application);
    const TermId is_own = normaliser_.make(DatatypeMember::of(selector).as(Op::Tester), arguments);
    return normaliser_.make(Op::Ite, {is_own, normaliser_.make(selector, arguments), result});
  }

  const TermId zero = normaliser_.number(terms_.sort(application), 0);
  return normaliser_.make(Op::Ite, {normaliser_.make(Op::Equal, {arguments[1], zero}), result,
                                    normaliser_.make(total_division(op), arguments)});
}

/// The constant `value` as a term that a solver accepts, in which an array is a chain of stores.
TermId Completion::literal_of(TermId value) { return term_of(terms_, terms_.value(value)); }

TermId Completion::membership(TermId variable) {
  const Model::Universe* universe = model_.universe_of(terms_.sort(variable));
  if (universe == nullptr) return normaliser_.boolean(true);
  return universe_membership(normaliser_, terms_, *universe, variable);
}

TermId Completion::interpret(TermId formula, std::vector<TermId>& fixed_values) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms_, formula, images, [&](TermId term, Terms arguments) {
    context_.meter.tick();
    const Op op = terms_.op(term);
    if (!context_.binders.has_bound_variable(term)) {
      if (op == Op::Variable || is_model_defined(terms_, term) || has_tabled_results(op))
        fixed_values.push_back(
            normaliser_.make(Op::Equal, {term, term_of(terms_, model_.value(term))}));
      return term;
    }
    if (arguments.empty()) return term;
    if (op == Op::Pattern) return arguments.back();
    TermList parts(arguments.begin(), arguments.end());
    if (is_model_defined(terms_, term)) return unfold(term, parts, 0);
    if (op == Op::Forall) {
      for (const TermId variable : arguments.first(arguments.size() - 1))
        parts.back() = normaliser_.make(Op::Implies, {membership(variable), parts.back()});
    }
    return normaliser_.make(terms_.head(term), parts);
  });
}

}  // namespace rulesmith::quantifiers
