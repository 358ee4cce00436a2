#include "enumerator/targets/unknown_operators.h"

#include "solver/term/traversal.h"

namespace rulesmith {

UnknownOperators::Operators UnknownOperators::operators_in(const TermStore& terms, TermId term) {
  Operators found;
  for_each_subterm(terms, term, [&](TermId part) {
    if (!terms.arguments(part).empty()) found.set(static_cast<size_t>(terms.op(part)));
  });
  return found;
}

void UnknownOperators::note_answer(const TermStore& terms, TermId term) {
  const Operators operators = operators_in(terms, term);
  const std::scoped_lock lock(mutex_);
  answered_ |= operators;
  unknown_ &= ~operators;
}

void UnknownOperators::note_exit(const TermStore& terms, TermId term, std::string_view answer) {
  Operators suspects = operators_in(terms, term);
  const std::scoped_lock lock(mutex_);
  suspects &= ~answered_;
  if (suspects.count() != 1) return;

  size_t suspect = 0;
  while (!suspects[suspect]) ++suspect;
  Exits& exits = exits_[suspect];
  exits.last_answer = answer;
  ++exits.count;
  if (exits.count >= kExitsUntilUnknown) unknown_.set(suspect);
}

std::optional<std::string> UnknownOperators::refusal_of(const TermStore& terms, TermId term) const {
  const std::scoped_lock lock(mutex_);
  if (unknown_.none()) return std::nullopt;
  const Operators lacking = operators_in(terms, term) & unknown_;
  for (const auto& [op, exits] : exits_) {
    if (lacking[op]) return exits.last_answer;
  }
  return std::nullopt;
}

}  // namespace rulesmith
