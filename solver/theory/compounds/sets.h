#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/theory/compounds/compound_context.h"

namespace rulesmith {

/// Finite sets, by instantiating the definition of each set at each element that is named: in a
/// membership, in a singleton, or as the witness that two sets differ. A set then consists of the
/// named elements that are its members.
///
/// That is quadratic, and decides all but `set.card`, of which only a few laws are stated.
class Sets {
 public:
  explicit Sets(CompoundContext& base) : base_(base), terms_(base.terms) {}

  /// Is called with each term whose sort is a set.
  void add_value(TermId term);
  /// Is called with each operator on sets, and each equality of two.
  void add_application(TermId term);
  /// As Compounds::check.
  void check(uint32_t depth, std::vector<Value>& values);

 private:
  /// The sets of one sort, and the elements that are named.
  struct Family {
    std::vector<TermId> sets;
    std::vector<TermId> elements;
  };

  Family& family_of(Sort set) { return families_[{set.depth(), set.code()}]; }
  void add_element(TermId element);
  void define_at(TermId set, TermId element);
  void bound_cardinality(TermId count);
  /// The membership as it is, since the rewriter would replace some by their definitions.
  TermId member(TermId element, TermId set) { return terms_.make(Op::SetMember, {element, set}); }
  TermId is_empty(TermId set) { return base_.make(Op::SetIsEmpty, {set}); }

  CompoundContext& base_;
  TermStore& terms_;
  std::map<std::pair<uint32_t, uint32_t>, Family> families_;  // By the depth and code of the sort.
  absl::flat_hash_set<TermId> named_;
};

}  // namespace rulesmith
