#include <cassert>
#include <cstdint>

#include "solver/theory/strings/strings.h"

// The part of Strings that refines the *character maps*: `str.rev`, `str.to_lower` and
// `str.to_upper`, which make each character of their result from one character of their argument.
//
// Their definition speaks of all positions. Its instances at numbers rule out one length after
// another, without end. So it is first instantiated at the terms for the positions that the problem
// speaks of, such as the unknown position where two strings differ, as in the decision procedures
// for arrays. Those instances hold for all lengths.

namespace rulesmith {

bool Strings::is_character_map(Op op) {
  return op == Op::StrRev || op == Op::StrToLower || op == Op::StrToUpper;
}

/// For a position in the argument of the character map `term`, the position in its result, and the
/// other way round.
TermId Strings::across(TermId term, TermId position) {
  if (terms_.op(term) != Op::StrRev) return position;
  return size(terms_.argument(term, 0)) - base_(position) - 1;
}

/// The formula that defines the character which `str.rev`, `str.to_lower` or `str.to_upper` makes
/// of the one at `position` in its argument. It holds at any position, since a code out of range is
/// -1.
TermId Strings::character_definition(TermId term, TermId position) {
  constexpr int64_t kLetterCount = 26;
  const Op op = terms_.op(term);
  assert(is_character_map(op));
  const TermId text = terms_.argument(term, 0);
  const Expression code = code_at(builder_, text, position);
  if (op == Op::StrRev) return code_at(builder_, term, across(term, position)).is(code);

  // The letters from `first` on are shifted to the other case: by 'a' - 'A', or by 'A' - 'a'.
  const int64_t first = op == Op::StrToLower ? U'A' : U'a';
  const TermId changed = builder_.ite(code >= first && code < first + kLetterCount,
                                      code + ('A' + 'a' - 2 * first), code);
  return code_at(builder_, term, position).is(base_(changed));
}

/// Learns the definition of `term` at `position` in its argument, and those of the character maps
/// directly below it at that character. Returns whether the first of these is new.
bool Strings::define_at(TermId term, TermId position) {
  // Each instance speaks of further positions, so there could be no end to them.
  constexpr size_t kMostPositions = 16;
  absl::flat_hash_set<TermId>& defined = defined_positions_[term];
  if (defined.size() == kMostPositions) return false;
  const bool is_new = defined.insert(position).second;
  if (!is_new) return false;

  base_.learn(Inference::Reduction, character_definition(term, position));
  while (is_character_map(terms_.op(terms_.argument(term, 0)))) {
    term = terms_.argument(term, 0);
    position = across(term, position);
    base_.learn(Inference::Reduction, character_definition(term, position));
  }
  return true;
}

/// Defines `term` at the terms for the positions of those wrong characters that something else has
/// fixed. Returns whether that gave a new lemma.
bool Strings::define_at_fixed_cells(TermId term) {
  const TermId text = terms_.argument(term, 0);
  const String expected = base_.evaluate_operator(term).value().string();
  const String actual = value(term);
  if (expected.size() != actual.size()) return false;

  bool has_learnt = false;
  Reason unused;  // The definition holds at any position.
  for (size_t i = 0; i < actual.size(); ++i) {
    if (expected[i] == actual[i]) continue;
    const size_t origin = terms_.op(term) == Op::StrRev ? actual.size() - 1 - i : i;
    const CellAddress source{text, static_cast<int64_t>(origin)};
    const CellAddress target{term, static_cast<int64_t>(i)};
    if (cells_.is_fixed(source))
      has_learnt |= define_at(term, cells_.explain(source, unused).position);
    if (cells_.is_fixed(target))
      has_learnt |= define_at(term, across(term, cells_.explain(target, unused).position));
  }
  return has_learnt;
}

/// Refines the character maps among `wrong`. They are defined at each number below their current
/// length only once no term for a position is left.
void Strings::refine_character_maps(Terms wrong) {
  TermList maps;
  for (const TermId term : wrong) {
    if (is_character_map(terms_.op(term))) maps.push_back(term);
  }
  bool has_learnt = false;
  for (const TermId term : maps) has_learnt |= define_at_fixed_cells(term);
  if (has_learnt) return;

  for (const TermId term : maps) {
    for (int64_t i = 0; i < cells_.length(terms_.argument(term, 0)); ++i)
      base_.learn(Inference::Reduction, character_definition(term, builder_.integer(i)));
  }
}

}  // namespace rulesmith
