#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "enumerator/check/survey/repertoire.h"

namespace rulesmith {

/// The systematic part of a survey: a numbered list of terms with one operator or two.
///
/// It has each signature on all tuples of leaves. And it has each *pair*: an operator in one
/// argument position of another, for each kind of sort in which they can meet. All tuples of leaves
/// for all pairs would be hundreds of millions of terms. So a pair has two *sweeps*, in each of
/// which each of its positions gets each leaf once. The other positions get variables in the first
/// sweep, and random leaves in the second. The widths and indices change from term to term.
///
/// The list goes in rounds, each with one term of every signature and pair that has more to give.
/// So a short run has seen a little of everything.
class CoveragePlan {
 public:
  /// `repertoire` must outlive the plan. Without `with_pairs`, no term has two operators.
  CoveragePlan(const Repertoire& repertoire, bool with_pairs, uint64_t seed);

  size_t size() const { return entries_.size(); }
  size_t pair_count() const { return pair_count_; }
  /// The number of the pair to which the term with this `number` belongs, if it has two operators.
  std::optional<size_t> pair_of(size_t number) const;
  /// Builds the term with this `number`. Any thread may call this, with a store of its own.
  TermId term(TermStore& terms, size_t number) const;

 private:
  /// A signature, and for a pair the signature that stands at one of its positions.
  struct Nesting {
    const Signature* outer;
    const Signature* inner = nullptr;
  };
  /// The terms of one signature or of one pair.
  struct Family {
    std::vector<Nesting> nestings;
    size_t position = 0;  // Of the inner signature.
    size_t sweep = 0;     // The number of terms in a sweep.
    size_t rounds = 0;
  };
  struct Entry {
    uint32_t family;
    uint32_t round;
  };

  void add_pairs_under(const Repertoire::Overloads& outers, Random& random);
  static bool takes_all_tuples(const Family& family);
  void count_rounds(Family& family) const;
  void list_rounds(Random& random);

  const Repertoire& repertoire_;
  uint64_t seed_;
  std::vector<Family> families_;  // The pairs come first.
  size_t pair_count_ = 0;
  std::vector<Entry> entries_;
};

}  // namespace rulesmith
