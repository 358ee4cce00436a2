#include "solver/smt/quantifiers/universe_bound.h"

#include <algorithm>
#include <vector>

// Implements UniverseBound. For a bound of n, each term t of a declared sort gets the clause "the
// guard implies t = e1 or ... or t = en", where the e's are variables of that sort.

namespace rulesmith::quantifiers {

bool UniverseBound::tighten(Relevancy& relevancy) {
  constexpr size_t kMostTerms = 400;
  if (!is_wanted_) return false;

  TermStore& terms = context_.terms;
  std::vector<TermId> unbounded;
  for (const TermId term : relevancy.relevant_terms()) {
    if (terms.sort(term).is(SortKind::Uninterpreted) && !bounded_.contains(term))
      unbounded.push_back(term);
  }
  if (unbounded.empty()) return false;
  if (unbounded.size() + bounded_.size() > kMostTerms) return lift();

  if (!is_on()) raise();
  for (const TermId term : unbounded) {
    bounded_.insert(term);
    TermList cases{terms.make(Op::Not, {guard_})};
    // The first terms may as well take the first elements, which breaks some of the symmetry.
    for (uint64_t i = 0; i < std::min<uint64_t>(size_, bounded_.size()); ++i)
      cases.push_back(terms.make(Op::Equal, {term, context_.element_of(terms.sort(term), i)}));
    ground_.solver().add(terms.make(Op::Or, cases));
  }
  return true;
}

void UniverseBound::raise() {
  constexpr uint64_t kLargest = 8;
  if (is_on()) ground_.solver().add(context_.terms.make(Op::Not, {guard_}));
  bounded_.clear();
  guard_ = context_.terms.variable("bound", Sort::boolean());
  ++size_;
  if (size_ > kLargest) lift();
}

bool UniverseBound::lift() {
  const bool was_on = is_on();
  if (was_on) ground_.solver().add(context_.terms.make(Op::Not, {guard_}));
  is_wanted_ = false;
  guard_ = kNoTerm;
  return was_on;
}

}  // namespace rulesmith::quantifiers
