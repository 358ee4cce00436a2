#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "enumerator/check/instances/instances.h"
#include "enumerator/check/instances/parameter_kinds.h"

// What a repair has to find. The old condition is set aside, and the parameters are split in two:
// the *subjects*, of which the new condition may speak, and the others. The weakest condition is
// then a set: the values of the subjects for which the sides are equal whatever the others are.

namespace rulesmith::repair {

/// A value for each of some variables.
using Tuple = std::vector<Value>;

/// The rule without its condition, at fixed sorts, indices and list lengths.
struct BareInstance {
  Bindings bindings;
  /// Its condition has only the conjuncts that every repair keeps.
  Claim claim;
  /// The variables of the subjects, and the other variables of the claim.
  std::vector<TermId> subjects{};
  std::vector<TermId> others{};
  /// Whether the rule has many widths, and here has none above two bits.
  bool is_narrowest = false;
};

/// A point of some instance of the rule, in the terms of a RepairProblem.
struct SplitPoint {
  size_t instance;
  Tuple subjects;
  Tuple others;
};

class RepairProblem {
 public:
  /// `terms` and `rule` must outlive the problem.
  RepairProblem(TermStore& terms, const RewriteRule& rule, uint64_t seed);

  TermStore& terms() const { return terms_; }
  const RewriteRule& rule() const { return rule_; }
  /// The rule with only the conjuncts that every repair keeps: those that define a size or a
  /// parameter of the right side, equate two widths, or speak of a list.
  const RewriteRule& bare_rule() const { return bare_; }
  /// The other conjuncts of the old condition.
  const std::vector<Pattern>& open_conjuncts() const { return open_conjuncts_; }
  /// The `:const` parameters if there are any, and otherwise all that are not lists.
  const std::vector<Pattern>& subjects() const { return subjects_; }
  /// The instances to learn from, which are narrow ones at first. `locate` adds to them.
  const std::deque<BareInstance>& instances() const { return instances_; }
  /// Whether the bare rule has just one instance.
  bool has_one_instance() const { return has_one_instance_; }

  /// Whether the value of `pattern` depends on no parameter but the subjects.
  bool is_about_subjects(const Pattern& pattern) const;
  /// Whether `pattern` is a width, or a parameter that each instance fixes.
  bool is_size(const Pattern& pattern) const;
  /// The bare rule with `condition` added, unless that is `true`.
  RewriteRule with_condition(const Pattern& condition) const;
  /// The term for `pattern`, or nothing if it is ill-sorted or has an unbound parameter.
  std::optional<TermId> build(const Pattern& pattern, const Bindings& bindings) const;
  /// Translates a point of an instance of the same rule under another condition. There is none if
  /// that instance is of no use for learning.
  std::optional<SplitPoint> locate(const Instance& instance, const Point& point);

 private:
  void split_condition();
  void choose_subjects();
  void choose_instances(uint64_t seed);
  /// The index of the instance with the sorts and sizes of `given`, which is added if it is new.
  std::optional<size_t> intern(const Bindings& given);
  std::optional<Bindings> with_own_variables(const Bindings& given);
  TermId variable_for(size_t parameter, size_t place, Sort sort);

  TermStore& terms_;
  const RewriteRule& rule_;
  RewriteRule bare_;
  std::vector<ParameterKind> kinds_;
  std::vector<Pattern> open_conjuncts_;
  /// By parameter: the value that a kept conjunct gives it, if it is not on the left side.
  std::vector<const Pattern*> definitions_;
  std::vector<bool> is_subject_;
  std::vector<Pattern> subjects_;
  std::deque<BareInstance> instances_;
  bool has_one_instance_ = false;
  /// By parameter, place in its list, and the code of the sort.
  std::map<std::tuple<size_t, size_t, uint32_t>, TermId> variables_;
};

}  // namespace rulesmith::repair
