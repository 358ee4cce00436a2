#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/check/instances/size_assignments.h"
#include "enumerator/terms/sampling/random.h"
#include "solver/eval/instantiate.h"

namespace rulesmith {

/// As `instantiate`, for the claim of an instance: nothing is simplified but the value of a matched
/// `@bv`, and powers of two. Throws SortError.
TermId instantiate_for_check(TermStore& terms, const Pattern& pattern,
                             std::span<const ParameterKind> kinds, const Bindings& bindings);

/// `condition`, and that each BitsValue fits its `@bv`s where its binding does not see to that: it
/// may have been met elsewhere first, or at another width. Throws SortError.
TermId with_matched_ranges(TermStore& terms, TermId condition, const RewriteRule& rule,
                           std::span<const ParameterKind> kinds, const Bindings& bindings);

/// Chooses sorts, indices and list lengths for the parameters of a rule, at random.
///
/// Independent choices would hardly ever be well-sorted. So the chooser goes from the root of each
/// pattern down with the sort that each part should have, and binds a parameter where it first
/// meets it. The result is only a good guess: `build` finds out whether it is well-sorted.
class ParameterChooser {
 public:
  /// `rule` and `kinds` must outlive the chooser.
  ParameterChooser(TermStore& terms, const RewriteRule& rule, std::span<const ParameterKind> kinds,
                   uint64_t seed);

  /// Binds every parameter that is used, with widths up to about `scale`, which is positive. The
  /// bindings last until the next proposal. Throws SortError.
  const Bindings& propose(uint32_t scale);
  /// Like `propose(scale)`, but chooses only what `assignment` leaves open.
  const Bindings& propose(const SizeAssignment& assignment);
  /// The instance of a pattern under the last proposal. Throws SortError.
  TermId build(const Pattern& pattern);

 private:
  /// The sort that a pattern should have, or nothing if any sort will do.
  using SortHint = std::optional<Sort>;

  static constexpr int kLongestRandomList = 3;

  // The bindings, in parameter_chooser.cpp.

  /// Binds the parameter if `choice` tells its value or its sort.
  void bind_as_assigned(uint32_t parameter, const SizeAssignment::Choice& choice);
  const Bindings& complete_bindings();
  /// Binds the parameter to one variable for each of `sorts`.
  void bind_variables(uint32_t parameter, std::span<const Sort> sorts);
  /// Binds a size to the value that the condition defines for it. Returns false if no definition
  /// can be evaluated yet.
  bool bind_by_definition(uint32_t parameter);
  /// Whether every parameter in the pattern is bound.
  bool is_bound(const Pattern& pattern) const;
  /// The sort of a bound pattern. An empty list has none. Throws SortError.
  SortHint sort_of(const Pattern& pattern);

  // Random choices, in parameter_chooser.cpp.

  /// A sort of `family`, which is `wanted` if the family has that sort.
  Sort random_sort(const GradualSort& family, SortHint wanted);
  uint32_t random_width();
  Sort random_float_sort();
  /// An unsigned number of `width` bits, which is often a corner case.
  Integer random_value(uint32_t width);

  // The walk from the root down, in sort_propagation.cpp.

  /// Binds the unbound parameters in `pattern`, and tries to give it the sort `wanted`.
  void choose(const Pattern& pattern, SortHint wanted);
  void choose_parameter(uint32_t parameter, SortHint wanted);
  void choose_in_bits(const Pattern& pattern, SortHint wanted);
  void choose_in_indexed(const Pattern& pattern, SortHint wanted);
  void choose_in_conversion(const Pattern& pattern, SortHint wanted);
  void choose_in_extension(const Pattern& pattern, SortHint wanted);
  void choose_in_repeat(const Pattern& pattern, SortHint wanted);
  void choose_in_extract(const Pattern& pattern, SortHint wanted);
  void choose_in_concat(const Pattern& pattern, SortHint wanted);
  void choose_in_array_access(const Pattern& pattern, SortHint wanted);
  void choose_in_collection(const Pattern& pattern, SortHint wanted);
  void choose_by_signature(const Pattern& pattern, SortHint wanted);
  /// Binds an Int pattern, to `suggestion` if it is a size that is still free. Returns its value,
  /// clamped to the range from -1 to kMaxIndex, or 0 if it has no fixed value.
  int64_t choose_number(const Pattern& pattern, const Integer& suggestion);
  /// What `choose_number` returns for a pattern that is bound already.
  int64_t number_of(const Pattern& pattern) { return choose_number(pattern, 0); }

  TermStore& terms_;
  const RewriteRule& rule_;
  std::span<const ParameterKind> kinds_;
  std::vector<Definition> definitions_;
  Random random_;
  /// The largest width that is drawn for the present proposal.
  uint32_t scale_ = 1;
  Bindings bindings_;
  /// The length of each list parameter if the proposal follows an assignment, and otherwise empty.
  std::vector<uint32_t> assigned_lengths_;
  /// The variable for a parameter, a place in its list and the code of a sort. Variables are reused
  /// so that equal instances are the same terms.
  absl::flat_hash_map<std::tuple<uint32_t, size_t, uint32_t>, TermId> variables_;
};

}  // namespace rulesmith
