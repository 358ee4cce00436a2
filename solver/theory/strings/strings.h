#pragma once

#include "solver/theory/strings/languages.h"

namespace rulesmith {

/// Strings. The base has constants, concatenation, equality and lengths; a substring and the code
/// of a character are reduced to it by the cells. The other operators are reduced to those.
class Strings final : public Extension {
 public:
  Strings(Abstraction& base, Egraph& egraph)
      : base_(base), x_(base.x), terms_(base.terms), forms_(base, egraph), cells_(base, egraph) {}

  bool add(TermId term) override;
  void check() override;
  /// After a check that deferred nothing. If not, the strings were too long to hold.
  bool has_values() const { return has_values_; }
  String value(TermId text) const { return cells_.value(text); }

  TermId substitute(TermId term, Reason& reason) override;
  void reduce(TermId term) override;
  void refine(Terms wrong) override;

 private:
  // strings.cpp
  void add_string(TermId text);
  void check_disequality(TermId equality);
  bool explain_match(TermId pattern, TermId text, int64_t start, Expression& position,
                     Reason& reason);
  TermId substitute_within(TermId term, Reason& reason);

  // reductions.cpp
  TermId meaning_of(TermId term);
  TermId meaning_of_replacement(TermId term);
  TermId meaning_of_order(TermId term);
  void refine_search(TermId term);
  void refine_number(TermId term);
  void refine_by_character(TermId term);
  void refine_membership(TermId term);
  Expression slice(TermId text, TermId start, TermId count) {
    return base_(x_.make(Op::StrSubstr, {text, start, count}));
  }
  Expression size(TermId text) { return ext::length(x_, text); }
  /// The same integer constant each time, for one term.
  Expression witness(TermId term);

  Abstraction& base_;
  ext::Extender& x_;
  TermStore& terms_;
  WordForms forms_;
  Cells cells_;
  Languages languages_{base_, forms_, cells_};
  std::vector<TermId> strings_;
  std::vector<TermId> constants_;
  std::vector<TermId> codes_;
  std::vector<TermId> equalities_;
  std::vector<Cells::View> views_;
  absl::flat_hash_map<TermId, TermId> witnesses_;
  absl::flat_hash_set<TermId> reduced_;
  bool has_values_ = false;
};

}  // namespace rulesmith
