#pragma once

#include <optional>
#include <span>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/conditions/predicates.h"
#include "enumerator/discover/report/report.h"

namespace rulesmith {

/// Brings conditional candidates into the form in which they are printed, and turns away those that
/// say nothing.
class CandidateForm {
 public:
  /// All arguments must outlive the object.
  CandidateForm(const Grammar& grammar, std::span<const Predicate> predicates, TermStore& terms,
                const PointPool& pool, TermColumns& columns);

  /// `candidate` with its variables in the order of their declaration. Nothing if that rule has
  /// been given before, is less general than another, has a conjunct that it does not need, or only
  /// restates its condition.
  std::optional<Rule> admit(Rule candidate);

 private:
  Rule renamed(Rule rule);
  bool has_twin_on_variables(const Rule& rule) const;
  /// The variables and constants that are interchangeable with `variable`.
  std::span<const Label> group_of(TermId variable) const;
  TermId spelling_of(TermId condition);
  bool has_needless_conjunct(const Rule& rule);
  bool is_restatement(const Rule& rule);

  const Grammar& grammar_;
  TermStore& terms_;
  const PointPool& pool_;
  TermColumns& columns_;
  std::vector<std::vector<Label>> interchangeable_;
  absl::flat_hash_map<PointSet, TermId> conditions_;  // Of the predicates, by their points.
  absl::flat_hash_map<TermId, TermId> spellings_;
  absl::flat_hash_set<TermList> admitted_;
};

}  // namespace rulesmith
