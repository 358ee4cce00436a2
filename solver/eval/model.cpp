#include "solver/eval/model.h"

#include <cassert>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Evaluation under a Model, which completes the model wherever a term needs a value that is not
// set.

namespace rulesmith {

const Model::Definition* Model::definition(Operator head) const {
  const auto found = definitions_.find(head);
  return found == definitions_.end() ? nullptr : &found->second;
}

const Model::Universe* Model::universe_of(Sort sort) const {
  for (const Universe& universe : universes_) {
    if (universe.front().sort() == sort) return &universe;
  }
  return nullptr;
}

Value Model::first_value(Sort sort) const {
  const Universe* universe = universe_of(sort);
  return universe != nullptr ? universe->front() : Value::numbered(sort, 0);
}

Value Model::look_up(Operator head, Values arguments, Sort result) {
  Table& results = table(head);
  const auto found = results.find({arguments.begin(), arguments.end()});
  if (found != results.end()) return found->second;

  const Definition* meaning = definition(head);
  if (meaning == nullptr) {
    // The result is recorded, so that `take_from` cannot change it after a term has relied on it.
    Value chosen = first_value(result);
    results[{arguments.begin(), arguments.end()}] = chosen;
    return chosen;
  }

  assert(arguments.size() == meaning->parameters.size());
  Assignment given{.values = {}, .open_results = by_look_up()};
  for (size_t i = 0; i < arguments.size(); ++i) given.values[meaning->parameters[i]] = arguments[i];
  return evaluate(*terms_, meaning->body, std::move(given));
}

OpenResults Model::by_look_up() {
  return [this](Operator head, Values arguments, Sort result) {
    return look_up(head, arguments, result);
  };
}

OpenResults Model::open_results() const {
  return [tables = tables_](Operator head, Values arguments, Sort result) {
    const auto results = tables.find(head);
    if (results == tables.end()) return Value::numbered(result, 0);
    const auto found = results->second.find({arguments.begin(), arguments.end()});
    return found != results->second.end() ? found->second : Value::numbered(result, 0);
  };
}

void Model::take_from(Model& other, Terms variables) {
  for (const TermId variable : variables) set(variable, other.value(variable));
  for (const auto& [function, results] : other.tables_) {
    tables_[function].insert(results.begin(), results.end());
  }
  values_.clear();
}

/// Null unless `term` is a leaf that has a value, or has been evaluated.
const Value* Model::find(TermId term) const {
  const Op op = terms_->op(term);
  if (op == Op::Constant) return &terms_->value(term);
  if (op == Op::Variable && variables_.contains(term)) return &variables_.at(term);
  return values_.contains(term) ? &values_.at(term) : nullptr;
}

Value Model::value(TermId term) {
  const OpenResults open_results = by_look_up();
  const auto apply = [&](TermId part, Values arguments) {
    const Operator head = terms_->head(part);
    if (head.op == Op::Variable) return first_value(terms_->sort(part));
    if (head.op != Op::Call) return apply_operator(head, arguments, open_results);
    const TermId body = unfold_call(*terms_, head, terms_->arguments(part));
    return body == kNoTerm ? look_up(head, arguments, terms_->sort(part)) : value(body);
  };

  // `fold` is not used here, because it would copy each constant and variable into `values_`.
  absl::InlinedVector<Value, 4> arguments;
  walk_up(
      *terms_, term, [&](TermId part) { return find(part) != nullptr; },
      [&](TermId part) {
        arguments.clear();
        for (const TermId argument : terms_->arguments(part)) arguments.push_back(*find(argument));
        values_.emplace(part, apply(part, arguments));
      });
  return *find(term);
}

}  // namespace rulesmith
