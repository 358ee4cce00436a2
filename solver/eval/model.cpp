#include "solver/eval/model.h"

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {

const Model::Definition* Model::definition(Operator head) const {
  const auto found = definitions_.find({head.op, head.indices[0]});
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
    // It is noted, so that `take_from` cannot change a result that some term has relied on.
    return results[{arguments.begin(), arguments.end()}] = first_value(result);
  }
  Assignment given;
  for (size_t i = 0; i < arguments.size(); ++i) given.values[meaning->parameters[i]] = arguments[i];
  return evaluate(*terms_, meaning->body, std::move(given));
}

void Model::take_from(Model& other, Terms variables) {
  for (const TermId variable : variables) set(variable, other.value(variable));
  for (const auto& [function, results] : other.tables_)
    tables_[function].insert(results.begin(), results.end());
  values_.clear();
}

Value Model::value(TermId term) {
  const ZeroDivision by_zero = [this](Op op, const Value& dividend) {
    return look_up(op, {&dividend, 1}, dividend.sort());
  };
  return fold(*terms_, term, values_, [&](TermId part, Values arguments) {
    const Operator head = terms_->head(part);
    if (head.op == Op::Constant) return terms_->value(part);
    if (head.op == Op::Variable)
      return variables_.contains(part) ? variables_.at(part) : first_value(terms_->sort(part));
    if (head.op != Op::Call) return apply_operator(head, arguments, by_zero);
    const TermId body = unfold_call(*terms_, head, terms_->arguments(part));
    return body == kNoTerm ? look_up(head, arguments, terms_->sort(part)) : value(body);
  });
}

}  // namespace rulesmith
