#pragma once

#include <optional>

#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// What a parameter stands for: one term, or any number if it is a list.
struct Binding {
  TermList terms{};
  Sort sort{};  // For an empty list, whose operator then gives the identity of this sort.
  bool is_bound = false;

  static Binding to(TermId term) { return {.terms = {term}, .is_bound = true}; }
};

/// By the number of the parameter.
using Bindings = absl::InlinedVector<Binding, 8>;

/// The term that `pattern` stands for, with each application built by `make`. Throws SortError if
/// that term would be ill-sorted, or if an index is not a number in its range. So `make` gets only
/// well-sorted applications. If `pattern` is just a list, the result is its first term.
TermId instantiate(TermStore& terms, const Pattern& pattern, const Bindings& bindings,
                   MakeTerm make);

/// The value of a term without variables, if it has one.
std::optional<Value> value_if_fixed(const TermStore& terms, TermId term);

}  // namespace rulesmith
