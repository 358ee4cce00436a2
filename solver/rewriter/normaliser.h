#pragma once

#include "solver/rewriter/trace.h"
#include "solver/term/term_map.h"

namespace rulesmith {

struct NormaliserOptions {
  /// Whether to apply the built-in rules. A solver that checks rules must not hold any.
  bool pattern_rules = true;
  Tracer tracer{};
};

/// Builds terms in normal form from arguments in normal form, so one pass from the leaves up
/// rewrites a term, and no fixed point has to be sought. C++ brings an application into the form
/// that the solver relies on, and then the rules of solver/rewriter/rules simplify it.
class Normaliser {
 public:
  /// A longer operand list is not merged into its parent's. Merging would be quadratic along a
  /// chain, and exponential where operands are shared.
  static constexpr size_t kMaxFlattened = 64;

  /// A `distinct` of more operands stays whole, and is not split into its pairs.
  static constexpr size_t kMaxPairwise = 32;

  explicit Normaliser(TermStore& terms, NormaliserOptions options = {});
  void trace_with(Tracer tracer) { options_.tracer = std::move(tracer); }

  TermStore& terms() const { return terms_; }

  /// The normal form of `head` applied to `arguments`.
  TermId make(Operator head, Terms arguments);
  TermId make(Operator head, std::initializer_list<TermId> arguments) {
    return make(head, Terms(arguments));
  }
  TermId negation(TermId condition) { return make(Op::Not, {condition}); }
  TermId boolean(bool truth) const { return terms_.constant(truth); }
  TermId number(Sort sort, const Rational& value) const {
    return terms_.constant(Value::of_number(sort, value));
  }

  TermId element(Element which, Sort sort) const { return terms_.element(which, sort); }
  bool is(TermId term, Element which) const;
  bool is_number(TermId term, const Rational& value) const {
    return terms_.is_constant(term) && terms_.value(term).number() == value;
  }

  /// The order of commutative operands: constants first, and the same in every store.
  bool precedes(TermId a, TermId b) const {
    const bool constant = terms_.is_constant(a);
    if (constant != terms_.is_constant(b)) return constant;
    return std::pair(terms_.hash(a), a) < std::pair(terms_.hash(b), b);
  }
  void sort(TermList& operands) const;

  /// Appends `term` to `operands`, or its own operands if it is an `op` too.
  void flatten(Op op, TermId term, TermList& operands) const;

 private:
  TermId normal_form_of(Operator head, Terms arguments);
  TermId apply_rules(TermId term);
  std::optional<TermId> fold_constants(Operator head, Terms arguments) const;

  TermStore& terms_;
  NormaliserOptions options_;
  const class RuleSet* rules_;
  TermMap<TermId> rewritten_;  // By the rules.
};

/// The normal forms of each theory. Constants are folded already, and an operator that is not
/// associative has its usual number of arguments, but for a long `distinct`.
namespace normal_form {

TermId core(Normaliser& normaliser, Op op, Terms arguments);
TermId arith(Normaliser& normaliser, Operator head, Terms arguments);
TermId bit_vectors(Normaliser& normaliser, Operator head, Terms arguments);
TermId select(Normaliser& normaliser, TermId array, TermId index);
TermId strings(Normaliser& normaliser, Op op, Terms arguments);

/// `left` = `right` or `left` <= `right`, on Ints or Reals.
TermId comparison(Normaliser& normaliser, Op op, TermId left, TermId right);

/// The two terms of an equality in normal form. On numbers, x = y has become x - y = 0.
std::pair<TermId, TermId> sides_of(const Normaliser& normaliser, TermId equality);

/// Any associative operator but sums and products, by its row in the operator table.
TermId associative(Normaliser& normaliser, Op op, Terms arguments);

}  // namespace normal_form
}  // namespace rulesmith
