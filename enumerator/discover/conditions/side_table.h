#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include "enumerator/discover/conditions/vocabulary.h"
#include "enumerator/terms/classes/bank.h"

namespace rulesmith {

/// A position in the SideTable.
using SideId = uint32_t;
constexpr SideId kNoSide = UINT32_MAX;

/// A set of the grammar's variables and symbolic constants, with a bit for each position.
using VariableSet = uint64_t;

/// A term that may be a side of a conditional rule.
struct Side {
  static constexpr uint32_t kNoDomain = UINT32_MAX;
  enum class Kind : uint8_t {
    /// A term of the grammar, which may be on the left.
    Enumerated,
    /// A literal or a fold.
    Constant,
    /// A term of the grammar in which a constant is replaced by a fold.
    Synthesised,
  };

  TermId term;
  Kind kind;
  /// The number of operators, without those of folds.
  Size size = 0;
  /// A rough cost of those operators, which decides between terms of one size.
  uint32_t cost = 0;
  /// The share of the root in that cost.
  uint32_t root_cost = 0;
  /// A hash of the term in which all literals, symbolic constants and folds look alike.
  uint64_t shape = 0;
  /// The same, but the order of operands does not count either.
  uint64_t unordered_shape = 0;
  VariableSet variables = 0;
  Features features = 0;
  bool has_fold = false;
  bool has_literal = false;
  /// The variables and symbolic constants that occur more than once.
  VariableSet repeated = 0;
  /// Where the fold or the division at the root is defined, as a position in `domains()`.
  uint32_t domain = kNoDomain;
  /// Sides that stand for subterms. A rule for one of them simplifies this term too.
  absl::InlinedVector<SideId, 3> parts{};
};

/// All the terms that conditional rules are made of, from the simplest on. A rule always leads from
/// a side to an earlier one.
///
/// With symbolic constants, a right side needs constants that no left side has, such as `(bvsub c0
/// #x01)`. So each small term also serves as a *shape*: one of its constants is a hole, and the
/// table has the term with each fold in that hole. The points then tell which fold is right.
///
/// A step is made in this order: `grow`, and `finish_step` once the new sides are classified.
class SideTable {
 public:
  static constexpr size_t kMostVariables = 8 * sizeof(VariableSet);

  /// `grammar` has the constants of `vocabulary` as its last variables.
  SideTable(const Grammar& grammar, const Vocabulary& vocabulary, TermStore& terms);

  size_t size() const { return sides_.size(); }
  const Side& operator[](SideId side) const { return sides_[side]; }
  const Bank& bank() const { return bank_; }
  /// Formulas that say where sides are defined. Later steps only append to them.
  Terms domains() const { return domains_; }
  VariableSet variables_in(TermId term) const;
  /// The set of all symbolic constants.
  VariableSet constants() const { return constants_; }

  /// Whether the grammar has a literal that a symbolic constant could match, besides zero and its
  /// like.
  bool has_literals_like_constants() const { return has_literals_like_constants_; }

  /// Appends the terms of `goal`. Throws Stopped.
  void grow(Goal goal, Workers& workers);
  /// Chooses the terms that larger ones are built from. `representatives` has for each side the
  /// first that always equals it.
  void finish_step(std::span<const SideId> representatives);

 private:
  Side side_of_entry(EntryId entry);
  uint32_t domain_number(TermId formula);
  void take_in_operands(Side& side);
  SideId append(Side side);
  void add_synthesised(const Side& shape, bool with_literals);
  std::vector<TermId> fill_each_hole(TermId shape, TermId hole, TermId fold);

  const Grammar& grammar_;
  TermStore& terms_;
  std::span<const Fold> folds_;
  VariableSet constants_ = 0;
  bool has_literals_like_constants_ = false;
  Bank bank_;
  std::vector<Side> sides_;
  absl::flat_hash_map<TermId, SideId> by_term_;
  std::vector<TermId> domains_;
  absl::flat_hash_map<TermId, uint32_t> domain_numbers_;
  std::vector<Features> features_;                      // By the label of a production.
  std::vector<uint32_t> costs_;                         // The same.
  absl::flat_hash_map<EntryId, TermId> operand_terms_;  // The cache for Bank::term.
  /// For each entry its side, or kNoSide. Once its step is finished, the representative of that.
  std::vector<SideId> by_entry_;
  /// The non-terminals and representatives for which there is an operand.
  absl::flat_hash_set<std::pair<SymbolId, SideId>> has_operand_;
  /// For the code of a sort, the leaf that marks a hole for folds of that sort.
  absl::flat_hash_map<uint32_t, TermId> holes_;
};

}  // namespace rulesmith
