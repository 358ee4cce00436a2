#pragma once

#include <cstdint>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/theory/strings/languages.h"

namespace rulesmith {

/// The theory of strings.
///
/// The base procedure handles constants, concatenation, equality and length. Arithmetic chooses the
/// lengths, Cells finds the characters, Languages handles regular expressions, and
/// StringNormalForms solves word equations. Cells also ties substrings and character codes to the
/// characters. reductions.cpp reduces most other operators to the ones named here. It does so only
/// in part for `str.replace_re`, `str.replace_re_all`, `str.indexof_re`, and memberships in regular
/// expressions with variables. Further lemmas state their value on the current arguments.
class Strings final : public Extension {
 public:
  Strings(Abstraction& base, Egraph& egraph)
      : base_(base),
        builder_(base.builder),
        terms_(base.terms),
        forms_(base, egraph),
        cells_(base, egraph) {}

  bool add(TermId term) override;
  void check() override;
  /// Whether the last `check` found characters for all strings. If it did not, it either deferred a
  /// lemma, or the strings were too long to store.
  bool has_values() const { return has_values_; }
  /// The value of `text`, if `has_values()`.
  String value(TermId text) const { return cells_.value(text); }

  TermId substitute(TermId term, Reason& reason) override;
  void reduce(TermId term) override;
  void refine(Terms wrong) override;

 private:
  // strings.cpp
  void add_string(TermId text);
  void bound_search(TermId term);
  void check_disequality(TermId equality);
  bool explain_match(TermId pattern, TermId text, int64_t start, Expression& position,
                     Reason& reason);
  TermId substitute_within(TermId term, Reason& reason);

  // reductions.cpp
  TermId reduction_of(TermId term);
  TermId reduction_of_replacement(TermId term);
  TermId reduction_of_order(TermId term);
  TermId reduction_of_search(TermId term);
  TermId reduction_of_regex_replacement(TermId term);
  Expression has_match(TermId text, TermId expression, bool is_anchored);
  void refine_occurrence(TermId term);
  void require_digits(TermId text, TermId premise);
  void refine_non_digits(TermId term);
  void refine_to_int(TermId term);
  void refine_from_int(TermId term);
  void refine_membership(TermId term);
  Expression slice(TermId text, TermId start, TermId count) {
    return base_(builder_.make(Op::StrSubstr, {text, start, count}));
  }
  Expression size(TermId text) { return ext::length(builder_, text); }
  /// A fresh integer variable for a position, which is the same in every call with this `term`.
  Expression witness(TermId term);

  // character_maps.cpp
  static bool is_character_map(Op op);
  TermId across(TermId term, TermId position);
  TermId character_definition(TermId term, TermId position);
  bool define_at(TermId term, TermId position);
  bool define_at_fixed_cells(TermId term);
  void refine_character_maps(Terms wrong);

  Abstraction& base_;
  ext::ExtRewriter& builder_;
  TermStore& terms_;
  StringNormalForms forms_;
  Cells cells_;
  Languages languages_{base_, forms_, cells_};
  std::vector<TermId> strings_;
  std::vector<TermId> constants_;
  std::vector<TermId> codes_;     // The `str.to_code` terms.
  std::vector<TermId> numerals_;  // The `str.from_int` terms.
  std::vector<TermId> equalities_;
  std::vector<Cells::View> views_;
  absl::flat_hash_map<TermId, TermId> witnesses_;
  /// For each character map, the position terms at which `define_at` has defined it.
  absl::flat_hash_map<TermId, absl::flat_hash_set<TermId>> defined_positions_;
  absl::flat_hash_set<TermId> reduced_;  // The terms whose reduction has been learnt.
  bool has_values_ = false;
};

}  // namespace rulesmith
