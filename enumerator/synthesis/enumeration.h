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

/// The terms of a grammar, smallest first, and only one of those that are alike.
class Enumeration {
 public:
  /// Gets a term with its column, which lasts for the call. Returns whether to go on.
  using Visitor = absl::FunctionRef<bool(SymbolId symbol, EntryId entry, const void* column)>;

  /// Terms are alike if they agree on the `points`, which are one block. With a `rewriter`, they
  /// must have the same normal form as well.
  Enumeration(const Grammar& grammar, const Points& points, const RewriterFactory& rewriter,
              TermStore& terms, Workers& workers);

  /// Has `grow` show the terms of `symbol`, as it does start terms.
  void watch(SymbolId symbol) { is_watched_[symbol] = true; }

  /// Builds the next size. Returns false, and is of no more use, if `visit` did.
  bool grow(Visitor visit);
  bool is_exhausted() const { return bank_.exhausted(); }
  /// How many terms have been built, and at most how many the next size has.
  size_t count() const { return bank_.size(); }
  double forecast() const;

  const Grammar& grammar() const { return bank_.grammar(); }
  TermStore& terms() { return terms_; }
  TermId term(EntryId entry) { return bank_.term(entry, terms_, known_); }

 private:
  TermStore& terms_;
  Workers& workers_;
  Bank bank_;
  BlockEvaluator evaluator_;
  EvaluationTrie trie_;
  std::optional<NormalForms> normal_forms_;
  std::vector<bool> is_watched_;
  Size size_ = 0;
  absl::flat_hash_map<EntryId, TermId> known_;
};

/// `grammar`, starting from the symbol that its start is only another name for, if there is one.
Grammar without_alias(Grammar grammar);

}  // namespace rulesmith::synthesis
