#include "solver/rewriter/ext/entailment.h"

#include <algorithm>

#include "solver/rewriter/ext/connectives.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/inequalities.h"
#include "solver/rewriter/linear_form.h"

namespace rulesmith::ext {
namespace {

bool speaks_of_lengths(const TermStore& terms, TermId formula) {
  const TermId atom = atom_of(terms, formula).first;
  if (is_connective(terms, atom)) return true;
  if (terms.arguments(atom).empty()) return false;
  const Sort sort = terms.sort(terms.argument(atom, 0));
  return sort == Sort::integer() || sort == Sort::string();
}

}  // namespace

class Entailment::Search {
 public:
  explicit Search(Entailment& owner) : owner_(owner), x_(owner.x_) {}

  /// Whether what has been assumed contradicts `formula` having the value `truth`.
  bool refutes(TermId formula, bool truth) {
    const auto before = std::tuple(rows_.size(), unknowns_.size(), choices_.size(), next_choice_);
    assume(formula, truth);
    const bool refuted =
        (rows_.size() > std::get<0>(before) && are_contradictory(rows_)) || refutes_next_choice();
    rows_.resize(std::get<0>(before));
    unknowns_.resize(std::get<1>(before));
    choices_.resize(std::get<2>(before));
    next_choice_ = std::get<3>(before);
    return refuted;
  }

 private:
  /// A disjunction, or a disequality.
  struct Choice {
    TermId formula = kNoTerm;
    bool truth = false;
  };

  bool refutes_next_choice() {
    if (next_choice_ == choices_.size() || steps_left_ <= 0) return false;
    const Choice choice = choices_[next_choice_];
    ++next_choice_;
    const Terms parts = x_.terms.arguments(choice.formula);
    if (x_.terms.op(choice.formula) == Op::Equal)
      return refutes(x_.make(Op::Le, parts), false) && refutes(x_.make(Op::Ge, parts), false);
    return std::ranges::all_of(parts, [&](TermId part) { return refutes(part, choice.truth); });
  }

  /// Whatever it does not understand, or has no steps left for, it leaves out.
  void assume(TermId formula, bool truth) {
    --steps_left_;
    if (steps_left_ < 0) return;
    const Op op = x_.terms.op(formula);
    const Terms parts = x_.terms.arguments(formula);
    const bool on_integers = !parts.empty() && x_.terms.sort(parts[0]) == Sort::integer();
    if (op == Op::Constant) {
      if (x_.terms.value(formula).boolean() != truth) rows_.push_back({.constant = -1});
    } else if (op == Op::Not) {
      assume(parts[0], !truth);
    } else if (op == (truth ? Op::And : Op::Or)) {
      for (const TermId part : parts) assume(part, truth);
    } else if (op == Op::And || op == Op::Or || (op == Op::Equal && on_integers && !truth)) {
      choices_.push_back({formula, truth});
    } else if (on_integers && (op == Op::Le || op == Op::Equal)) {
      add_row(parts, truth ? -1 : 1, truth ? 0 : -1);
      if (op == Op::Equal) add_row(parts, 1, 0);
    } else if (const TermId lengths = owner_.lengths_in(formula, truth); lengths != kNoTerm) {
      assume(lengths, true);
    }
  }

  /// `sign` * (left - right) + `offset` >= 0.
  void add_row(Terms sides, int64_t sign, int64_t offset) {
    const auto small = [](const Rational& number) {
      return number.abs() < Inequality::kLargest ? number.numerator().to_int64() : std::nullopt;
    };
    LinearForm form(x_.normaliser, Sort::integer());
    form.add(sides[0], sign);
    form.add(sides[1], -sign);
    const std::optional<int64_t> constant = small(form.constant());
    if (!constant) return;
    Inequality row{.constant = *constant + offset};
    const size_t known = unknowns_.size();
    bool fits = true;
    for (const LinearForm::Summand& summand : form.summands()) {
      const auto place =
          static_cast<size_t>(std::ranges::find(unknowns_, summand.atom) - unknowns_.begin());
      const std::optional<int64_t> coefficient = small(summand.coefficient);
      fits = fits && coefficient && place < Inequality::kUnknowns;
      if (!fits) break;
      if (place == unknowns_.size()) unknowns_.push_back(summand.atom);
      row.coefficients[place] += coefficient.value_or(0);
    }
    if (fits) rows_.push_back(row);
    for (size_t i = known, end = unknowns_.size(); i < end; ++i)
      assume(owner_.fact_about(unknowns_[i]), true);
  }

  Entailment& owner_;
  Extender& x_;
  std::vector<Inequality> rows_;
  TermList unknowns_;
  absl::InlinedVector<Choice, 8> choices_;
  size_t next_choice_ = 0;
  int steps_left_ = 400;
};

bool Entailment::refutes(TermId formula) {
  if (!refuted_.contains(formula)) refuted_.emplace(formula, Search(*this).refutes(formula, true));
  return refuted_.at(formula);
}

bool Entailment::excludes(TermId a, TermId b) {
  return speaks_of_lengths(x_.terms, a) && speaks_of_lengths(x_.terms, b) &&
         refutes(x_.terms.make(Op::And, {a, b}));
}

TermId Entailment::fact_about(TermId term) {
  if (!facts_.contains(term)) facts_.emplace(term, integer_fact(x_, term));
  return facts_.at(term);
}

TermId Entailment::lengths_in(TermId atom, bool truth) {
  const Terms sides = x_.terms.arguments(atom);
  const Op op = x_.terms.op(atom);
  const bool contains = op == Op::StrContains || op == Op::StrPrefixOf || op == Op::StrSuffixOf;
  if (!contains && (op != Op::Equal || x_.terms.sort(sides[0]) != Sort::string())) return kNoTerm;
  const TermId part = x_.make(Op::StrLen, {sides[op == Op::StrContains ? 1 : 0]});
  const TermId whole = x_.make(Op::StrLen, {sides[op == Op::StrContains ? 0 : 1]});
  if (truth) return x_.make(contains ? Op::Le : Op::Equal, {part, whole});
  return x_.make(Op::Gt, {contains ? part : x_.make(Op::Add, {part, whole}), x_.integer(0)});
}

/// A bound that leaves a term one value becomes an equality.
TermId entailed_atom(Extender& x, TermId term) {
  if (x.terms.sort(term) != Sort::boolean() || is_connective(x.terms, term) ||
      !speaks_of_lengths(x.terms, term))
    return term;
  Entailment& entailment = x.entailment();
  if (entailment.refutes(term)) return x.boolean(false);
  if (entailment.proves(term)) return x.boolean(true);
  if (x.terms.op(term) != Op::Le) return term;
  const Terms sides = x.terms.arguments(term);
  if (entailment.proves(x.make(Op::Ge, sides))) return x.equal(sides[0], sides[1]);
  const TermId above = x.make(Op::Add, {sides[1], x.integer(1)});
  return entailment.proves(x.make(Op::Le, {sides[0], above})) ? x.negation(x.equal(sides[0], above))
                                                              : term;
}

}  // namespace rulesmith::ext
