#pragma once

#include "solver/rewriter/engine/instantiate.h"

namespace rulesmith {

/// Finds the ways in which a pattern stands for a term, by backtracking.
///
/// The operands of a commutative operator match in any order. Under an associative one, a list
/// takes any number of operands; where there is no list, a parameter may take several as one term.
/// Indices and the parts of `@bv` must be parameters or constants.
class Matcher {
 public:
  /// Is called with the bindings of a match in place, and returns whether to stop.
  using Next = absl::FunctionRef<bool()>;

  Matcher(TermStore& terms, const RewriteRule& rule)
      : terms_(terms), rule_(rule), bindings_(rule.parameters.size()) {}

  /// Whether `next` stopped the search. Matching modulo commutativity is NP-hard, so it gives up
  /// after a fixed number of steps.
  bool match(const Pattern& pattern, TermId term, Next next);
  bool bind(uint32_t parameter, TermId term, Next next);
  const Bindings& bindings() const { return bindings_; }

 private:
  using Patterns = std::span<const Pattern* const>;

  /// The application whose operands are being matched.
  struct Parent {
    Op op;
    Sort sort;
    bool groups;  // Whether a parameter may take several operands.
  };

  bool match_number(const Pattern& pattern, const Integer& number, Next next);
  bool match_bits(const Pattern& pattern, const BitVector& bits, Next next);
  bool match_indices(const Pattern& pattern, Operator head, size_t position, Next next);
  bool match_operands(const Pattern& pattern, TermId term, Next next);
  bool match_in_order(const Parent& parent, std::span<const Pattern> patterns, Terms operands,
                      Next next);
  bool match_in_any_order(const Parent& parent, Patterns patterns, Terms operands, Next next);

  bool bind_several(const Parent& parent, const Pattern& parameter, Terms operands, Next next);
  bool is_open(const Pattern& pattern) const;
  Terms known_operands(const Parent& parent, const Pattern& parameter) const;

  TermStore& terms_;
  const RewriteRule& rule_;
  Bindings bindings_;
  int steps_left_ = 20000;
};

/// Whether a pattern's lists can vanish and leave one operand, so that it matches other operators.
bool may_collapse(const RewriteRule& rule, const Pattern& pattern);

}  // namespace rulesmith
