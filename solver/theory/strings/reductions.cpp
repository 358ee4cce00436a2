#include <algorithm>
#include <cassert>
#include <cstdint>

#include "solver/rewriter/ext/strings/words.h"
#include "solver/theory/strings/strings.h"

// The part of Strings that defines the string operators by substrings and character codes.
//
// A *reduction* is the quantifier-free part of an operator's definition. What remains speaks of all
// positions, as in "there is no earlier match". That part is instantiated by *refinement*, and only
// at a position where the candidate model violates it.

namespace rulesmith {
namespace {

constexpr int64_t kDigitZero = '0';
constexpr int64_t kDigitNine = '9';

/// A term for the length of every word of the regular `expression`, if its top operator shows that
/// they all have one length. Otherwise kNoTerm.
TermId fixed_length(ext::ExtRewriter& builder, TermId expression) {
  const Op op = builder.terms.op(expression);
  if (op == Op::StrToRe) return ext::length(builder, builder.terms.argument(expression, 0));
  return op == Op::ReAllChar || op == Op::ReRange ? builder.integer(1) : kNoTerm;
}

}  // namespace

Expression Strings::witness(TermId term) {
  const auto [found, is_new] = witnesses_.try_emplace(term);
  if (is_new) found->second = terms_.variable("@position", Sort::integer());
  return base_(found->second);
}

/// The result is the text before the first match, the replacement, and the rest. `str.replace_all`
/// is applied to the rest again.
TermId Strings::reduction_of_replacement(TermId term) {
  assert(terms_.op(term) == Op::StrReplace || terms_.op(term) == Op::StrReplaceAll);
  const Terms arguments = terms_.arguments(term);
  const TermId text = arguments[0];
  const Expression place =
      base_(builder_.make(Op::StrIndexOf, {text, arguments[1], builder_.integer(0)}));
  TermId rest = slice(text, place + size(arguments[1]), size(text));
  Expression is_untouched = place < 0;
  if (terms_.op(term) == Op::StrReplaceAll) {
    rest = builder_.make(Op::StrReplaceAll, {rest, arguments[1], arguments[2]});
    is_untouched = is_untouched || size(arguments[1]).is(0);
  }
  const TermId changed =
      builder_.make(Op::StrConcat, {slice(text, builder_.integer(0), place), arguments[2], rest});
  const Expression is_same = base_(builder_.equal(term, text));
  const Expression first_match =
      is_untouched.implies(is_same) && (is_untouched || base_(builder_.equal(term, changed)));
  if (terms_.op(term) == Op::StrReplace) return first_match;

  // Unfolding reaches only a bounded number of matches, so what holds by induction is stated too.
  const Expression growth = size(arguments[2]) - size(arguments[1]);
  return first_match && (growth < 0 || size(term) >= size(text)) &&
         (growth > 0 || size(term) <= size(text)) &&
         base_(builder_.equal(arguments[1], arguments[2])).implies(is_same);
}

/// Whether `expression` matches anywhere in `text`, or with `is_anchored` at its start.
Expression Strings::has_match(TermId text, TermId expression, bool is_anchored) {
  const TermId any = terms_.element(Element::AnyWord, Sort::regex());
  const TermId pattern = is_anchored ? builder_.make(Op::ReConcat, {expression, any})
                                     : builder_.make(Op::ReConcat, {any, expression, any});
  return base_(builder_.make(Op::StrInRe, {text, pattern}));
}

/// `str.indexof_re` finds a match if there is one. That none is earlier is not stated.
TermId Strings::reduction_of_search(TermId term) {
  assert(terms_.op(term) == Op::StrIndexOfRe);
  const TermId text = terms_.argument(term, 0);
  const TermId expression = terms_.argument(term, 1);
  const Expression start = base_(terms_.argument(term, 2));
  const Expression self = base_(term);
  const Expression can_match = start >= 0 && start <= size(text) &&
                               has_match(slice(text, start, size(text)), expression, false);
  return (self >= 0).is(can_match) &&
         (self < 0 || has_match(slice(text, self, size(text)), expression, true));
}

/// `str.replace_re` replaces a match at the first place that has one. That no match there is
/// shorter is not stated.
TermId Strings::reduction_of_regex_replacement(TermId term) {
  assert(terms_.op(term) == Op::StrReplaceRe);
  const Terms arguments = terms_.arguments(term);
  const TermId text = arguments[0];
  const TermId zero = builder_.integer(0);
  const Expression place = base_(builder_.make(Op::StrIndexOfRe, {text, arguments[1], zero}));
  const Expression end = witness(term);
  const Expression is_match =
      base_(builder_.make(Op::StrInRe, {slice(text, place, end - place), arguments[1]}));
  const TermId changed = builder_.make(
      Op::StrConcat, {slice(text, zero, place), arguments[2], slice(text, end, size(text))});
  return (place >= 0 || base_(builder_.equal(term, text))) &&
         (place < 0 ||
          (end >= place && end <= size(text) && is_match && base_(builder_.equal(term, changed))));
}

/// Two strings agree up to some position, and the codes at that position decide their order. The
/// code beyond the end of a string is -1, so a prefix comes first. a < b and b < a share the
/// position.
TermId Strings::reduction_of_order(TermId term) {
  assert(terms_.op(term) == Op::StrLt);
  const TermId a = terms_.argument(term, 0);
  const TermId b = terms_.argument(term, 1);
  const Expression place = witness(terms_.make(Op::Equal, {std::min(a, b), std::max(a, b)}));
  const Expression left = code_at(builder_, a, place);
  const Expression right = code_at(builder_, b, place);
  return place >= 0 && place <= size(a) && place <= size(b) &&
         slice(a, builder_.integer(0), place).is(slice(b, builder_.integer(0), place)) &&
         (base_(builder_.equal(a, b)) || !left.is(right)) && base_(term).is(left < right);
}

/// A formula that defines `term`, except for what would need a universal quantifier over positions.
/// The formula may contain the fresh variables of `witness`.
TermId Strings::reduction_of(TermId term) {
  const Terms arguments = terms_.arguments(term);
  const Expression self = base_(term);
  const Expression a = base_(arguments.front());
  const Expression b = base_(arguments[std::min<size_t>(1, arguments.size() - 1)]);
  const TermId zero = builder_.integer(0);
  switch (terms_.op(term)) {
    case Op::StrContains:
      return self.implies(witness(term) >= 0 && slice(a, witness(term), size(b)).is(b));
    case Op::StrIndexOf:
      return (self < 0 || slice(a, self, size(b)).is(b)) &&
             (size(b) > 0 || self <= base_(arguments[2]) || self < 0);
    case Op::StrPrefixOf: return self.is(slice(b, zero, size(a)).is(a));
    case Op::StrSuffixOf: return self.is(slice(b, size(b) - size(a), size(a)).is(a));
    case Op::StrReplace:
    case Op::StrReplaceAll: return reduction_of_replacement(term);
    case Op::StrIndexOfRe: return reduction_of_search(term);
    case Op::StrReplaceRe: return reduction_of_regex_replacement(term);
    case Op::StrReplaceReAll: return has_match(a, b, false) || self.is(a);
    case Op::StrLt: return reduction_of_order(term);
    case Op::StrIsDigit: {
      const Expression code = base_(builder_.make(Op::StrToCode, {a}));
      return self.is(code >= kDigitZero && code <= kDigitNine);
    }
    case Op::StrFromCode:
      return size(term).is(0) || base_(builder_.make(Op::StrToCode, {term})).is(a);
    case Op::StrFromInt:
      return a < 0 || (base_(builder_.make(Op::StrToInt, {term})).is(a) &&
                       (size(term).is(1) || code_at(builder_, term, zero) > kDigitZero));
    case Op::StrToInt: {
      const TermId digit = builder_.make(
          Op::ReRange, {terms_.constant(String(U"0")), terms_.constant(String(U"9"))});
      return (self >= 0).is(
          base_(builder_.make(Op::StrInRe, {a, builder_.make(Op::RePlus, {digit})})));
    }
    case Op::StrUpdate: {
      const Expression written = slice(arguments[2], zero, size(a) - b);
      const TermId changed = builder_.make(
          Op::StrConcat, {slice(a, zero, b), written, slice(a, b + size(written), size(a))});
      return self.is(base_(builder_.ite(b < 0, a, changed)));
    }
    case Op::StrRev:
    case Op::StrToLower:
    case Op::StrToUpper: return size(term).is(size(a));
    // Any other operator has no reduction. The formula true claims nothing, so it is always sound.
    default: return builder_.boolean(true);
  }
}

void Strings::reduce(TermId term) {
  // The reduction of `str.replace_all` contains another `str.replace_all`, and so could unfold for
  // ever. It is left to `refine`, which unfolds it only when its value is wrong.
  if (terms_.op(term) == Op::StrReplaceAll) return;
  const bool is_new = reduced_.insert(term).second;
  if (is_new) base_.learn(Inference::Reduction, reduction_of(term));
}

/// Learns a lemma if the pattern occurs earlier than the value of `str.indexof` says, or occurs
/// although `str.contains` is false.
void Strings::refine_occurrence(TermId term) {
  assert(terms_.op(term) == Op::StrContains || terms_.op(term) == Op::StrIndexOf);
  const Terms arguments = terms_.arguments(term);
  const TermId text = arguments[0];
  const TermId pattern = arguments[1];
  const bool is_index = terms_.op(term) == Op::StrIndexOf;
  const Expression start = base_(is_index ? arguments[2] : builder_.integer(0));
  const Rational from = base_.number(start);
  if (from < 0 || from > cells_.length(text)) return;
  const size_t found = value(text).find(value(pattern), from.numerator().to_unsigned<size_t>());
  Rational claimed = -1;  // The position of the first match according to the model, or -1.
  if (is_index) {
    claimed = base_.number(term);
  } else if (base_.value(term).boolean()) {
    claimed = 0;
  }
  if (found == String::npos || (claimed >= 0 && claimed <= static_cast<int64_t>(found))) return;

  const CellAddress first{text, static_cast<int64_t>(found)};
  Reason reason;
  Expression position = base_(builder_.integer(first.index));
  if (cells_.length(pattern) == 0) return;
  if (!explain_match(pattern, text, first.index, position, reason)) {
    // Any position gives a valid lemma. A position that follows the route of the pattern's first
    // character is likelier than a number to stay relevant when the lengths change.
    Reason unused;
    position = base_(builder_.integer(first.index));
    if (cells_.group({pattern, 0}) == cells_.group(first))
      position = base_(cells_.translate_position({pattern, 0}, builder_.integer(0), first, unused));
    reason = Reason::given({position >= 0, size(pattern) > 0,
                            slice(text, position, size(pattern)).is(base_(pattern))});
  }
  const Expression self = base_(term);
  base_.learn(
      Inference::Reduction, reason,
      is_index ? (start >= 0 && start <= position).implies(self >= 0 && self <= position) : self);
}

/// `premise` must imply that `text` has only digits. Learns that of each fixed character that is
/// now no digit, wherever it came from, so that the lemma holds for all lengths.
void Strings::require_digits(TermId text, TermId premise) {
  const String characters = value(text);
  for (size_t i = 0; i < characters.size(); ++i) {
    const CellAddress place{text, static_cast<int64_t>(i)};
    const bool is_digit = characters[i] >= kDigitZero && characters[i] <= kDigitNine;
    if (is_digit || !cells_.is_fixed(place)) continue;
    Reason reason = Reason::given({premise});
    const Expression code = base_(cells_.explain(place, reason).code);
    base_.learn(Inference::Reduction, reason, code >= kDigitZero && code <= kDigitNine);
  }
}

/// Learns that `str.to_int` is -1 on a nonempty string exactly if some character is no digit.
void Strings::refine_non_digits(TermId term) {
  assert(terms_.op(term) == Op::StrToInt);
  const TermId text = terms_.argument(term, 0);
  const Expression self = base_(term);
  if (base_.number(term) >= 0) {
    require_digits(text, self >= 0);
    return;
  }
  const Expression culprit = code_at(builder_, text, witness(term));
  base_.learn(Inference::Reduction, Reason::given({self < 0, size(text) > 0}),
              culprit >= 0 && (culprit < kDigitZero || culprit > kDigitNine));
}

/// Defines `str.to_int` digit by digit, for strings of the current length.
void Strings::refine_to_int(TermId term) {
  assert(terms_.op(term) == Op::StrToInt);
  const TermId text = terms_.argument(term, 0);
  const Expression self = base_(term);
  Expression sum = base_(builder_.integer(0));
  Rational limit = 1;
  for (int64_t i = 0; i < cells_.length(text); ++i) {
    sum = sum * 10 + code_at(builder_, text, builder_.integer(i)) - kDigitZero;
    limit = limit * 10;
    base_.learn(Inference::Reduction,
                (self >= 0 && size(text) > i)
                    .implies(code_at(builder_, text, builder_.integer(i)) >= kDigitZero &&
                             code_at(builder_, text, builder_.integer(i)) <= kDigitNine));
  }
  base_.learn(Inference::Reduction, (size(text) <= cells_.length(text)).implies(self < limit));
  base_.learn(Inference::Reduction,
              (self >= 0 && size(text).is(cells_.length(text))).implies(self.is(sum)));
}

/// Learns that `term` has only digits, and that it is equal to each other `str.from_int` whose
/// number now has the same value.
void Strings::refine_from_int(TermId term) {
  assert(terms_.op(term) == Op::StrFromInt);
  require_digits(term, builder_.boolean(true));
  const TermId number = terms_.argument(term, 0);
  for (const TermId other : numerals_) {
    const TermId other_number = terms_.argument(other, 0);
    if (base_.number(number) != base_.number(other_number) || value(term) == value(other)) continue;
    base_.learn(Inference::Congruence, Reason::given({builder_.equal(number, other_number)}),
                builder_.equal(term, other));
  }
}

/// A regular expression with variables is taken apart by its top operator, if that needs no
/// universal quantifier. Otherwise the lemma covers only the current values of the arguments.
void Strings::refine_membership(TermId term) {
  if (languages_.has(term)) {
    languages_.refine(term);
    return;
  }
  const TermId text = terms_.argument(term, 0);
  const TermId expression = terms_.argument(term, 1);
  const Op op = terms_.op(expression);
  TermList parts = builder_.operands(op, expression);

  // The rewriter normally removes this case, but a solver that checks rules runs without that rule.
  if (op == Op::StrToRe) {
    base_.learn(Inference::Reduction,
                builder_.equal(term, builder_.equal(text, terms_.argument(expression, 0))));
    return;
  }
  if (op == Op::ReUnion || op == Op::ReInter) {
    for (TermId& part : parts) part = builder_.make(Op::StrInRe, {text, part});
    base_.learn(Inference::Reduction,
                builder_.equal(term, builder_.make(op == Op::ReUnion ? Op::Or : Op::And, parts)));
    return;
  }
  if (op == Op::ReConcat) {
    // The formula that `text` up to `cut` matches the first `count` parts, and `text` from `cut` on
    // matches the remaining parts.
    const auto cut_at = [&](size_t count, const Expression& cut) {
      const auto is_in = [&](TermId part, Terms pieces) {
        return base_(builder_.make(Op::StrInRe, {part, builder_.join(op, Sort::regex(), pieces)}));
      };
      return cut >= 0 && cut <= size(text) &&
             is_in(slice(text, builder_.integer(0), cut), Terms(parts).first(count)) &&
             is_in(slice(text, cut, size(text)), Terms(parts).subspan(count));
    };

    // A first or last part of fixed length determines the cut. Otherwise only a true membership can
    // be reduced, with a fresh variable for the cut.
    if (const TermId first = fixed_length(builder_, parts.front()); first != kNoTerm) {
      base_.learn(Inference::Reduction, base_(term).is(cut_at(1, base_(first))));
      return;
    }
    if (const TermId last = fixed_length(builder_, parts.back()); last != kNoTerm) {
      base_.learn(Inference::Reduction,
                  base_(term).is(cut_at(parts.size() - 1, size(text) - base_(last))));
      return;
    }
    if (base_.value(term).boolean()) {
      base_.learn(Inference::Reduction, Reason::given({term}), cut_at(1, witness(term)));
      return;
    }
  }
  base_.learn_value(term);
}

void Strings::refine(Terms wrong) {
  for (const TermId term : wrong) {
    const Op op = terms_.op(term);
    const bool is_new = reduced_.insert(term).second;
    if (is_new) base_.learn(Inference::Reduction, reduction_of(term));
    if (op == Op::StrContains || op == Op::StrIndexOf) refine_occurrence(term);
    if (op == Op::StrInRe) refine_membership(term);
    if (op == Op::StrToInt && !is_new) {
      refine_non_digits(term);
      refine_to_int(term);
    }
    if (op == Op::StrFromInt) refine_from_int(term);
    if (op == Op::StrReplaceRe || op == Op::StrReplaceReAll || op == Op::StrIndexOfRe)
      base_.learn_value(term);
  }
  refine_character_maps(wrong);
}

}  // namespace rulesmith
