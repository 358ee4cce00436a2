#pragma once

#include <cassert>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/smt/quantifiers/array_filling.h"
#include "solver/smt/quantifiers/relevancy.h"

namespace rulesmith::quantifiers {

/// Completes a ground model to a candidate model of the quantifiers. It keeps the values of the
/// relevant terms, gives each function a result at all other arguments, and makes finite the
/// declared sorts that the quantifiers range over. Any choice is sound, since the quantifiers are
/// then checked in the candidate.
class Completion {
 public:
  /// What a function gives at arguments that no relevant term has.
  enum class Style : uint8_t {
    /// The result that a quantifier suggests, as "for all x, f(x) = x + 1" does, or else the
    /// function's most common result.
    Suggested,
    /// The function's result at the nearest arguments below (Ge and de Moura, CAV 2009). Arrays are
    /// filled in too, by ArrayFilling.
    Nearest,
  };

  /// `unbounded` has the codes of the sorts that must stay infinite.
  Completion(Context& context, Relevancy& relevancy, Style style,
             const absl::flat_hash_set<uint32_t>& unbounded);

  Model& model() { return model_; }

  /// Returns `formula` with each call on bound variables replaced by the function's definition, and
  /// each quantifier restricted to the universe. Subterms without bound variables stay as they are.
  ///
  /// `fixed_values` is a second output. For each variable, call and possible division by zero that
  /// stays, an equality between that term and its value in the model is appended.
  TermId interpret(TermId formula, std::vector<TermId>& fixed_values);

  /// The formula that `variable` is in the universe of its sort, or `true` for an infinite sort.
  TermId membership(TermId variable);

 private:
  /// A row of a function's table. The arguments and the result are values, as constants.
  struct Entry {
    TermList arguments;
    TermId result;
  };
  /// A quantifier is satisfied if `application` equals `result`. Both have bound variables.
  struct Suggestion {
    TermId application;
    TermId result;
  };

  void keep_open_result(TermId application, const Value& result);
  void choose_universes(const absl::flat_hash_set<uint32_t>& unbounded);
  void collect_suggestions(const Quantifier& quantifier);
  TermId suggested_result(TermId literal, TermId application, std::vector<TermId> others);
  const Model::Definition& define(TermId application, size_t depth);
  TermId default_result(TermId application, std::span<const Entry> entries, Terms parameters,
                        size_t depth);
  TermId suggested_body(const Suggestion& suggestion, Terms parameters, size_t depth);
  TermId nearest(std::span<const Entry> entries, Terms parameters, size_t position);
  TermId unfold(TermId application, TermList arguments, size_t depth);
  TermId literal_of(TermId value);
  TermId class_of(TermId term) {
    return filling_ ? filling_->class_of(term) : relevancy_.class_of(term);
  }

  Context& context_;
  TermStore& terms_;
  Normaliser& normaliser_;
  Relevancy& relevancy_;
  Style style_;
  Model model_;
  std::optional<ArrayFilling> filling_;
  std::map<Operator, std::vector<Entry>> tables_;
  std::map<uint32_t, std::vector<Suggestion>> suggestions_;  // By function, the best first.
  /// The functions whose definitions are being built. A suggestion that calls one would be
  /// circular.
  absl::flat_hash_set<uint32_t> being_defined_;
};

/// A term for `value`. Throws Unevaluable for a regular expression.
TermId term_of(TermStore& terms, const Value& value);

/// The formula that `variable` equals one of the elements of `universe`. `builder` makes its terms:
/// a Normaliser for a formula in normal form, or the TermStore for one that is not rewritten.
template <class Builder>
TermId universe_membership(Builder& builder, TermStore& terms, const Model::Universe& universe,
                           TermId variable) {
  assert(!universe.empty());
  TermList cases;
  for (const Value& element : universe)
    cases.push_back(builder.make(Op::Equal, {variable, terms.constant(element)}));
  return cases.size() == 1 ? cases.front() : builder.make(Op::Or, cases);
}

}  // namespace rulesmith::quantifiers
