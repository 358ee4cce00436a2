#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/discover/conditions/predicates.h"
#include "enumerator/discover/conditions/side_table.h"
#include "enumerator/discover/report/report.h"

namespace rulesmith {

/// Sorts the sides into classes under each predicate, by their values on just the points that meet
/// it, and proposes a rule for each side that meets an earlier one.
///
/// A side is *reducible* under a predicate if it equals an earlier side there, or if one of its
/// parts does. It is then reducible under every stronger predicate too, and is not looked at there.
/// The predicates are taken from weak to strong. So each candidate has a weakest predicate as its
/// condition, and none follows from another by congruence.
///
/// A side is *trivial* under a predicate if it equals a smaller side at all typical points, as
/// `(div 1 a)` equals 0. It then matters only in corner cases. The useful rule for it is the one to
/// that smaller side, under a predicate that excludes them. Any other rule with it, or with a term
/// that contains it, would be an accident of those corners.
class ConditionalClasses {
 public:
  /// `columns` has an evaluator for each worker. All arguments must outlive the object.
  ConditionalClasses(const SideTable& sides, std::span<const Predicate> predicates,
                     const TermStore& terms, const PointPool& pool, std::span<TermColumns> columns,
                     Workers& workers);

  /// Classifies the sides that were added since the last call, and reports `work` as progress.
  /// Returns the candidates, which are not proved, with those of weaker conditions first. An
  /// unconditional candidate is returned only if it has a symbolic constant. Throws Stopped.
  std::vector<Rule> classify_new_sides(double work);

  /// For each side, the first that equals it without any condition.
  std::span<const SideId> representatives() const { return representatives_; }

 private:
  /// What is known under one predicate.
  struct Context {
    const Predicate& predicate;
    VariableSet variables;
    /// Points that meet the predicate. They are typical ones, if it has such.
    InputColumns first_witnesses;
    InputColumns witnesses;
    std::vector<bool> domains{};  // For each domain, whether the predicate implies it.
    std::vector<bool> defined{};  // For each side, whether it implies the domains of all subterms.
    std::vector<bool> trivial{};  // For each side.
    std::vector<uint64_t> reducible{};  // A bit for each side.

    bool is_always() const { return predicate.condition == kNoTerm; }
    bool is_reducible(SideId side) const { return (reducible[side / 64] >> side % 64 & 1) != 0; }
    void set_reducible(SideId side) { reducible[side / 64] |= uint64_t{1} << side % 64; }
  };
  /// A side, and a hash of its values on the points so far.
  struct Member {
    uint64_t fingerprint;
    SideId side;
    /// The size of the smallest side that equals it at typical points. No right side is larger.
    Size typical_size;
  };

  std::vector<Rule> classify(size_t predicate, TermColumns& columns);
  void find_defined_sides(Context& context, TermColumns& columns) const;
  std::vector<Member> irreducible_sides(Context& context) const;
  void refine(std::vector<Member>& members, TermColumns& columns) const;
  void find_trivial_sides(std::span<Member> members, Context& context) const;
  std::vector<Rule> reduce(std::span<const Member> members, Context& context);
  bool is_acceptable(const Member& member, const Side& rhs, const Context& context) const;
  bool is_wanted(const Side& lhs, const Side& rhs, const Context& context) const;

  const SideTable& sides_;
  std::span<const Predicate> predicates_;
  const TermStore& terms_;
  std::span<TermColumns> columns_;
  Workers& workers_;
  std::vector<Context> contexts_;  // One for each predicate.
  std::vector<SideId> representatives_;
  SideId first_new_ = 0;
  std::vector<Sort> new_sorts_;  // The sorts of the sides from `first_new_` on.
};

}  // namespace rulesmith
