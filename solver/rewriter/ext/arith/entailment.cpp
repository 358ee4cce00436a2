#include "solver/rewriter/ext/arith/entailment.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/rewriter/ext/arith/inequalities.h"
#include "solver/rewriter/ext/connectives.h"
#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/linear_form.h"

// Implements Entailment, and the steps of `ext` that decide an atom with it.

namespace rulesmith::ext {
namespace {

/// Whether `formula` may say something of integers or of lengths.
bool may_bound_integers(const TermStore& terms, TermId formula) {
  const TermId inner = without_negation(terms, formula);
  if (is_connective(terms, inner)) return true;
  if (terms.arguments(inner).empty()) return false;
  const Sort sort = terms.sort(terms.argument(inner, 0));
  return sort == Sort::integer() || sort == Sort::string();
}

/// `number`, if it is small enough for an Inequality.
std::optional<int64_t> as_small_number(const Rational& number) {
  return number.abs() < Inequality::kLargest ? number.numerator().to_int64() : std::nullopt;
}

/// What an atom on strings says of their lengths if it has the value `truth`, or kNoTerm.
TermId fact_about_lengths(ExtRewriter& ext, TermId atom, bool truth) {
  const Terms sides = ext.terms.arguments(atom);
  const Op op = ext.terms.op(atom);
  const bool is_containment =
      op == Op::StrContains || op == Op::StrPrefixOf || op == Op::StrSuffixOf;
  const bool is_equality = op == Op::Equal && ext.terms.sort(sides[0]) == Sort::string();
  if (!is_containment && !is_equality) return kNoTerm;

  const TermId part = ext.make(Op::StrLen, {sides[op == Op::StrContains ? 1 : 0]});
  const TermId whole = ext.make(Op::StrLen, {sides[op == Op::StrContains ? 0 : 1]});
  if (truth) return ext.make(is_containment ? Op::Le : Op::Equal, {part, whole});
  // Every string contains the empty one, and two empty strings are equal.
  const TermId positive = is_containment ? part : ext.make(Op::Add, {part, whole});
  return ext.make(Op::Gt, {positive, ext.integer(0)});
}

}  // namespace

/// One attempt to refute a formula, by backtracking over its disjunctions.
class Entailment::Refutation {
 public:
  explicit Refutation(Entailment& owner) : owner_(owner), ext_(owner.ext_) {}

  /// Whether what has been assumed contradicts `formula` having the value `truth`.
  bool refutes(TermId formula, bool truth) {
    const size_t row_count = rows_.size();
    const size_t unknown_count = unknowns_.size();
    const size_t disjunction_count = disjunctions_.size();
    const size_t next_disjunction = next_disjunction_;

    assume(formula, truth);
    const bool has_new_rows = rows_.size() > row_count;
    const bool is_refuted = (has_new_rows && are_contradictory(rows_)) || refutes_all_cases();

    rows_.resize(row_count);
    unknowns_.resize(unknown_count);
    disjunctions_.resize(disjunction_count);
    next_disjunction_ = next_disjunction;
    return is_refuted;
  }

 private:
  /// A true `or`, a false `and`, or a false equality of integers.
  struct Disjunction {
    TermId formula = kNoTerm;
    bool truth = false;
  };

  /// Splits on the next disjunction.
  bool refutes_all_cases() {
    if (next_disjunction_ == disjunctions_.size() || work_left_ <= 0) return false;
    const Disjunction split = disjunctions_[next_disjunction_];
    ++next_disjunction_;

    const Terms operands = ext_.terms.arguments(split.formula);
    if (ext_.terms.op(split.formula) == Op::Equal) {
      return refutes(ext_.make(Op::Le, operands), false) &&
             refutes(ext_.make(Op::Ge, operands), false);
    }
    const auto is_refuted = [&](TermId operand) { return refutes(operand, split.truth); };
    return std::ranges::all_of(operands, is_refuted);
  }

  /// Adds the inequalities of `formula`, and keeps its disjunctions for later.
  void assume(TermId formula, bool truth) {
    --work_left_;
    if (work_left_ < 0) return;

    const Op op = ext_.terms.op(formula);
    const Terms operands = ext_.terms.arguments(formula);
    const bool on_integers = !operands.empty() && ext_.terms.sort(operands[0]) == Sort::integer();
    if (op == Op::Constant) {
      if (ext_.terms.value(formula).boolean() != truth) rows_.push_back({.constant = -1});
    } else if (op == Op::Not) {
      assume(operands[0], !truth);
    } else if (op == (truth ? Op::And : Op::Or)) {
      for (const TermId operand : operands) assume(operand, truth);
    } else if (op == Op::And || op == Op::Or || (op == Op::Equal && on_integers && !truth)) {
      disjunctions_.push_back({formula, truth});
    } else if (on_integers && op == Op::Equal) {
      add_row(formula, /*sign=*/-1, /*offset=*/0);
      add_row(formula, /*sign=*/1, /*offset=*/0);
    } else if (on_integers && op == Op::Le) {
      add_row(formula, truth ? -1 : 1, truth ? 0 : -1);
    } else {
      const TermId lengths = owner_.lengths_implied_by(formula, truth);
      if (lengths != kNoTerm) assume(lengths, true);
    }
  }

  /// Assumes `sign` * (left - right) + `offset` >= 0, and the facts about its new unknowns.
  void add_row(TermId comparison, int64_t sign, int64_t offset) {
    const size_t first_new = unknowns_.size();
    if (std::optional<Inequality> row = to_row(owner_.difference_in(comparison), sign)) {
      row->constant += offset;
      rows_.push_back(*row);
    }
    const size_t end_of_new = unknowns_.size();
    for (size_t i = first_new; i < end_of_new; ++i) assume(owner_.fact_about(unknowns_[i]), true);
  }

  /// `sign` * `difference` >= 0, unless a number is too large or there are too many unknowns. Adds
  /// the unknowns.
  std::optional<Inequality> to_row(const Difference& difference, int64_t sign) {
    Inequality row{.constant = sign * difference.constant};
    for (const auto [unknown, coefficient] : difference.summands) {
      const auto place =
          static_cast<size_t>(std::ranges::find(unknowns_, unknown) - unknowns_.begin());
      if (place == Inequality::kUnknowns) return std::nullopt;
      if (place == unknowns_.size()) unknowns_.push_back(unknown);
      row.coefficients[place] += sign * coefficient;
    }
    return difference.is_complete ? std::optional(row) : std::nullopt;
  }

  Entailment& owner_;
  ExtRewriter& ext_;
  absl::InlinedVector<Inequality, 32> rows_;
  TermList unknowns_;  // The term for each coefficient of a row.
  absl::InlinedVector<Disjunction, 8> disjunctions_;
  size_t next_disjunction_ = 0;  // The earlier ones have been split on.
  int work_left_ = 400;          // How many more subformulas may be assumed.
};

bool Entailment::refutes(TermId formula) {
  assert(ext_.terms.sort(formula) == Sort::boolean());
  if (!is_refuted_.contains(formula)) {
    is_refuted_.emplace(formula, Refutation(*this).refutes(formula, true));
  }
  return is_refuted_.at(formula);
}

bool Entailment::excludes(TermId a, TermId b) {
  return may_bound_integers(ext_.terms, a) && may_bound_integers(ext_.terms, b) &&
         refutes(ext_.terms.make(Op::And, {a, b}));
}

TermId Entailment::fact_about(TermId term) {
  if (!facts_.contains(term)) facts_.emplace(term, integer_fact(ext_, term));
  return facts_.at(term);
}

TermId Entailment::lengths_implied_by(TermId atom, bool truth) {
  TermMap<TermId>& known = implied_lengths_[truth ? 1 : 0];
  if (!known.contains(atom)) known.emplace(atom, fact_about_lengths(ext_, atom, truth));
  return known.at(atom);
}

const Entailment::Difference& Entailment::difference_in(TermId comparison) {
  if (const Difference* known = differences_.find(comparison)) return *known;
  LinearForm form(ext_.normaliser, Sort::integer());
  form.add(ext_.terms.argument(comparison, 0), 1);
  form.add(ext_.terms.argument(comparison, 1), -1);

  const std::optional<int64_t> constant = as_small_number(form.constant());
  Difference difference{.constant = constant.value_or(0), .is_complete = constant.has_value()};
  for (const LinearForm::Summand& summand : form.summands()) {
    const std::optional<int64_t> coefficient = as_small_number(summand.coefficient);
    if (!coefficient) difference.is_complete = false;
    if (!difference.is_complete) break;
    difference.summands.push_back({summand.atom, coefficient.value()});
  }
  differences_.emplace(comparison, std::move(difference));
  return differences_.at(comparison);
}

std::optional<Rewritten> entailed_atom(ExtRewriter& ext, TermId term) {
  if (!is_atom(ext.terms, term) || !may_bound_integers(ext.terms, term)) return std::nullopt;
  Entailment& entailment = ext.entailment();

  // match:  an atom that contradicts the facts about its terms, as in (= (str.len x) -1)
  // result: false
  if (entailment.refutes(term)) return Rewritten{Rewrite::EntailedFalse, ext.boolean(false)};

  // match:  an atom that follows from the facts about its terms, as in (<= (mod n 3) 2)
  // result: true
  if (entailment.proves(term)) return Rewritten{Rewrite::EntailedTrue, ext.boolean(true)};
  if (ext.terms.op(term) != Op::Le) return std::nullopt;

  // match:  (<= n c), where n >= c
  // result: (= n c)
  const Terms sides = ext.terms.arguments(term);
  if (entailment.proves(ext.make(Op::Ge, sides))) {
    return Rewritten{Rewrite::BoundAsEquality, ext.equal(sides[0], sides[1])};
  }

  // match:  (<= n c), where n <= c + 1
  // result: (not (= n (+ c 1)))
  const TermId above = ext.make(Op::Add, {sides[1], ext.integer(1)});
  if (entailment.proves(ext.make(Op::Le, {sides[0], above}))) {
    return Rewritten{Rewrite::BoundAsDisequality, ext.negation(ext.equal(sides[0], above))};
  }
  return std::nullopt;
}

}  // namespace rulesmith::ext
