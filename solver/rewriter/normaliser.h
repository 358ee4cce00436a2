#pragma once

#include <initializer_list>
#include <optional>
#include <utility>

#include "solver/rewriter/application_cache.h"
#include "solver/rewriter/rewrites.h"
#include "solver/rewriter/trace/step_reporter.h"
#include "solver/term/term_map.h"

namespace rulesmith {

struct NormaliserOptions {
  /// Whether to apply the built-in pattern rules. A solver that checks rules must not hold any.
  bool pattern_rules = true;
  StepListeners listeners{};
};

/// Builds terms in the normal form of `std`.
///
/// It is given arguments that are in normal form already, so one pass from the leaves up rewrites a
/// term, and no fixed point has to be sought. A step in C++, from std/, first brings an application
/// into the form that the solver relies on. Then the pattern rules of rules/std simplify it.
class Normaliser {
 public:
  /// A longer list of operands is not merged into its parent's. Merging would take quadratic time
  /// along a chain, and exponential time where operands are shared.
  static constexpr size_t kMaxFlattened = 64;

  /// A `distinct` of more operands stays whole, and is not split into its pairs.
  static constexpr size_t kMaxPairwise = 32;

  explicit Normaliser(TermStore& terms, NormaliserOptions options = {});

  TermStore& terms() const { return terms_; }
  StepReporter& reporter() { return reporter_; }
  bool has_pattern_rules() const { return has_pattern_rules_; }

  /// The normal form of `head` applied to `arguments`, which are in normal form.
  TermId make(Operator head, Terms arguments);
  TermId make(Operator head, std::initializer_list<TermId> arguments) {
    return make(head, Terms(arguments));
  }
  /// The normal form of the definition that solver/term/derived.cpp has for this application.
  TermId make_definition(Operator head, Terms arguments);
  /// If `head` calls a defined function, its body on `arguments`, which is not yet in normal form.
  /// Otherwise kNoTerm.
  TermId unfold(Operator head, Terms arguments);

  TermId negation(TermId condition) { return make(Op::Not, {condition}); }
  TermId boolean(bool truth) const { return terms_.constant(truth); }
  TermId number(Sort sort, const Rational& value) const {
    return terms_.constant(Value::of_number(sort, value));
  }

  /// Whether `term` is the neutral or absorbing element `which`, whose sort it must have.
  bool is(TermId term, Element which) const;
  bool is_number(TermId term, const Rational& value) const {
    return terms_.is_constant(term) && terms_.value(term).number() == value;
  }

  /// The order of commutative operands. Constants come first, and it is the same in every store.
  bool precedes(TermId a, TermId b) const {
    const bool is_constant = terms_.is_constant(a);
    if (is_constant != terms_.is_constant(b)) return is_constant;
    return std::pair(terms_.hash(a), a) < std::pair(terms_.hash(b), b);
  }
  void sort(TermList& operands) const;

  /// Appends `term` to `operands`, or its own operands if it is an application of `op`.
  void flatten(Op op, TermId term, TermList& operands) const;

  /// The two terms that an equality in normal form equates. On numbers, x = y has become x - y = 0.
  std::pair<TermId, TermId> sides_of(TermId equality) const;

 private:
  TermId normalise_root(Operator head, Terms arguments);
  std::optional<Rewritten> find_step(Operator head, Terms arguments);
  std::optional<Rewritten> fold_constants(Operator head, Terms arguments) const;
  TermId apply_rules(TermId term);

  TermStore& terms_;
  StepReporter reporter_;
  bool has_pattern_rules_;
  ApplicationCache recent_results_;
  TermMap<TermId> results_of_rules_;
};

}  // namespace rulesmith
