#include "enumerator/synthesis/example.h"

#include <algorithm>
#include <cassert>
#include <span>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "solver/term/traversal.h"

// Implements Example. The formula is compiled to a list of operations, each after its operands,
// that read and write one array of values.

namespace rulesmith::synthesis {

Example::Example(const Specification& specification, const TermStore& terms, TermId formula,
                 std::shared_ptr<Model> model)
    : model_(std::move(model)), open_results_(model_->by_look_up()) {
  for (const Operator function : specification.functions) {
    parameters_.push_back(terms.function(function).parameters);
  }

  absl::flat_hash_map<TermId, size_t> places;
  fold(terms, formula, places, [&](TermId term, std::span<const size_t> operands) {
    const size_t place = values_.size();
    values_.push_back(terms.is_constant(term) ? terms.value(term) : Value());
    if (terms.is_constant(term)) return place;

    const Operator head = terms.head(term);
    operations_.push_back({head, terms.sort(term), {operands.begin(), operands.end()}, place, {}});
    const size_t function = specification.position_of(head);
    if (function == specification.functions.size()) return place;

    operations_.back().call = calls_.size();
    calls_.push_back({function, {}});
    const Terms arguments = terms.arguments(term);
    if (std::ranges::all_of(arguments, [&](TermId each) { return terms.is_constant(each); })) {
      for (const TermId argument : arguments) {
        calls_.back().arguments.push_back(terms.value(argument));
      }
    }
    return place;
  });
  if (calls_.size() == 1) find_expected_output(specification, terms, formula);
}

/// Recognises an example that fixes the result of its one call: a formula that holds for just one
/// truth value of the call, or an equation between the call and a constant.
void Example::find_expected_output(const Specification& specification, const TermStore& terms,
                                   TermId formula) {
  assert(calls_.size() == 1);
  const Operator function = specification.functions[calls_.front().function];
  if (terms.function(function).result == Sort::boolean()) {
    const auto holds_at = [&](bool truth) { return holds([&](size_t, Values) { return truth; }); };
    if (holds_at(true) != holds_at(false)) expected_output_ = holds_at(true);
  } else if (terms.op(formula) == Op::Equal) {
    const Terms sides = terms.arguments(formula);
    for (size_t i = 0; i < 2; ++i) {
      if (terms.head(sides[i]) == function && terms.is_constant(sides[1 - i])) {
        expected_output_ = terms.value(sides[1 - i]);
      }
    }
  }
}

bool Example::holds(Results results) const {
  absl::InlinedVector<Value, 4> operands;
  for (const Operation& operation : operations_) {
    operands.clear();
    for (const size_t place : operation.operands) operands.push_back(values_[place]);
    Value& result = values_[operation.result];
    if (operation.call) {
      result = results(*operation.call, operands);
    } else if (operation.head.op == Op::Call) {
      result = model_->look_up(operation.head, operands, operation.sort);
    } else {
      result = apply_operator(operation.head, operands, open_results_);
    }
  }
  return values_.back().boolean();
}

bool Example::holds(const TermStore& terms, Terms bodies) const {
  assert(bodies.size() == parameters_.size());
  return holds([&](size_t call, Values arguments) {
    const size_t function = calls_[call].function;
    Assignment assignment{{}, open_results_};
    for (size_t i = 0; i < arguments.size(); ++i) {
      assignment.values.emplace(parameters_[function][i], arguments[i]);
    }
    return evaluate(terms, bodies[function], std::move(assignment));
  });
}

}  // namespace rulesmith::synthesis
