#pragma once

#include <cstddef>
#include <vector>

#include "enumerator/terms/sampling/random.h"
#include "solver/term/term_store.h"

// The sorts that a survey tries, and the smallest terms of each.

namespace rulesmith {

/// The terms of one sort that stand in the argument positions of a survey's terms.
///
/// Few rewriters take a variable or a literal of the sort RegLan. So the variables of that sort are
/// `str.to_re` of string variables, and its constants are small ground applications.
struct Leaves {
  Sort sort;
  std::vector<TermId> variables{};
  /// The values at which operators change their behaviour, the plainest first.
  std::vector<TermId> constants{};

  size_t size() const { return variables.size() + constants.size(); }
  /// The variables, and then the constants.
  TermId operator[](size_t number) const {
    return number < variables.size() ? variables[number] : constants[number - variables.size()];
  }
  /// A variable or a constant, each in half of the draws.
  TermId draw(Random& random) const;
};

/// The leaves of each sort that a survey tries, with new variables whose names all differ.
std::vector<Leaves> make_leaves(TermStore& terms);

}  // namespace rulesmith
