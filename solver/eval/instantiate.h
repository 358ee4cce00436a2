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

/// As `instantiate` for the right side of `rule`. Each part that has a `:const` parameter, and
/// whose value is known, becomes that value, even if `make` simplifies nothing.
TermId instantiate_right_side(TermStore& terms, const RewriteRule& rule, const Bindings& bindings,
                              MakeTerm make);

/// Whether `rule` has a `:const` parameter.
bool rule_has_constants(const RewriteRule& rule);

/// What a rewriter knows about the value of a term.
enum class Constness : uint8_t {
  /// The term is made of literals.
  Literal,
  /// The term is made of symbolic constants and perhaps literals, so it stands for a literal.
  Symbolic,
  /// The term has an ordinary variable or an unknown function, or is too large to look through.
  Variable,
};
Constness constness_of(const TermStore& terms, TermId term);

/// The value of a term without variables, if it has one.
std::optional<Value> value_if_fixed(const TermStore& terms, TermId term);

}  // namespace rulesmith
