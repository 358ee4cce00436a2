#pragma once

#include <absl/container/flat_hash_map.h>

#include "solver/smt/quantifiers/lemmas.h"

namespace rulesmith::quantifiers {

/// What matters in a model of the ground solver: the terms that make the formulas true, and the
/// quantifiers among them. Terms with one value are a class, so this serves as the e-graph for
/// matching, and it knows the equalities of every theory.
class Situation {
 public:
  /// `formulas` are abstract, and true in `model`.
  Situation(Context& context, const Lemmas& lemmas, Model& model, Terms formulas);

  Model& model() const { return model_; }
  uint32_t generation(TermId term) const { return lemmas_.generation(term); }

  /// The quantifiers that are taken to be true. The first `needed_count` of them make the formulas
  /// true, and the others only instances.
  const std::vector<Quantifier*>& active() const { return active_; }
  size_t needed_count() const { return needed_count_; }
  /// Those that are taken to be false, and have no witness yet.
  const std::vector<Quantifier*>& unwitnessed() const { return unwitnessed_; }
  /// The formulas, and the instances and witnesses that are in force.
  Terms facts() const { return facts_; }
  Terms relevant() const { return relevant_; }

  /// The value of a term without quantifiers, as a constant.
  TermId class_of(TermId term);
  /// The oldest relevant term of a class, or kNoTerm.
  TermId representative(TermId value) const;

  /// Stands for the result where a position is asked for.
  static constexpr uint32_t kResult = UINT32_MAX;
  /// The relevant applications of `head`, without two that are congruent.
  Terms applications(Operator head) const { return applications(head, kResult, kNoTerm); }
  /// Those of them that have `value` at `position`.
  Terms applications(Operator head, uint32_t position, TermId value) const;
  /// The class of `head` on these classes if a relevant term says it, or kNoTerm.
  TermId look_up(Operator head, Terms values) const;

 private:
  void justify(TermId fact);
  void visit_proxy(Quantifier& quantifier, std::vector<TermId>& stack);
  TermId reason_for(TermId junction);
  void index(TermId term);

  Context& context_;
  TermStore& terms_;
  const Lemmas& lemmas_;
  Model& model_;
  std::vector<Quantifier*> active_;
  size_t needed_count_ = 0;
  std::vector<Quantifier*> unwitnessed_;
  std::vector<TermId> facts_;
  std::vector<TermId> relevant_;
  TermMap<bool> visited_;
  TermMap<TermId> classes_;
  absl::flat_hash_map<TermId, TermId> representatives_;
  absl::flat_hash_map<std::pair<uint64_t, TermList>, TermId> results_;
  absl::flat_hash_map<std::tuple<uint64_t, uint32_t, TermId>, TermList> applications_;
};

}  // namespace rulesmith::quantifiers
