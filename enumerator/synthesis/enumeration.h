#pragma once

#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include "enumerator/terms/classes/bank.h"
#include "enumerator/terms/classes/block_evaluator.h"
#include "enumerator/terms/classes/evaluation_trie.h"
#include "enumerator/terms/classes/normal_forms.h"

namespace rulesmith::synthesis {

/// Enumerates the terms of a grammar, smallest first, and keeps only one term of each equivalence
/// class.
class Enumeration {
 public:
  /// Gets a term with its values on the points, which are valid during the call. Returns whether to
  /// go on.
  using Visitor = absl::FunctionRef<bool(SymbolId symbol, EntryId entry, const void* column)>;

  /// Terms are equivalent if they agree on the `points`, which must fit in one block. If `rewriter`
  /// is not empty, they must have the same normal form as well.
  Enumeration(const Grammar& grammar, const Points& points, const RewriterFactory& rewriter,
              TermStore& terms, Workers& workers);

  /// Makes `grow` visit the terms of `symbol`. Start terms are always visited.
  void watch(SymbolId symbol) { is_watched_[symbol] = true; }

  /// Builds the next size, and visits the terms of watched symbols that are kept, one for each new
  /// class. Returns false if `visit` did, and must not be called again then.
  bool grow(Visitor visit);
  bool is_exhausted() const { return bank_.exhausted(); }
  /// How many terms have been built.
  size_t count() const { return bank_.size(); }
  /// An upper bound on the number of terms of the next size.
  double forecast() const;

  const Grammar& grammar() const { return bank_.grammar(); }
  TermStore& terms() { return terms_; }
  TermId term(EntryId entry) { return bank_.term(entry, terms_, operand_terms_); }

 private:
  TermStore& terms_;
  Workers& workers_;
  Bank bank_;
  BlockEvaluator evaluator_;
  EvaluationTrie trie_;
  std::optional<NormalForms> normal_forms_;
  std::vector<bool> is_watched_;
  Size size_ = 0;
  absl::flat_hash_map<EntryId, TermId> operand_terms_;
};

/// If another symbol has the same productions as the start symbol, as S has in `Start ::= S`,
/// merges it into the start symbol.
Grammar without_alias(Grammar grammar);

}  // namespace rulesmith::synthesis
