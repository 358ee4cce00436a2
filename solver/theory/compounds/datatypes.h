#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/term/datatype.h"
#include "solver/theory/compounds/compound_context.h"

namespace rulesmith {

/// Algebraic datatypes (Barrett, Shikanian and Tinelli, "An Abstract Decision Procedure for a
/// Theory of Inductive Data Types", 2007), on top of congruence closure.
///
/// A hidden function, the *tag*, maps each value to a constant for its constructor. A term
/// t = (cons x l) comes with the facts that (head t) = x, that (tail t) = l, and that its tag is
/// that of cons. Congruence then makes constructors injective, and distinct from one another. A
/// term that is selected from or tested, or whose sort is finite, is *split*: it has one of the
/// tags, and so equals that constructor on its own fields. What is left for a full assignment is to
/// find cycles, and to give the classes without a constructor values that differ from all others.
class Datatypes {
 public:
  explicit Datatypes(CompoundContext& base) : base_(base), terms_(base.terms) {}

  /// Is called with each term whose sort is a datatype.
  void add_value(TermId term);
  /// Is called with each constructor, selector and tester.
  void add_application(TermId term);
  /// As Compounds::check.
  void check(uint32_t depth, std::vector<Value>& values);

 private:
  class Valuation;
  using TermPairs = absl::flat_hash_set<std::pair<TermId, TermId>>;

  void split(TermId term);
  TermId has_tag(TermId term, uint32_t constructor);
  TermId rebuilt(TermId term, DatatypeMember member);
  void collect_equalities();

  /// The terms of the sorts of one depth, and the e-graph's nodes for equalities between them.
  struct Layer {
    std::vector<TermId> terms;
    std::vector<NodeId> equalities;
  };

  CompoundContext& base_;
  TermStore& terms_;
  std::map<uint32_t, Layer> layers_;
  NodeId scanned_ = 0;  // How many nodes `collect_equalities` has seen.
  absl::flat_hash_set<TermId> split_;
  /// Records that `split` has rebuilt from their own fields.
  absl::flat_hash_set<TermId> rebuilt_records_;
  TermPairs compared_;
};

}  // namespace rulesmith
