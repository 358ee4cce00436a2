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

  /// A function's result everywhere. The body has no other variables, and calls nothing.
  struct Definition {
    std::vector<TermId> parameters;
    TermId body;
  };
  /// The elements of a declared sort that must be finite for the quantifiers to hold.
  using Universe = std::vector<Value>;

  explicit Model(TermStore& terms) : terms_(&terms) {}

  /// A variable is set before any term that has it is evaluated.
  void set(TermId variable, Value value) { variables_.emplace(variable, std::move(value)); }
  /// Gives `variables` the values that they have in `other`, and the functions its results wherever
  /// they have not been asked for one yet. No term without those variables changes its value.
  void take_from(Model& other, Terms variables);
  /// `head` calls a declared function, or divides: then the table is from dividends, at a zero
  /// divisor.
  Table& table(Operator head) { return tables_[{head.op, head.indices[0]}]; }

  /// `definition` agrees with the table of `head`.
  void define(Operator head, Definition definition) {
    definitions_.insert_or_assign({head.op, head.indices[0]}, std::move(definition));
  }
  /// Null if there is only a table.
  const Definition* definition(Operator head) const;

  void add_universe(Universe elements) { universes_.push_back(std::move(elements)); }
  std::span<const Universe> universes() const { return universes_; }
  /// Null if the sort is not one of those.
  const Universe* universe_of(Sort sort) const;
  Value first_value(Sort sort) const;

  /// Throws Unevaluable if the term has a quantifier.
  Value value(TermId term);
  /// What a declared function gives, or a division at a zero divisor.
  Value look_up(Operator head, Values arguments, Sort result);

 private:
  const Value* find(TermId term) const;

  TermStore* terms_;
  TermMap<Value> variables_;
  TermMap<Value> values_;  // Of the other terms that have been evaluated.
  std::map<std::pair<Op, uint32_t>, Table> tables_;
  std::map<std::pair<Op, uint32_t>, Definition> definitions_;
  std::vector<Universe> universes_;
};

}  // namespace rulesmith
