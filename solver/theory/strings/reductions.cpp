// What the string operators mean, in terms of substrings and codes. A meaning that speaks of all
// positions, as "there is no earlier match" does, is said only of the position where the model
// errs.

#include <algorithm>

#include "solver/rewriter/ext/words.h"
#include "solver/theory/strings/strings.h"

namespace rulesmith {
namespace {

constexpr int64_t kZero = '0';
constexpr int64_t kNine = '9';

/// The length of every word of the expression, if they plainly have one.
TermId only_length(ext::Extender& x, TermId expression) {
  const Op op = x.terms.op(expression);
  if (op == Op::StrToRe) return ext::length(x, x.terms.argument(expression, 0));
  return op == Op::ReAllChar || op == Op::ReRange ? x.integer(1) : kNoTerm;
}

}  // namespace

Expression Strings::witness(TermId term) {
  const auto [found, is_new] = witnesses_.try_emplace(term);
  if (is_new) found->second = terms_.variable("@position", Sort::integer());
  return base_(found->second);
}

TermId Strings::meaning_of_replacement(TermId term) {
  const Terms arguments = terms_.arguments(term);
  const TermId text = arguments[0];
  const Expression place = base_(x_.make(Op::StrIndexOf, {text, arguments[1], x_.integer(0)}));
  TermId rest = slice(text, place + size(arguments[1]), size(text));
  Expression is_untouched = place < 0;
  if (terms_.op(term) == Op::StrReplaceAll) {
    rest = x_.make(Op::StrReplaceAll, {rest, arguments[1], arguments[2]});
    is_untouched = is_untouched || size(arguments[1]).is(0);
  }
  const TermId changed =
      x_.make(Op::StrConcat, {slice(text, x_.integer(0), place), arguments[2], rest});
  return is_untouched.implies(base_(x_.equal(term, text))) &&
         (is_untouched || base_(x_.equal(term, changed)));
}

/// The strings agree up to some position. The code of a character beyond the end is -1, the least.
TermId Strings::meaning_of_order(TermId term) {
  const TermId a = terms_.argument(term, 0);
  const TermId b = terms_.argument(term, 1);
  const Expression place = witness(terms_.make(Op::Equal, {std::min(a, b), std::max(a, b)}));
  const Expression left = code_at(x_, a, place);
  const Expression right = code_at(x_, b, place);
  return place >= 0 && place <= size(a) && place <= size(b) &&
         slice(a, x_.integer(0), place).is(slice(b, x_.integer(0), place)) &&
         (base_(x_.equal(a, b)) || !left.is(right)) && base_(term).is(left < right);
}

/// All of it, or the part that does not speak of all positions.
TermId Strings::meaning_of(TermId term) {
  const Terms arguments = terms_.arguments(term);
  const Expression self = base_(term);
  const Expression a = base_(arguments.front());
  const Expression b = base_(arguments[std::min<size_t>(1, arguments.size() - 1)]);
  const TermId zero = x_.integer(0);
  switch (terms_.op(term)) {
    case Op::StrContains:
      return self.implies(witness(term) >= 0 && slice(a, witness(term), size(b)).is(b));
    case Op::StrIndexOf:
      return (self < 0 || slice(a, self, size(b)).is(b)) &&
             (size(b) > 0 || self <= base_(arguments[2]) || self < 0);
    case Op::StrPrefixOf: return self.is(slice(b, zero, size(a)).is(a));
    case Op::StrSuffixOf: return self.is(slice(b, size(b) - size(a), size(a)).is(a));
    case Op::StrReplace:
    case Op::StrReplaceAll: return meaning_of_replacement(term);
    case Op::StrLt: return meaning_of_order(term);
    case Op::StrIsDigit: {
      const Expression code = base_(x_.make(Op::StrToCode, {a}));
      return self.is(code >= kZero && code <= kNine);
    }
    case Op::StrFromCode: return size(term).is(0) || base_(x_.make(Op::StrToCode, {term})).is(a);
    case Op::StrFromInt:
      return a < 0 || (base_(x_.make(Op::StrToInt, {term})).is(a) &&
                       (size(term).is(1) || code_at(x_, term, zero) > kZero));
    case Op::StrToInt: {
      const TermId digit =
          x_.make(Op::ReRange, {terms_.constant(String(U"0")), terms_.constant(String(U"9"))});
      return (self >= 0).is(base_(x_.make(Op::StrInRe, {a, x_.make(Op::RePlus, {digit})})));
    }
    case Op::StrUpdate: {
      const Expression written = slice(arguments[2], zero, size(a) - b);
      const TermId changed = x_.make(
          Op::StrConcat, {slice(a, zero, b), written, slice(a, b + size(written), size(a))});
      return self.is(base_(x_.ite(b < 0, a, changed)));
    }
    case Op::StrRev:
    case Op::StrToLower:
    case Op::StrToUpper: return size(term).is(size(a));
    default: return x_.boolean(true);
  }
}

void Strings::reduce(TermId term) {
  // Its reduction has another of its kind, so it is only ever unfolded for a wrong value.
  if (terms_.op(term) != Op::StrReplaceAll && reduced_.insert(term).second)
    base_.learn(Inference::Reduction, meaning_of(term));
}

/// The pattern occurs earlier than `str.indexof` says, or where `str.contains` says that it does
/// not.
void Strings::refine_search(TermId term) {
  const Terms arguments = terms_.arguments(term);
  const TermId text = arguments[0];
  const TermId pattern = arguments[1];
  const bool is_index = terms_.op(term) == Op::StrIndexOf;
  const Expression start = base_(is_index ? arguments[2] : x_.integer(0));
  const Rational from = base_.number(start);
  if (from < 0 || from > cells_.length(text)) return;
  const size_t found = value(text).find(value(pattern), from.numerator().to_unsigned<size_t>());
  const Rational claimed = is_index ? base_.number(term) : (base_.value(term).boolean() ? 0 : -1);
  if (found == String::npos || (claimed >= 0 && claimed <= static_cast<int64_t>(found))) return;

  const CellAddress first{text, static_cast<int64_t>(found)};
  Reason reason;
  Expression position = base_(x_.integer(first.index));
  if (cells_.length(pattern) == 0) return;
  if (!explain_match(pattern, text, first.index, position, reason)) {
    // Where the first character came from is the best guess at a position that means something.
    Reason unused;
    position = base_(x_.integer(first.index));
    if (cells_.group({pattern, 0}) == cells_.group(first))
      position = base_(cells_.carry({pattern, 0}, x_.integer(0), first, unused));
    reason = Reason::given({position >= 0, size(pattern) > 0,
                            slice(text, position, size(pattern)).is(base_(pattern))});
  }
  const Expression self = base_(term);
  base_.learn(
      Inference::Reduction, reason,
      is_index ? (start >= 0 && start <= position).implies(self >= 0 && self <= position) : self);
}

void Strings::refine_number(TermId term) {
  const TermId text = terms_.argument(term, 0);
  const Expression self = base_(term);
  Expression sum = base_(x_.integer(0));
  Rational limit = 1;
  for (int64_t i = 0; i < cells_.length(text); ++i) {
    sum = sum * 10 + code_at(x_, text, x_.integer(i)) - kZero;
    limit = limit * 10;
    base_.learn(Inference::Reduction, (self >= 0 && size(text) > i)
                                          .implies(code_at(x_, text, x_.integer(i)) >= kZero &&
                                                   code_at(x_, text, x_.integer(i)) <= kNine));
  }
  base_.learn(Inference::Reduction, (size(text) <= cells_.length(text)).implies(self < limit));
  base_.learn(Inference::Reduction,
              (self >= 0 && size(text).is(cells_.length(text))).implies(self.is(sum)));
}

void Strings::refine_by_character(TermId term) {
  const Op op = terms_.op(term);
  const TermId text = terms_.argument(term, 0);
  for (int64_t i = 0; i < cells_.length(text); ++i) {
    const Expression code = code_at(x_, text, x_.integer(i));
    const int64_t first = op == Op::StrToLower ? U'A' : U'a';
    const TermId changed =
        x_.ite(code >= first && code < first + 26, code + ('A' + 'a' - 2 * first), code);
    base_.learn(Inference::Reduction,
                op == Op::StrRev
                    ? (size(text) > i).implies(code_at(x_, term, size(text) - (i + 1)).is(code))
                    : code_at(x_, term, x_.integer(i)).is(base_(changed)));
  }
}

/// An expression with variables is taken apart, if that needs no "for all". Otherwise the
/// membership is only said of the present values.
void Strings::refine_membership(TermId term) {
  if (languages_.has(term)) return languages_.refine(term);
  const TermId text = terms_.argument(term, 0);
  const TermId expression = terms_.argument(term, 1);
  const Op op = terms_.op(expression);
  TermList parts = x_.operands(op, expression);
  // A solver that checks rules lacks the one that does this.
  if (op == Op::StrToRe)
    return base_.learn(Inference::Reduction,
                       x_.equal(term, x_.equal(text, terms_.argument(expression, 0))));
  if (op == Op::ReUnion || op == Op::ReInter) {
    for (TermId& part : parts) part = x_.make(Op::StrInRe, {text, part});
    return base_.learn(Inference::Reduction,
                       x_.equal(term, x_.make(op == Op::ReUnion ? Op::Or : Op::And, parts)));
  }
  if (op == Op::ReConcat) {
    const auto cut_at = [&](size_t count, const Expression& cut) {
      const auto is_in = [&](TermId part, Terms pieces) {
        return base_(x_.make(Op::StrInRe, {part, x_.join(op, Sort::regex(), pieces)}));
      };
      return cut >= 0 && cut <= size(text) &&
             is_in(slice(text, x_.integer(0), cut), Terms(parts).first(count)) &&
             is_in(slice(text, cut, size(text)), Terms(parts).subspan(count));
    };
    if (const TermId first = only_length(x_, parts.front()); first != kNoTerm)
      return base_.learn(Inference::Reduction, base_(term).is(cut_at(1, base_(first))));
    if (const TermId last = only_length(x_, parts.back()); last != kNoTerm)
      return base_.learn(Inference::Reduction,
                         base_(term).is(cut_at(parts.size() - 1, size(text) - base_(last))));
    if (base_.value(term).boolean())
      return base_.learn(Inference::Reduction, Reason::given({term}), cut_at(1, witness(term)));
  }
  base_.learn_value(term);
}

void Strings::refine(Terms wrong) {
  for (const TermId term : wrong) {
    const Op op = terms_.op(term);
    const bool is_new = reduced_.insert(term).second;
    if (is_new) base_.learn(Inference::Reduction, meaning_of(term));
    if (op == Op::StrContains || op == Op::StrIndexOf) refine_search(term);
    if (op == Op::StrInRe) refine_membership(term);
    if (op == Op::StrToInt && !is_new) refine_number(term);
    if (op == Op::StrRev || op == Op::StrToLower || op == Op::StrToUpper) refine_by_character(term);
    if (op == Op::StrReplaceRe || op == Op::StrReplaceReAll || op == Op::StrIndexOfRe)
      base_.learn_value(term);
  }
}

}  // namespace rulesmith
