#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// The operands of the nested applications of `op`, which is `fp.min` or `fp.max`, in order. It
/// gives up nesting after a few, since operands may be shared.
TermList operands_of_extremum(const TermStore& terms, Op op, TermId term);
/// The inverse, which nests to the left.
TermId extremum_of(ExtRewriter& ext, Op op, Terms operands);

/// Normal forms for nested `fp.min` and `fp.max` over at most three other terms, the *atoms*.
///
/// Both skip a NaN, so the laws of a lattice fail: `(fp.min x (fp.max x y))` is y if x is NaN. But
/// the result depends only on the order of the atoms and on which are NaN or zeros, and those are
/// few cases. Like a truth table, they tell which is the first small formula with the same results.
class SmallExtrema {
 public:
  /// Whether the two zeros count as one value.
  enum class Zeros : uint8_t { Differ, AreAlike };

  explicit SmallExtrema(ExtRewriter& ext);
  ~SmallExtrema();

  /// kNoTerm if `term` has too many atoms, or no small formula equals it.
  TermId normal_form(TermId term, Zeros zeros);

 private:
  class Table;

  ExtRewriter& ext_;
  /// By what is known of the atoms.
  absl::flat_hash_map<std::vector<bool>, std::unique_ptr<Table>> tables_;
};

}  // namespace rulesmith::ext
