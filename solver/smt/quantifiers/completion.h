#pragma once

#include <optional>

#include "solver/smt/quantifiers/array_filling.h"
#include "solver/smt/quantifiers/situation.h"

namespace rulesmith::quantifiers {

/// A guess at a model of the quantifiers: it keeps the values of the relevant terms, gives each
/// function a result everywhere else, and makes the declared sorts finite. Any guess is sound,
/// since it is checked.
class Completion {
 public:
  /// What a function gives at arguments that no relevant term has.
  enum class Style : uint8_t {
    /// What a quantifier suggests, as "for all x, f(x) = x + 1" does, or else its commonest result.
    Suggested,
    /// Its result at the nearest arguments below (Ge and de Moura, CAV 2009). Arrays are filled in
    /// too.
    Nearest,
  };

  /// The sorts in `unbounded` stay infinite.
  Completion(Context& context, Situation& situation, Style style,
             const absl::flat_hash_set<uint32_t>& unbounded);

  Model& model() { return model_; }

  /// `formula` with definitions for the calls that have bound variables, and with each quantifier
  /// held to the universe. Its closed terms stay, and `pins` gets an equality for the value of
  /// each.
  TermId interpret(TermId formula, std::vector<TermId>& pins);

  /// That `variable` is in the universe of its sort.
  TermId membership(TermId variable);

 private:
  struct Entry {
    TermList arguments;  // Classes, like the result.
    TermId result;
  };
  struct Suggestion {
    TermId application;
    TermId result;
  };

  void choose_universes(const absl::flat_hash_set<uint32_t>& unbounded);
  void collect_suggestions(const Quantifier& quantifier);
  TermId suggested_result(TermId literal, TermId application, std::vector<TermId> others);
  const Model::Definition& define(TermId application, size_t depth);
  TermId usual_result(TermId application, std::span<const Entry> entries, Terms parameters,
                      size_t depth);
  TermId nearest(std::span<const Entry> entries, Terms parameters, size_t position);
  TermId unfold(TermId application, TermList arguments, size_t depth);
  TermId literal_of(TermId value);
  TermId class_of(TermId term) {
    return filling_ ? filling_->class_of(term) : situation_.class_of(term);
  }

  Context& context_;
  TermStore& terms_;
  Normaliser& normaliser_;
  Situation& situation_;
  Style style_;
  Model model_;
  std::optional<ArrayFilling> filling_;
  std::map<std::pair<Op, uint32_t>, std::vector<Entry>> tables_;
  std::map<uint32_t, std::vector<Suggestion>> suggestions_;  // By function, the best first.
  absl::flat_hash_set<uint32_t> being_defined_;
};

/// A term for `value`. Throws Unevaluable for a regular expression.
TermId term_of(TermStore& terms, const Value& value);

}  // namespace rulesmith::quantifiers
