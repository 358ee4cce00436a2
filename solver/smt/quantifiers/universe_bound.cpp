#include "solver/smt/quantifiers/universe_bound.h"

namespace rulesmith::quantifiers {

bool UniverseBound::tighten(Situation& situation) {
  constexpr size_t kMostTerms = 400;
  if (!is_wanted_) return false;
  TermStore& terms = context_.terms;
  std::vector<TermId> unbounded;
  for (const TermId term : situation.relevant()) {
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
    lemmas_.solver().add(terms.make(Op::Or, cases));
  }
  return true;
}

void UniverseBound::raise() {
  constexpr uint64_t kLargest = 8;
  if (is_on()) lemmas_.solver().add(context_.terms.make(Op::Not, {guard_}));
  bounded_.clear();
  guard_ = context_.terms.variable("bound", Sort::boolean());
  if (++size_ > kLargest) lift();
}

bool UniverseBound::lift() {
  if (is_on()) lemmas_.solver().add(context_.terms.make(Op::Not, {guard_}));
  is_wanted_ = false;
  return std::exchange(guard_, kNoTerm) != kNoTerm;
}

}  // namespace rulesmith::quantifiers
