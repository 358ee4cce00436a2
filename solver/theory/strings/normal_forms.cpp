#include "solver/theory/strings/normal_forms.h"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <utility>
#include <vector>

#include "solver/rewriter/ext/strings/words.h"

namespace rulesmith {

namespace {

/// If a = b has the shape x u = v x for constants u and v, returns an equivalent formula on x
/// alone. Otherwise returns kNoTerm. The equation holds exactly if v = p q, u = q p and x is in (p
/// q)* p, for some p and q.
TermId solve_loop(ext::ExtRewriter& builder, TermId a, TermId b) {
  TermStore& terms = builder.terms;
  if (terms.op(a) != Op::StrConcat || terms.op(b) != Op::StrConcat) return kNoTerm;
  if (terms.is_constant(terms.argument(a, 0))) std::swap(a, b);
  const Terms left = terms.arguments(a);
  const Terms right = terms.arguments(b);
  const bool is_loop = terms.is_constant(left.back()) && terms.is_constant(right.front()) &&
                       std::ranges::equal(left.first(left.size() - 1), right.subspan(1));
  if (!is_loop) return kNoTerm;

  const TermId unknown = builder.join(Op::StrConcat, Sort::string(), right.subspan(1));
  const String& v = terms.value(right.front()).string();
  const TermId repeats = builder.make(Op::ReStar, {builder.make(Op::StrToRe, {right.front()})});
  TermList cases;
  for (size_t cut = 0; cut < v.size(); ++cut) {
    if (v.substr(cut) + v.substr(0, cut) != terms.value(left.back()).string()) continue;
    const TermId last = builder.make(Op::StrToRe, {terms.constant(v.substr(0, cut))});
    cases.push_back(
        builder.make(Op::StrInRe, {unknown, builder.make(Op::ReConcat, {repeats, last})}));
  }
  return builder.join(Op::Or, Sort::boolean(), cases);
}

}  // namespace

void StringNormalForms::reset(Terms strings) {
  classes_.clear();
  numbers_.clear();
  for (const TermId text : strings) {
    const auto [found, is_new] = numbers_.try_emplace(class_of(text), classes_.size());
    if (is_new) classes_.push_back({text});
    Class& string_class = classes_[found->second];
    if (base_.terms.is_constant(text)) string_class.words.insert(string_class.words.begin(), text);
    if (base_.terms.op(text) == Op::StrConcat) string_class.words.push_back(text);
    if (is_new) continue;
    const Expression text_length = ext::length(base_.builder, text);
    const Expression class_length = ext::length(base_.builder, string_class.first);
    if (base_.number(text_length) == base_.number(class_length)) continue;
    Reason reason;
    explain(text, string_class.first, reason);
    base_.learn(Inference::Unification, reason, text_length.is(class_length));
  }
}

TermId StringNormalForms::normal_form(TermId text, Reason& reason) {
  constexpr int kDeepest = 32;
  constexpr size_t kMostParts = 64;
  Class& string_class = classes_[numbers_.at(class_of(text))];
  if (string_class.form == kNoTerm) {
    // The class gets a trivial form first. That ends the recursion if it is a part of itself, and
    // is kept if the expansion is too deep or too long.
    string_class.origin = string_class.first;
    string_class.form = string_class.first;
    if (!string_class.words.empty() && depth_ < kDeepest) {
      Reason inner;
      ++depth_;
      const TermId form = expand(string_class.words.front(), inner);
      --depth_;
      if (base_.terms.arguments(form).size() <= kMostParts) {
        string_class.form = form;
        string_class.origin = string_class.words.front();
        std::ranges::sort(inner.literals);
        std::ranges::unique_copy(inner.literals, std::back_inserter(string_class.premises));
      }
    }
  }
  explain(text, string_class.origin, reason);
  reason.literals.insert(reason.literals.end(), string_class.premises.begin(),
                         string_class.premises.end());
  return string_class.form;
}

/// `word`, a constant or a concatenation, with each part replaced by its normal form.
TermId StringNormalForms::expand(TermId word, Reason& reason) {
  if (base_.terms.is_constant(word)) return word;
  TermList parts = base_.builder.operands(Op::StrConcat, word);
  for (TermId& part : parts) part = normal_form(part, reason);
  return base_.builder.make(Op::StrConcat, parts);
}

std::vector<std::pair<TermId, TermId>> StringNormalForms::equations() const {
  std::vector<std::pair<TermId, TermId>> found;
  for (const Class& string_class : classes_) {
    for (size_t i = 1; i < string_class.words.size(); ++i)
      found.emplace_back(string_class.words[0], string_class.words[i]);
  }
  return found;
}

void StringNormalForms::unify(TermId a, TermId b, bool may_split) {
  constexpr uint32_t kMostSplits = 6;
  ext::ExtRewriter& builder = base_.builder;
  Reason reason;
  explain(a, b, reason);
  ext::Word left(builder, expand(a, reason));
  ext::Word right(builder, expand(b, reason));
  left.cancel(right, ext::End::Front);
  left.cancel(right, ext::End::Back);
  const bool clashes =
      left.clashes_with(right, ext::End::Front) || left.clashes_with(right, ext::End::Back);
  if (clashes || builder.holds(builder.negation(builder.equal(left.to_term(), right.to_term())))) {
    base_.learn(Inference::Unification, reason, builder.boolean(false));
    return;
  }
  if (left.parts.empty() || right.parts.empty()) return;
  const TermId solved = solve_loop(builder, left.to_term(), right.to_term());
  if (solved != kNoTerm) {
    base_.learn(Inference::Unification, reason, solved);
    return;
  }

  // The first parts are equal if their lengths are. Otherwise the shorter is a prefix of the
  // longer.
  TermId longer = left.parts[0];
  TermId shorter = right.parts[0];
  const Rational excess =
      base_.number(ext::length(builder, longer) - ext::length(builder, shorter));
  if (excess < 0) std::swap(longer, shorter);
  const Expression size = ext::length(builder, shorter);
  if (excess.is_zero()) {
    base_.learn(
        Inference::Unification, reason,
        size.is(ext::length(builder, longer)).implies(base_(builder.equal(longer, shorter))));
    return;
  }

  // An equation with one variable on both sides could be split for ever. Each split makes a higher
  // term, so a limit on the heights limits the splits.
  if (!may_split || left.is_character(longer)) return;
  if (builder.measure(longer).height + builder.measure(shorter).height > kMostSplits) return;
  const TermId rest = builder.make(Op::StrSubstr, {longer, size, ext::length(builder, longer)});
  base_.learn(
      Inference::Unification, reason,
      (size < ext::length(builder, longer))
          .implies(base_(builder.equal(longer, builder.make(Op::StrConcat, {shorter, rest})))));
}

void StringNormalForms::learn_if_forms_equal(TermId equality) {
  Reason reason;
  const TermId left = normal_form(base_.terms.argument(equality, 0), reason);
  const TermId right = normal_form(base_.terms.argument(equality, 1), reason);
  if (left == right) base_.learn(Inference::Unification, reason, equality);
}

}  // namespace rulesmith
