#include "solver/rewriter/ext/strings/words.h"

#include <algorithm>

#include "solver/rewriter/ext/expression.h"

namespace rulesmith::ext {
namespace {

/// Adds the characters that `text` can have. Returns false if they are not known, or if finding
/// them takes more than `visits_left` subterms.
bool add_alphabet(const TermStore& terms, TermId text, String& alphabet, int& visits_left) {
  --visits_left;
  const Terms arguments = terms.arguments(text);
  const auto add = [&](TermId part) {
    return visits_left > 0 && add_alphabet(terms, part, alphabet, visits_left);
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

Word::Word(ExtRewriter& ext, TermId text) : ext_(ext) {
  assert(ext.terms.sort(text) == Sort::string());
  constexpr size_t kLongestSplit = 64;
  for (const TermId part : ext.operands(Op::StrConcat, text)) {
    if (!ext.terms.is_constant(part) || ext.terms.value(part).string().size() > kLongestSplit) {
      parts.push_back(part);
      continue;
    }
    for (const char32_t character : ext.terms.value(part).string()) {
      parts.push_back(ext.terms.constant(String(1, character)));
    }
  }
}

TermId Word::without(End end) const {
  assert(!parts.empty());
  const Terms all = parts;
  return join(end == End::Front ? all.subspan(1) : all.first(all.size() - 1));
}

void Word::cancel(Word& other, End end) {
  while (!parts.empty() && !other.parts.empty() && at(end) == other.at(end)) {
    drop(end);
    other.drop(end);
  }
}

bool Word::clashes_with(const Word& other, End end) const {
  if (parts.empty() || other.parts.empty()) return false;
  return at(end) != other.at(end) && is_character(at(end)) && is_character(other.at(end));
}

std::optional<String> alphabet_of(const TermStore& terms, TermId text) {
  String alphabet;
  int visits_left = 32;
  if (!add_alphabet(terms, text, alphabet, visits_left)) return std::nullopt;
  std::ranges::sort(alphabet);
  alphabet.erase(std::unique(alphabet.begin(), alphabet.end()), alphabet.end());
  return alphabet;
}

bool repeats_one_character(const TermStore& terms, TermId text) {
  const std::optional<String> alphabet = alphabet_of(terms, text);
  return alphabet && alphabet->size() == 1;
}

bool must_be_at_end(ExtRewriter& ext, TermId whole, TermId part, End end) {
  if (part == whole) return true;
  const Terms slice = ext.terms.arguments(part);
  if (ext.terms.op(part) != Op::StrSubstr || slice[0] != whole) return false;
  return end == End::Front ? ext.normaliser.is_number(slice[1], 0) : slice[2] == length(ext, whole);
}

bool must_contain(ExtRewriter& ext, TermId whole, TermId part) {
  const Word text(ext, whole);
  const Word pattern(ext, part);
  if (pattern.parts.empty() || !std::ranges::search(text.parts, pattern.parts).empty()) return true;
  if (ext.terms.op(part) == Op::StrSubstr) {
    return must_contain(ext, whole, ext.terms.argument(part, 0));
  }

  // The pattern may also start with a suffix of one part of the text, and end with a prefix of one.
  const size_t count = pattern.parts.size();
  if (count < 2) return false;
  const Terms middle = Terms(pattern.parts).subspan(1, count - 2);
  for (size_t start = 0; start + count <= text.parts.size(); ++start) {
    const Terms window = Terms(text.parts).subspan(start, count);
    if (std::ranges::equal(window.subspan(1, count - 2), middle) &&
        must_be_at_end(ext, window.front(), pattern.at(End::Front), End::Back) &&
        must_be_at_end(ext, window.back(), pattern.at(End::Back), End::Front)) {
      return true;
    }
  }
  return false;
}

bool cannot_contain(ExtRewriter& ext, TermId whole, TermId part) {
  const std::optional<String> alphabet = alphabet_of(ext.terms, whole);
  if (!alphabet) return false;

  // If `whole` is a constant, it must have the constants of `part` in their order.
  size_t place = 0;
  for (const TermId piece : ext.operands(Op::StrConcat, part)) {
    if (!ext.terms.is_constant(piece)) continue;
    const String& wanted = ext.terms.value(piece).string();
    if (wanted.find_first_not_of(*alphabet) != String::npos) return true;
    if (!ext.terms.is_constant(whole)) continue;
    place = ext.terms.value(whole).string().find(wanted, place);
    if (place == String::npos) return true;
    place += wanted.size();
  }
  return false;
}

}  // namespace rulesmith::ext
