#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <absl/container/inlined_vector.h>
#include <absl/functional/function_ref.h>

#include "enumerator/synthesis/specification.h"
#include "solver/eval/evaluator.h"
#include "solver/eval/model.h"

namespace rulesmith::synthesis {

/// A conjunct of a specification at some values of its variables. "f(1) = 2" is an example, and so
/// is "f(1, 2) = f(2, 1)". An example is compiled, since it is tried on many terms.
class Example {
 public:
  /// A call of a function that is to be synthesised.
  struct Call {
    size_t function;               // The function's index in the specification.
    std::vector<Value> arguments;  // Empty if an argument depends on another call.
  };
  /// Gives the result of the call with this index in `calls()`.
  using Results = absl::FunctionRef<Value(size_t call, Values arguments)>;

  /// `formula` has no variables. `model` gives the meaning of the declared functions, and of
  /// division by zero.
  Example(const Specification& specification, const TermStore& terms, TermId formula,
          std::shared_ptr<Model> model);

  const std::vector<Call>& calls() const { return calls_; }
  /// The result that the example demands, if it has exactly one call, and either equates that call
  /// with a constant or holds for just one truth value of the call.
  const std::optional<Value>& expected_output() const { return expected_output_; }

  /// Whether the example holds if its calls have these `results`. Not safe to call on two threads
  /// at once.
  bool holds(Results results) const;
  /// Whether the example holds if the functions have these `bodies`.
  bool holds(const TermStore& terms, Terms bodies) const;

 private:
  struct Operation {
    Operator head;
    Sort sort;
    absl::InlinedVector<size_t, 3> operands;  // Indices into `values_`.
    size_t result;                            // An index into `values_`.
    std::optional<size_t> call;  // An index into `calls_`, if the operation is such a call.
  };

  void find_expected_output(const Specification& specification, const TermStore& terms,
                            TermId formula);

  std::shared_ptr<Model> model_;
  OpenResults open_results_;
  std::vector<Call> calls_;
  std::optional<Value> expected_output_;
  std::vector<Operation> operations_;
  std::vector<std::vector<TermId>> parameters_;  // The parameters of each function.
  /// The value of each subterm. The whole formula comes last.
  mutable std::vector<Value> values_;
};

}  // namespace rulesmith::synthesis
