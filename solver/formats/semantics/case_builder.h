#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/stated_rule.h"

// What the reader of a language builds a rule with. The reader knows the syntax and chooses the
// types of variables and literals. All that an operator means comes from the semantics.

namespace rulesmith {

/// Builds one case of a rule. A reader that must try several choices may copy it.
class CaseBuilder {
 public:
  /// `semantics` must outlive the builder.
  explicit CaseBuilder(const Semantics& semantics) : semantics_(&semantics) {}

  /// A new variable, which is a symbolic constant if its type is constant. A counterexample shows
  /// it by `name`, or by `name` and a number if another variable has that name.
  Typed new_variable(std::string_view name, const Type& type);
  /// The variable `name`, which is made if there is none. One that is there keeps its own type.
  Typed variable(std::string_view name, const Type& type);
  std::optional<Typed> find_variable(std::string_view name) const;
  /// The result of a helper that has no meaning, as a variable that is named by the `text` of the
  /// call. A counterexample that depends on it is no alarm, and `cause` then says why the rule is
  /// unsupported.
  Typed unknown(std::string_view text, const Type& type, std::string cause);
  /// A new variable for the left side alone, whose sort is exact; see RuleCase::free_choices.
  Typed new_choice(std::string_view name, const Type& type);
  /// `number` in `type`, whose sort is exact. A bit-vector wraps around, a float is rounded, and a
  /// Bool is true unless the number is zero.
  static Typed literal(const Rational& number, const Type& type);

  /// The call of the latest definition of `name` that takes `operands`, and whose type `wanted`
  /// accepts.
  std::optional<Typed> try_apply(std::string_view name, std::span<const Typed> operands,
                                 const std::optional<Type>& wanted = std::nullopt) const;
  /// As `try_apply`, but throws Unsupported if there is none.
  Typed apply(std::string_view name, const std::vector<Typed>& operands,
              const std::optional<Type>& wanted = std::nullopt) const;
  /// The value of `term`, if it is defined and depends on no variable.
  std::optional<Value> value_of(const Typed& term) const;

  /// The rule applies only where `guard`, whose sort is Bool, is defined and true.
  void require(Typed guard);
  /// Requires that the two, which have one sort, are equal.
  void require_equal(const Typed& first, const Typed& second);

  /// Throws Unsupported if the sides differ in their sorts.
  RuleCase finish(const Typed& lhs, const Typed& rhs, std::string choice = "") const;

  const Semantics& semantics() const { return *semantics_; }

 private:
  const Semantics* semantics_;
  RuleCase case_;
  std::vector<Pattern> guards_;
};

}  // namespace rulesmith
