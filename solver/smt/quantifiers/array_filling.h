#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "solver/smt/quantifiers/relevancy.h"

namespace rulesmith::quantifiers {

/// Chooses the elements of arrays at the indices that no relevant term reads or writes. Each array
/// gets there the element that it has at one index that is read but never written (Bradley, Manna
/// and Sipma, VMCAI 2006). That keeps all stores and equalities true, and the quantifiers have
/// usually been instantiated at that index.
///
/// A sort of arrays is left unfilled if it has no such index, if it is nested in or contains
/// another array sort, or if filling would make two different arrays equal.
class ArrayFilling {
 public:
  ArrayFilling(TermStore& terms, Relevancy& relevancy);

  /// The value of `term` as a constant, which is filled in if it is an array.
  TermId class_of(TermId term) const;

 private:
  /// The indices of the arrays of one sort.
  struct Indices {
    std::set<Value> known;  // Where the arrays keep their elements.
    std::set<Value> written;
    std::vector<Value> read;  // The indices that are read but never written, the newest last.
  };

  TermStore& terms_;
  Relevancy& relevancy_;
  std::map<uint32_t, Indices> by_sort_;  // By the code of the array sort.
};

}  // namespace rulesmith::quantifiers
