#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/terms/classes/block_evaluator.h"
#include "enumerator/terms/classes/normal_forms.h"

namespace rulesmith {

/// Sorts terms into classes by their values on the points: the lazy evaluation trie of Nötzli et
/// al., "Syntax-Guided Rewrite Rule Enumeration for SMT Solvers" (SAT 2019), section 3.
///
/// A level of the trie is a block of points, and a term goes down to the next level only while it
/// shares its node with another. All terms of a step go down together, a level at a time, so only
/// one level ever exists: each node of it is a representative with its members.
///
/// Equal terms go down all the way, which is most of the work. So a term that is known to equal an
/// earlier one leaves the trie, and *follows* that one into its class.
class EvaluationTrie {
 public:
  EvaluationTrie(Bank& bank, BlockEvaluator& evaluator, Workers& workers)
      : bank_(bank), evaluator_(evaluator), workers_(workers) {}

  /// Sets the representative of each entry of the last step, and reports `work` as progress.
  /// With `normal_forms`, terms are also known to be equal if they seem to agree on the first
  /// points and a trusted rewriter merges them.
  void classify(const Step& step, double work, NormalForms* normal_forms = nullptr);
  /// Splits the classes of a step's entries by the points from `first_point` on. Returns whether
  /// any entry has a new representative. `first_with_form` may have the groups of a trusted
  /// rewriter, whose members are then not evaluated.
  bool split(const Step& step, size_t first_point, Entries first_with_form = {});

 private:
  /// `member` has agreed with `representative` on all blocks so far. The links of one
  /// representative are adjacent.
  struct Link {
    EntryId representative;
    uint32_t mismatch;  // Zero if they agree on this block, or else a hash of the member's column.
    EntryId member;
  };

  void link_all_to_first(const Step& step);
  void descend(const Step& step, size_t first_point, double work, NormalForms* normal_forms);
  void move_to_block(size_t first_point, size_t points);
  void follow_normal_forms(const Step& step, NormalForms& normal_forms);
  void record_classes(const Step& step);
  void finish_ground_links();
  size_t split_by_hashes(size_t first, size_t points, double work);
  void compare(std::span<Link> links, size_t points, unsigned worker);
  void regroup_mismatches(size_t first);

  Bank& bank_;
  BlockEvaluator& evaluator_;
  Workers& workers_;
  size_t grain_ = 0;  // The number of links in one task for a thread.
  BigVector<Link> links_;
  BigVector<Link> mismatches_;
  /// In each of these, `member` follows the entry in `representative`, which follows no other.
  std::vector<Link> followers_;
};

}  // namespace rulesmith
