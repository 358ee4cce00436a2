#pragma once

#include <stdexcept>

#include "solver/term/term_store.h"

// What another program prints in reply to `(simplify t)`.

namespace rulesmith {

/// The message says what is wrong with the answer.
class BadAnswer : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Removes the first answer from `text` and returns it, once all of it has arrived.
std::optional<std::string_view> take_answer(std::string_view& text);

/// The term of `sort` over `variables` that `answer` spells. One with an operator that Rulesmith
/// does not know becomes an Op::Foreign. Throws BadAnswer.
TermId read_answer(std::string_view answer, Sort sort, Terms variables, TermStore& terms);

}  // namespace rulesmith
