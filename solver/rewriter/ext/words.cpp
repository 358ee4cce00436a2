#include "solver/rewriter/ext/words.h"

#include <algorithm>

namespace rulesmith::ext {
namespace {

bool add_alphabet(const TermStore& terms, TermId text, String& alphabet, int& steps) {
  --steps;
  const Terms arguments = terms.arguments(text);
  const auto add = [&](TermId part) {
    return steps > 0 && add_alphabet(terms, part, alphabet, steps);
  };
  switch (terms.op(text)) {
    case Op::Constant: alphabet += terms.value(text).string(); return true;
    case Op::StrFromInt: alphabet += U"0123456789"; return true;
    case Op::StrConcat: return std::ranges::all_of(arguments, add);
    case Op::StrSubstr:
    case Op::StrRev: return add(arguments[0]);
    case Op::StrReplace:
    case Op::StrReplaceAll:
    case Op::StrUpdate: return add(arguments[0]) && add(arguments[2]);
    case Op::Ite: return add(arguments[1]) && add(arguments[2]);
    default: return false;
  }
}

}  // namespace

Word::Word(Extender& x, TermId text) : x_(x) {
  constexpr size_t kLongestSplit = 64;
  for (const TermId part : x.operands(Op::StrConcat, text)) {
    if (!x.terms.is_constant(part) || x.terms.value(part).string().size() > kLongestSplit) {
      parts.push_back(part);
      continue;
    }
    for (const char32_t character : x.terms.value(part).string())
      parts.push_back(x.terms.constant(String(1, character)));
  }
}

bool Word::cancel(Word& other, bool at_front) {
  while (!parts.empty() && !other.parts.empty()) {
    if (end(at_front) != other.end(at_front))
      return is_character(end(at_front)) && is_character(other.end(at_front));
    drop_end(at_front);
    other.drop_end(at_front);
  }
  return false;
}

std::optional<String> alphabet_of(const TermStore& terms, TermId text) {
  String alphabet;
  int steps = 32;
  if (!add_alphabet(terms, text, alphabet, steps)) return std::nullopt;
  std::ranges::sort(alphabet);
  alphabet.erase(std::unique(alphabet.begin(), alphabet.end()), alphabet.end());
  return alphabet;
}

}  // namespace rulesmith::ext
