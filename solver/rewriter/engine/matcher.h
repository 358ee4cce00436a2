#pragma once

#include <cstdint>
#include <span>

#include "solver/eval/instantiate.h"

namespace rulesmith {

/// Finds the ways in which a pattern of one rule matches a term, by backtracking.
///
/// The operands of a commutative operator match in any order. Under an associative operator, a list
/// parameter takes any number of operands. If there is no list there, an ordinary parameter may
/// take several, as one application. Indices and the arguments of `@bv` must be parameters or
/// constants, as they are in a DirectedRule.
///
/// Every function that matches takes a continuation, `next`. It calls `next` once for each way to
/// match, with the bindings of that way in place, and undoes them afterwards. It stops and returns
/// true as soon as `next` returns true.
class Matcher {
 public:
  using Next = absl::FunctionRef<bool()>;

  Matcher(TermStore& terms, const RewriteRule& rule)
      : terms_(terms), rule_(rule), bindings_(rule.parameters.size()) {}

  /// Matching modulo commutativity is NP-hard, so this gives up after a fixed amount of work.
  bool match(const Pattern& pattern, TermId term, Next next);
  /// Matches one parameter, which may be bound already.
  bool bind(uint32_t parameter, TermId term, Next next);
  const Bindings& bindings() const { return bindings_; }

 private:
  using Patterns = std::span<const Pattern* const>;

  /// The application whose operands are being matched.
  struct Parent {
    Op op;
    Sort sort;
    /// Whether an ordinary parameter may take several operands.
    bool may_group;
  };

  bool match_number(const Pattern& pattern, const Integer& number, Next next);
  bool match_bits(const Pattern& pattern, const BitVector& bits, Next next);
  bool match_indices(const Pattern& pattern, Operator head, size_t position, Next next);
  bool match_operands(const Pattern& pattern, TermId term, Next next);
  bool match_in_order(const Parent& parent, std::span<const Pattern> patterns, Terms operands,
                      Next next);
  bool match_in_any_order(const Parent& parent, Patterns patterns, Terms operands, Next next);
  bool bind_several(const Parent& parent, const Pattern& parameter, Terms operands, Next next);

  bool spend_work();
  bool may_be_only_operand(const Pattern& pattern, TermId term) const;
  bool is_unbound(const Pattern& pattern) const;
  int freedom_of(const Pattern& pattern) const;
  Terms bound_operands(const Parent& parent, const Pattern& pattern) const;

  TermStore& terms_;
  const RewriteRule& rule_;
  Bindings bindings_;
  int work_left_ = 20000;
};

/// Whether the lists of an application can be empty and leave one operand. The pattern then stands
/// for that operand, and so may match a term with another operator.
bool may_collapse(const RewriteRule& rule, const Pattern& pattern);

}  // namespace rulesmith
