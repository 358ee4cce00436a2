#pragma once

#include <map>
#include <set>
#include <vector>

#include "solver/smt/quantifiers/situation.h"

namespace rulesmith::quantifiers {

/// Gives arrays their elements at the indices that no relevant term reads or writes: what each has
/// at one index that is only read (Bradley, Manna and Sipma, VMCAI 2006). That keeps all stores and
/// equalities true, and a quantifier has usually been instantiated there.
class ArrayFilling {
 public:
  ArrayFilling(TermStore& terms, Situation& situation);

  /// The value of a term, as a constant.
  TermId class_of(TermId term) const;

 private:
  struct Indices {
    std::set<Value> known;
    std::set<Value> written;
    std::vector<Value> read;  // The newest is last.
  };

  TermStore& terms_;
  Situation& situation_;
  std::map<uint32_t, Indices> by_sort_;  // Of the array.
};

}  // namespace rulesmith::quantifiers
