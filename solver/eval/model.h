#pragma once

#include <map>
#include <span>
#include <utility>
#include <vector>

#include "solver/eval/evaluator.h"
#include "solver/term/term_map.h"

namespace rulesmith {

/// A meaning for every variable and declared function. A variable or a result that was never set is
/// the first value of its sort.
class Model {
 public:
  /// The results of a function, by its arguments, at the points where they are set.
  using Table = std::map<std::vector<Value>, Value>;

  /// A function's result at every point. The body has no variables but `parameters`, and no calls.
  struct Definition {
    std::vector<TermId> parameters;
    TermId body;
  };
  /// The elements of a declared sort that must be finite for the quantifiers to hold.
  using Universe = std::vector<Value>;

  explicit Model(TermStore& terms) : terms_(&terms) {}

  /// Must be called before any term with `variable` is evaluated, because values are cached.
  void set(TermId variable, Value value) { variables_.emplace(variable, std::move(value)); }
  /// Gives `variables` the values that they have in `other`, and copies the results of functions
  /// from `other` at the points where this model has none yet. A term that has been evaluated keeps
  /// its value unless it contains one of `variables`.
  void take_from(Model& other, Terms variables);
  /// The table of the declared function that `head` calls. For a built-in operator, the table has
  /// its OpenResults.
  Table& table(Operator head) { return tables_[head]; }

  /// `definition` must agree with the table of `head`.
  void define(Operator head, Definition definition) {
    definitions_.insert_or_assign(head, std::move(definition));
  }
  /// Null if there is only a table.
  const Definition* definition(Operator head) const;

  void add_universe(Universe elements) { universes_.push_back(std::move(elements)); }
  std::span<const Universe> universes() const { return universes_; }
  /// Null if no universe was added for `sort`.
  const Universe* universe_of(Sort sort) const;
  /// The first element of the sort's universe if it has one, and otherwise the value numbered zero.
  Value first_value(Sort sort) const;

  /// Throws Unevaluable if the term has a quantifier, a term of another program, or a power of two
  /// that is too large.
  Value value(TermId term);
  /// The result of a declared function, or an open result of a built-in operator. `result` is the
  /// sort of the result.
  Value look_up(Operator head, Values arguments, Sort result);
  /// `look_up` as a function, which must not outlive the model.
  OpenResults by_look_up();
  /// The open results that this model has now, as a function that does not need the model.
  OpenResults open_results() const;

 private:
  const Value* find(TermId term) const;

  TermStore* terms_;
  TermMap<Value> variables_;
  TermMap<Value> values_;  // A cache for the other terms.
  std::map<Operator, Table> tables_;
  std::map<Operator, Definition> definitions_;
  std::vector<Universe> universes_;
};

}  // namespace rulesmith
