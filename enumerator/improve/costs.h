#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/term/term_store.h"

namespace rulesmith {

/// What terms cost. Unless it is told otherwise, an operator costs 1 and a leaf nothing. The terms
/// that it is given must have the same ids in every store that it is asked about.
class Costs {
 public:
  void set(Op op, int64_t cost) { by_operator_[op] = cost; }
  void set(const std::string& function, int64_t cost) { by_function_[function] = cost; }
  /// Prices a leaf, or several operators together, as one instruction of a machine may cover a
  /// product and a sum. Each of `holes` in `tile` stands for any term of its sort.
  void set(TermId tile, Terms holes, int64_t cost);
  /// From now on, a term costs what LLVM's instructions for it do. So an intrinsic that SMT-LIB
  /// spells with several operators counts once. An instruction also has the cost that is set for a
  /// function of its name.
  void count_instructions() { counts_instructions_ = true; }
  bool counts_instructions() const { return counts_instructions_; }
  bool has_tiles() const { return !tiles_.empty(); }
  /// Whether calls of `function` have another cost than 1.
  bool has_price(const std::string& function) const;

  /// The sum over the distinct subterms, so a shared one counts once. An operator with k operands
  /// counts as the k - 1 binary ones that it stands for. A term over symbolic constants is free,
  /// since a rewriter folds it. A term that Rulesmith cannot read has no cost.
  std::optional<int64_t> of(TermStore& terms, TermId term) const;

 private:
  struct Tile {
    TermId term;
    TermList holes;
    int64_t cost;

    /// Whether `part` of this tile fits `given`. If so, appends what fills its holes to `rest`.
    bool covers(const TermStore& terms, TermId part, TermId given, TermList& rest) const;
  };

  /// The cost of the root of `term`. Appends the subterms that are yet to be paid for to `rest`.
  int64_t of_root(TermStore& terms, TermId term, TermList& rest) const;
  /// Likewise. Nothing if LLVM has no instruction for it.
  std::optional<int64_t> of_instruction(TermStore& terms, TermId term, TermList& rest) const;

  std::map<Op, int64_t> by_operator_;
  std::map<std::string, int64_t> by_function_;
  std::vector<Tile> tiles_;
  bool counts_instructions_ = false;
};

/// How many binary applications the root of `term` stands for. It is 1 for any other operator, and
/// 0 for a leaf.
int64_t applications_in_root(const TermStore& terms, TermId term);

}  // namespace rulesmith
