#include "enumerator/prove/languages/inclusions.h"

#include <array>
#include <cassert>
#include <cstdint>

#include "enumerator/prove/claim.h"
#include "solver/eval/evaluator.h"
#include "solver/theory/strings/automaton.h"

namespace rulesmith {
namespace {

/// An automaton does not start a range at the code just after the last character, so no letter may
/// have that code.
constexpr char32_t kFirstLetter = kMaxCodePoint + 2;

Regex any_character() { return Regex::range(0, kMaxCodePoint); }
Regex star_of(const Regex& body) { return Regex::loop(body, 0, Regex::kUnbounded); }
Regex union_of(const Regex& a, const Regex& b) { return Regex::either(std::array{a, b}); }

/// Whether a search of bounded length shows that `whole` has every word of `part`.
bool is_sublanguage(const Regex& part, const Regex& whole) {
  constexpr size_t kMostStates = 256;
  if (part == whole) return true;

  Meter unlimited;
  Automaton excess(Regex::both(std::array{part, Regex::complement(whole)}), unlimited);
  // States are numbered in the order in which they are reached.
  for (Automaton::State state = Automaton::kStart; state < excess.state_count(); ++state) {
    if (excess.accepts(state) || excess.state_count() > kMostStates) return false;
    for (size_t range = 0; range < excess.range_count(); ++range) excess.next(state, range);
  }
  return true;
}

}  // namespace

Inclusions::Inclusions(TermStore& terms, TermId condition) : terms_(terms) {
  for (const TermId conjunct : conjuncts_of(terms, condition)) {
    const Op op = terms.op(conjunct);
    const Terms sides = terms.arguments(conjunct);
    if (op == Op::StrInRe) assumed_parts_[sides[1]].push_back(translate_word(sides[0]).lean);
    if (op != Op::Equal || terms.sort(sides[0]) != Sort::regex()) continue;
    const Regex left = images_of(sides[0]).lean;
    const Regex right = images_of(sides[1]).lean;
    assumed_parts_[sides[0]].push_back(right);
    assumed_parts_[sides[1]].push_back(left);
  }
  images_.clear();  // The rich languages so far lack some of the assumptions.
}

bool Inclusions::is_within(TermId part, TermId whole) {
  const auto [found, is_new] = answers_.try_emplace({part, whole});
  if (is_new) found->second = is_sublanguage(images_of(part).lean, images_of(whole).rich);
  return found->second;
}

Inclusions::Images Inclusions::images_of(TermId expression) {
  assert(terms_.sort(expression) == Sort::regex());
  if (const auto known = images_.find(expression); known != images_.end()) return known->second;

  Images images = translate(expression);
  if (const auto assumed = assumed_parts_.find(expression); assumed != assumed_parts_.end())
    images.rich = union_of(images.rich, Regex::either(assumed->second));
  images_.emplace(expression, images);
  return images;
}

/// The languages of `expression` from those of its operands.
Inclusions::Images Inclusions::translate(TermId expression) {
  const Operator head = terms_.head(expression);
  const Terms operands = terms_.arguments(expression);
  switch (head.op) {
    case Op::ReAll: return {star_of(any_character()), Regex::all()};
    case Op::StrToRe: return translate_word(operands[0]);
    case Op::ReStar: return translate_loop(expression, 0, Regex::kUnbounded);
    case Op::RePlus: return translate_loop(expression, 1, Regex::kUnbounded);
    case Op::ReOpt: return translate_loop(expression, 0, 1);
    case Op::RePower: return translate_loop(expression, head.indices[0], head.indices[0]);
    case Op::ReLoop: return translate_loop(expression, head.indices[0], head.indices[1]);
    case Op::ReConcat:
    case Op::ReUnion: {
      const auto join = head.op == Op::ReConcat ? Regex::concat : union_of;
      Images joined = images_of(operands[0]);
      for (const TermId operand : operands.subspan(1)) {
        const Images next = images_of(operand);
        joined = {join(joined.lean, next.lean), join(joined.rich, next.rich)};
      }
      return joined;
    }
    // A letter claims nothing of its expression, so it is sound for any operator.
    default: return translate_opaque(expression);
  }
}

/// The languages of `(str.to_re text)`.
Inclusions::Images Inclusions::translate_word(TermId text) {
  const Terms parts = terms_.op(text) == Op::StrConcat ? terms_.arguments(text) : Terms(&text, 1);
  Regex word = Regex::word({});
  for (const TermId part : parts) {
    const Regex next =
        terms_.is_constant(part) ? Regex::word(terms_.value(part).string()) : letter_for(part);
    word = Regex::concat(word, next);
  }
  return {word, word};
}

/// The languages of `loop`, which repeats its operand from `low` to `high` times.
Inclusions::Images Inclusions::translate_loop(TermId loop, uint32_t low, uint32_t high) {
  // Each repetition takes states of the automaton, and makes the later states larger.
  constexpr uint32_t kMostRepetitions = 16;
  const TermId operand = terms_.argument(loop, 0);
  if (low <= high && high > kMostRepetitions && high != Regex::kUnbounded) {
    const Regex letter = letter_for(terms_.make({Op::ReLoop, low, high}, {operand}));
    return {letter, letter};
  }

  Images body = images_of(operand);
  // A star over every character is `re.all`. With a first repetition, it is so after that one.
  if (high == Regex::kUnbounded && is_sublanguage(any_character(), body.rich)) {
    const Regex rich = Regex::concat(Regex::loop(body.rich, low, low), Regex::all());
    return {Regex::loop(body.lean, low, high), rich};
  }
  return {Regex::loop(body.lean, low, high), Regex::loop(body.rich, low, high)};
}

/// The languages of an expression whose operator h need not commute with.
Inclusions::Images Inclusions::translate_opaque(TermId expression) {
  if (terms_.is_ground(expression)) {
    // A complement would take the new letters too, so they are cut away.
    const Regex value = evaluate(terms_, expression).regex();
    const Regex language = Regex::both(std::array{value, star_of(any_character())});
    return {language, language};
  }

  const Regex letter = letter_for(expression);
  if (terms_.op(expression) != Op::ReInter) return {letter, letter};

  // A word that stands for a part of each operand stands for a part of the intersection.
  std::vector<Regex> operands;
  for (const TermId operand : terms_.arguments(expression))
    operands.push_back(images_of(operand).rich);
  return {letter, union_of(letter, Regex::both(operands))};
}

/// The word of one new letter that stands for `opaque`, which is an expression or a string.
Regex Inclusions::letter_for(TermId opaque) {
  const char32_t fresh = kFirstLetter + static_cast<char32_t>(letters_.size());
  const char32_t letter = letters_.try_emplace(opaque, fresh).first->second;
  return Regex::word({letter});
}

}  // namespace rulesmith
