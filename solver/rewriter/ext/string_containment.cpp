// Containment, prefixes and suffixes.

#include <algorithm>

#include "solver/rewriter/ext/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/words.h"

namespace rulesmith::ext {
namespace {

/// Whether `part` is always at one end of `whole`.
bool is_at_end(Extender& x, TermId whole, TermId part, bool at_front) {
  if (part == whole) return true;
  const Terms slice = x.terms.arguments(part);
  if (x.terms.op(part) != Op::StrSubstr || slice[0] != whole) return false;
  return at_front ? x.normaliser.is_number(slice[1], 0) : slice[2] == length(x, whole);
}

/// A pattern that is no shorter than its text must be all of it, and a text of one character has
/// only two substrings. kNoTerm otherwise.
TermId by_lengths(Extender& x, TermId whole, TermId part) {
  if (x.entailment().proves(length(x, part) >= length(x, whole))) return x.equal(whole, part);
  if (x.entailment().proves(length(x, whole) <= 1))
    return x.make(Op::Or, {is_empty(x, part), x.equal(whole, part)});
  return kNoTerm;
}

TermId containment(Extender& x, TermId term) {
  const TermId whole = x.terms.argument(term, 0);
  const TermId part = x.terms.argument(term, 1);
  if (must_contain(x, whole, part)) return x.boolean(true);
  if (cannot_contain(x, whole, part)) return x.boolean(false);
  if (const TermId decided = by_lengths(x, whole, part); decided != kNoTerm) return decided;
  Word text(x, whole);
  if (text.parts.size() < 2 || x.terms.is_constant(whole)) return term;
  if (x.entailment().proves(length(x, part) <= 1)) {
    for (TermId& each : text.parts) each = x.make(Op::StrContains, {each, part});
    return x.make(Op::Or, text.parts);
  }
  const Word pattern(x, part);
  for (const bool at_front : {true, false}) {
    while (!text.parts.empty() && text.is_character(text.end(at_front)) &&
           text.is_character(pattern.end(at_front)) && text.end(at_front) != pattern.end(at_front))
      text.drop_end(at_front);
  }
  return x.make(Op::StrContains, {text.to_term(), part});
}

TermId affix(Extender& x, TermId term) {
  const Op op = x.terms.op(term);
  const bool at_front = op == Op::StrPrefixOf;
  const TermId part = x.terms.argument(term, 0);
  const TermId whole = x.terms.argument(term, 1);
  if (is_at_end(x, whole, part, at_front)) return x.boolean(true);
  Word pattern(x, part);
  Word text(x, whole);
  const size_t count = text.parts.size();
  if (pattern.cancel(text, at_front) || cannot_contain(x, whole, part)) return x.boolean(false);
  if (text.parts.size() < count) return x.make(op, {pattern.to_term(), text.to_term()});
  if (const TermId decided = by_lengths(x, whole, part); decided != kNoTerm) return decided;
  // What lies beyond the pattern's reach does not matter.
  if (text.parts.size() > 1) {
    text.drop_end(!at_front);
    if (x.entailment().proves(length(x, part) <= length(x, text.to_term())))
      return x.make(op, {part, text.to_term()});
  }
  const std::optional<String> letters = alphabet_of(x.terms, whole);
  if (letters && letters->size() == 1) return x.make(Op::StrContains, {whole, part});
  if (!x.entailment().proves(length(x, part) <= 1)) return term;
  const TermId place = at_front ? x.integer(0) : length(x, whole) - 1;
  return x.make(Op::Or, {is_empty(x, part), x.equal(part, x.make(Op::StrAt, {whole, place}))});
}

}  // namespace

bool must_contain(Extender& x, TermId whole, TermId part) {
  const Word text(x, whole);
  const Word pattern(x, part);
  if (!std::ranges::search(text.parts, pattern.parts).empty() || pattern.parts.empty()) return true;
  if (x.terms.op(part) == Op::StrSubstr) return must_contain(x, whole, x.terms.argument(part, 0));
  const size_t count = pattern.parts.size();
  for (size_t start = 0; count > 1 && start + count <= text.parts.size(); ++start) {
    const Terms window = Terms(text.parts).subspan(start, count);
    if (std::ranges::equal(window.subspan(1, count - 2),
                           Terms(pattern.parts).subspan(1, count - 2)) &&
        is_at_end(x, window.front(), pattern.parts.front(), false) &&
        is_at_end(x, window.back(), pattern.parts.back(), true))
      return true;
  }
  return false;
}

bool cannot_contain(Extender& x, TermId whole, TermId part) {
  const std::optional<String> letters = alphabet_of(x.terms, whole);
  if (!letters) return false;
  size_t place = 0;
  for (const TermId piece : x.operands(Op::StrConcat, part)) {
    if (!x.terms.is_constant(piece)) continue;
    const String& wanted = x.terms.value(piece).string();
    if (wanted.find_first_not_of(*letters) != String::npos) return true;
    if (!x.terms.is_constant(whole)) continue;
    place = x.terms.value(whole).string().find(wanted, place);
    if (place == String::npos) return true;
    place += wanted.size();
  }
  return false;
}

TermId string_containment(Extender& x, TermId term) {
  const Op op = x.terms.op(term);
  if (op == Op::StrContains) return containment(x, term);
  return op == Op::StrPrefixOf || op == Op::StrSuffixOf ? affix(x, term) : term;
}

}  // namespace rulesmith::ext
