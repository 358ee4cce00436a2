#pragma once

#include <optional>
#include <stdexcept>
#include <string_view>

#include "solver/syntax/declared_symbols.h"
#include "solver/term/term_store.h"

// Reads what another program prints in reply to `(simplify t)`.

namespace rulesmith {

/// An answer that cannot be used. The message is a clause to follow the quoted answer, such as
/// "which is not a term".
class BadAnswer : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Removes the first answer, a word or a list, from `text` and returns it. If the answer has not
/// arrived in full, returns nothing and leaves `text` as it is.
std::optional<std::string_view> take_answer(std::string_view& text);

/// The term of `sort` over `variables` and `signature` that `answer` spells. A term with an
/// operator that Rulesmith does not know becomes an Op::Foreign. Throws BadAnswer.
TermId read_answer(std::string_view answer, Sort sort, Terms variables, TermStore& terms,
                   const DeclaredSymbols& signature = {});

}  // namespace rulesmith
