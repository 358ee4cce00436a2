#pragma once

#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/smt/quantifiers/ground_problem.h"
#include "solver/term/term_map.h"

namespace rulesmith::quantifiers {

/// The relevant part of a model of the ground solver: the terms that make the formulas true, and
/// the quantifiers among them. A true `or`, for example, needs only one of its operands.
///
/// Terms with the same value form a class, which is named by that value as a constant. The classes
/// serve as the e-graph for matching, and have the equalities of every theory.
class Relevancy {
 public:
  /// `formulas` have proxies for their quantifiers, and are true in `model`.
  Relevancy(Context& context, const GroundProblem& ground, Model& model, Terms formulas);

  Model& model() const { return model_; }
  uint32_t generation(TermId term) const { return ground_.generation(term); }

  /// The relevant quantifiers whose proxies are true. The first `needed_count` of them make the
  /// formulas true. The others only make instances true.
  const std::vector<Quantifier*>& active() const { return active_; }
  size_t needed_count() const { return needed_count_; }
  /// The relevant quantifiers whose proxies are false, and that have no witness yet.
  const std::vector<Quantifier*>& unwitnessed() const { return unwitnessed_; }
  /// The formulas, the instances of the active quantifiers, and the relevant witnesses.
  Terms facts() const { return facts_; }
  /// The relevant terms, ordered by generation and then by age.
  Terms relevant_terms() const { return relevant_; }

  /// The value of a term without quantifiers, as a constant.
  TermId class_of(TermId term);
  /// The oldest relevant term of a class, or kNoTerm.
  TermId representative(TermId value) const;

  /// As the `position` in `applications`, this means the result and not an argument.
  static constexpr uint32_t kResult = UINT32_MAX;
  /// The relevant applications of `head`. Of congruent applications only the first is listed.
  Terms applications(Operator head) const { return applications(head, kResult, kNoTerm); }
  /// The applications of `head` whose argument at `position` is in the class `value`.
  Terms applications(Operator head, uint32_t position, TermId value) const;
  /// The class of a relevant application of `head` to the classes `values`, or kNoTerm if none
  /// exists.
  TermId look_up(Operator head, Terms values) const;

 private:
  void justify(TermId fact);
  void visit_proxy(Quantifier& quantifier, std::vector<TermId>& stack);
  TermId reason_for(TermId junction);
  void index(TermId term);

  Context& context_;
  TermStore& terms_;
  const GroundProblem& ground_;
  Model& model_;
  std::vector<Quantifier*> active_;
  size_t needed_count_ = 0;
  std::vector<Quantifier*> unwitnessed_;
  std::vector<TermId> facts_;
  std::vector<TermId> relevant_;
  TermMap<bool> visited_;
  TermMap<TermId> classes_;
  absl::flat_hash_map<TermId, TermId> representatives_;
  /// The index for `look_up`, by operator and the classes of the arguments.
  absl::flat_hash_map<std::pair<uint64_t, TermList>, TermId> results_;
  /// The index for `applications`, by operator, position and class.
  absl::flat_hash_map<std::tuple<uint64_t, uint32_t, TermId>, TermList> applications_;
};

}  // namespace rulesmith::quantifiers
