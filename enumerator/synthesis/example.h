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

/// A conjunct of a specification at some values of its variables. "f(1) = 2" is one, and so is
/// "f(1, 2) = f(2, 1)". It is compiled, since it is tried on many terms.
class Example {
 public:
  struct Call {
    size_t function;
    /// Empty if they depend on another call.
    std::vector<Value> arguments;
  };
  /// What the call with this number gives.
  using Results = absl::FunctionRef<Value(size_t call, Values arguments)>;

  /// `world` has the meaning of the declared functions, and of division by zero.
  Example(const Specification& specification, const TermStore& terms, TermId formula,
          std::shared_ptr<Model> world);

  const std::vector<Call>& calls() const { return calls_; }
  /// If there is one call and the example says what it gives.
  const std::optional<Value>& wanted() const { return wanted_; }

  bool holds(Results results) const;
  bool holds(const TermStore& terms, Terms bodies) const;

 private:
  struct Operation {
    Operator head;
    Sort sort;
    absl::InlinedVector<size_t, 3> operands;  // Among the values, like the result.
    size_t result;
    std::optional<size_t> call;
  };

  void find_wanted(const Specification& specification, const TermStore& terms, TermId formula);

  std::shared_ptr<Model> world_;
  ZeroDivision by_zero_;
  std::vector<Call> calls_;
  std::optional<Value> wanted_;
  std::vector<Operation> operations_;
  std::vector<std::vector<TermId>> parameters_;  // By function.
  mutable std::vector<Value> values_;            // The last is that of the formula.
};

}  // namespace rulesmith::synthesis
