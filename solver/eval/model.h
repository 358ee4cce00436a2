#pragma once

#include <map>

#include "solver/eval/evaluator.h"
#include "solver/term/term_map.h"

namespace rulesmith {

/// A meaning for every variable and declared function. What was never set is the first value of its
/// sort.
class Model {
 public:
  /// The results of a function, where they are set.
  using Table = std::map<std::vector<Value>, Value>;

  explicit Model(TermStore& terms) : terms_(&terms) {}

  /// A variable is set before any term that has it is evaluated.
  void set(TermId variable, Value value) { values_.emplace(variable, std::move(value)); }
  /// `head` calls a declared function, or divides: then the table is from dividends, at a zero
  /// divisor.
  Table& table(Operator head) { return tables_[{head.op, head.indices[0]}]; }

  /// Throws Unevaluable if the term has a quantifier.
  Value value(TermId term);

 private:
  Value look_up(Operator head, Values arguments, Sort result);

  TermStore* terms_;
  TermMap<Value> values_;
  std::map<std::pair<Op, uint32_t>, Table> tables_;
};

}  // namespace rulesmith
