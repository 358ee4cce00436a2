#include "solver/theory/strings/normal_forms.h"

#include <algorithm>

#include "solver/rewriter/ext/words.h"

namespace rulesmith {

namespace {

/// For constants u and v, x u = v x holds just if v = p q, u = q p and x is in (p q)* p.
TermId solve_loop(ext::Extender& x, TermId a, TermId b) {
  TermStore& terms = x.terms;
  if (terms.op(a) != Op::StrConcat || terms.op(b) != Op::StrConcat) return kNoTerm;
  if (terms.is_constant(terms.argument(a, 0))) std::swap(a, b);
  const Terms left = terms.arguments(a);
  const Terms right = terms.arguments(b);
  if (!terms.is_constant(left.back()) || !terms.is_constant(right.front()) ||
      !std::ranges::equal(left.first(left.size() - 1), right.subspan(1)))
    return kNoTerm;
  const TermId unknown = x.join(Op::StrConcat, Sort::string(), right.subspan(1));
  const String& v = terms.value(right.front()).string();
  const TermId repeats = x.make(Op::ReStar, {x.make(Op::StrToRe, {right.front()})});
  TermList cases;
  for (size_t cut = 0; cut < v.size(); ++cut) {
    if (v.substr(cut) + v.substr(0, cut) != terms.value(left.back()).string()) continue;
    const TermId last = x.make(Op::StrToRe, {terms.constant(v.substr(0, cut))});
    cases.push_back(x.make(Op::StrInRe, {unknown, x.make(Op::ReConcat, {repeats, last})}));
  }
  return x.join(Op::Or, Sort::boolean(), cases);
}

}  // namespace

void WordForms::reset(Terms strings) {
  classes_.clear();
  numbers_.clear();
  for (const TermId text : strings) {
    const auto [found, is_new] = numbers_.try_emplace(class_of(text), classes_.size());
    if (is_new) classes_.push_back({text});
    Class& own = classes_[found->second];
    if (base_.terms.is_constant(text)) own.words.insert(own.words.begin(), text);
    if (base_.terms.op(text) == Op::StrConcat) own.words.push_back(text);
    if (is_new) continue;
    const Expression ours = ext::length(base_.x, text);
    const Expression theirs = ext::length(base_.x, own.first);
    if (base_.number(ours) == base_.number(theirs)) continue;
    Reason reason;
    explain(text, own.first, reason);
    base_.learn(Inference::Unification, reason, ours.is(theirs));
  }
}

TermId WordForms::of(TermId text, Reason& reason) {
  constexpr int kDeepest = 32;
  constexpr size_t kMostParts = 64;
  Class& own = classes_[numbers_.at(class_of(text))];
  if (own.form == kNoTerm) {
    // A class that is part of itself meets this first.
    own.form = own.origin = own.first;
    if (!own.words.empty() && depth_ < kDeepest) {
      Reason inner;
      ++depth_;
      const TermId form = expand(own.words.front(), inner);
      --depth_;
      if (base_.terms.arguments(form).size() <= kMostParts) {
        own.form = form;
        own.origin = own.words.front();
        std::ranges::sort(inner.literals);
        std::ranges::unique_copy(inner.literals, std::back_inserter(own.premises));
      }
    }
  }
  explain(text, own.origin, reason);
  reason.literals.insert(reason.literals.end(), own.premises.begin(), own.premises.end());
  return own.form;
}

TermId WordForms::expand(TermId word, Reason& reason) {
  if (base_.terms.is_constant(word)) return word;
  TermList parts = base_.x.operands(Op::StrConcat, word);
  for (TermId& part : parts) part = of(part, reason);
  return base_.x.make(Op::StrConcat, parts);
}

std::vector<std::pair<TermId, TermId>> WordForms::equations() const {
  std::vector<std::pair<TermId, TermId>> found;
  for (const Class& own : classes_) {
    for (size_t i = 1; i < own.words.size(); ++i) found.emplace_back(own.words[0], own.words[i]);
  }
  return found;
}

void WordForms::unify(TermId a, TermId b, bool may_split) {
  constexpr uint32_t kMostSplits = 6;
  ext::Extender& x = base_.x;
  Reason reason;
  explain(a, b, reason);
  ext::Word left(x, expand(a, reason));
  ext::Word right(x, expand(b, reason));
  const bool clashes = left.cancel(right, true) || left.cancel(right, false);
  if (clashes || x.holds(x.negation(x.equal(left.to_term(), right.to_term()))))
    return base_.learn(Inference::Unification, reason, x.boolean(false));
  if (left.parts.empty() || right.parts.empty()) return;
  if (const TermId solved = solve_loop(x, left.to_term(), right.to_term()); solved != kNoTerm)
    return base_.learn(Inference::Unification, reason, solved);
  TermId longer = left.parts[0];
  TermId shorter = right.parts[0];
  const Rational excess = base_.number(ext::length(x, longer) - ext::length(x, shorter));
  if (excess < 0) std::swap(longer, shorter);
  const Expression size = ext::length(x, shorter);
  if (excess.is_zero())
    return base_.learn(Inference::Unification, reason,
                       size.is(ext::length(x, longer)).implies(base_(x.equal(longer, shorter))));
  // An equation with a variable on both sides could be split for ever.
  if (!may_split || left.is_character(longer) ||
      x.measure(longer).height + x.measure(shorter).height > kMostSplits)
    return;
  const TermId rest = x.make(Op::StrSubstr, {longer, size, ext::length(x, longer)});
  base_.learn(Inference::Unification, reason,
              (size < ext::length(x, longer))
                  .implies(base_(x.equal(longer, x.make(Op::StrConcat, {shorter, rest})))));
}

void WordForms::separate(TermId equality) {
  Reason reason;
  const TermId left = of(base_.terms.argument(equality, 0), reason);
  if (left == of(base_.terms.argument(equality, 1), reason))
    base_.learn(Inference::Unification, reason, equality);
}

}  // namespace rulesmith
