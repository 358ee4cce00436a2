#pragma once

#include "solver/rewriter/ext/extender.h"

namespace rulesmith::ext {

/// Whether the term is a formula that is built from others.
bool is_connective(const TermStore& terms, TermId term);

/// The atom of a literal, and whether it stands without a negation.
std::pair<TermId, bool> atom_of(const TermStore& terms, TermId literal);

}  // namespace rulesmith::ext
