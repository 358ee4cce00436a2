#pragma once

#include "enumerator/check/instances/plans.h"
#include "enumerator/terms/sampling/random.h"
#include "solver/rewriter/engine/instantiate.h"

namespace rulesmith {

/// Proposes sorts, indices and list lengths for the parameters of a rule.
///
/// Independent choices would hardly ever be well-sorted. So it goes down the rule with the sort
/// that each part should have, and chooses a parameter where it first meets it. That is only a good
/// guess: whoever builds the instance finds out.
class Shaper {
 public:
  static constexpr int kLongestList = 3;

  Shaper(TermStore& terms, const RewriteRule& rule, std::span<const Role> roles, uint64_t seed);

  /// Binds every parameter that is used, with widths up to about `scale`. Throws SortError.
  const Bindings& propose(uint32_t scale);
  /// The same, choosing only what the plan leaves open.
  const Bindings& propose(const Plan& plan);
  /// The instance of a pattern under the last proposal. Throws SortError.
  TermId build(const Pattern& pattern);

 private:
  using Wanted = std::optional<Sort>;

  const Bindings& complete_bindings();
  void follow(uint32_t parameter, const Plan::Choice& choice);
  void shape(const Pattern& pattern, Wanted wanted);
  void shape_parameter(uint32_t parameter, Wanted wanted);
  void shape_bits(const Pattern& pattern, Wanted wanted);
  void shape_indexed(const Pattern& pattern, Wanted wanted);
  void shape_extract(const Pattern& pattern, Wanted wanted);
  void shape_concat(const Pattern& pattern, Wanted wanted);
  void shape_access(const Pattern& pattern, Wanted wanted);
  void shape_by_signature(const Pattern& pattern, Wanted wanted);
  /// Returns the number that the pattern has, which is `suggestion` if that was still open.
  int64_t suggest(const Pattern& pattern, const Integer& suggestion);
  bool compute(uint32_t parameter);
  void bind_variables(uint32_t parameter, std::span<const Sort> sorts);

  bool is_closed(const Pattern& pattern) const;
  Wanted sort_of(const Pattern& pattern);
  Sort choose_sort(const GradualSort& family, Wanted wanted);
  uint32_t any_width();
  Integer any_value(uint32_t width);
  static Wanted bits(int64_t width);

  TermStore& terms_;
  const RewriteRule& rule_;
  std::span<const Role> roles_;
  std::vector<Definition> definitions_;
  Random random_;
  uint32_t scale_ = 1;
  Bindings bindings_;
  /// By parameter, if there is a plan.
  std::vector<uint32_t> planned_lengths_;
  /// By parameter, place in its list and sort, so that equal instances are the same terms.
  absl::flat_hash_map<std::tuple<uint32_t, size_t, uint32_t>, TermId> variables_;
};

}  // namespace rulesmith
