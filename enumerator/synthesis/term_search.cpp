#include <optional>
#include <utility>
#include <vector>

#include "enumerator/synthesis/decision_trees.h"
#include "enumerator/synthesis/inverses.h"
#include "enumerator/synthesis/round.h"

// Implements `search_terms`, a round of synthesis for one function. It tries each enumerated start
// term. Once sizes become expensive, it also composes larger candidates from the terms so far: see
// Inverses, Concatenations and DecisionTrees.

namespace rulesmith::synthesis {
namespace {

/// Lowers the offsets of the guards' symbol and of the symbols below it. A symbol is usually built
/// no further than a start term of the current size can use it. But a decision tree is composed of
/// guards and leaves alike, so guards may be as large as leaves.
Grammar with_early_guards(Grammar grammar, const std::optional<Conditional>& conditional) {
  if (!conditional) return grammar;
  grammar.symbols[conditional->guards].offset = 0;
  std::vector<SymbolId> open{conditional->guards};
  while (!open.empty()) {
    const NonTerminal& symbol = grammar.symbols[open.back()];
    open.pop_back();
    for (const Production& production : symbol.productions) {
      for (const SymbolId argument : production.arguments) {
        if (grammar.symbols[argument].offset <= symbol.offset + 1) continue;
        grammar.symbols[argument].offset = symbol.offset + 1;
        open.push_back(argument);
      }
    }
  }
  return grammar;
}

/// Tries each start term, and what can be composed from the terms so far.
class TermSearch {
 public:
  explicit TermSearch(const Round& round)
      : round_(round),
        task_(round.examples, 0, round.grammars.front(), round.terms),
        composes_(!round.rewriter && task_.is_pointwise()),
        conditional_(composes_ ? Conditional::find(round.grammars.front(), round.terms)
                               : std::nullopt),
        grammar_(with_early_guards(round.grammars.front(), conditional_)),
        enumeration_(grammar_, task_.points(), round.rewriter, round.terms, round.workers) {
    if (conditional_) trees_.emplace(task_, enumeration_, *conditional_, round.workers.budget());
    if (!composes_ || task_.outputs().empty()) return;

    inverses_.emplace(task_, enumeration_);
    pieces_ = Concatenations::piece_symbol(grammar_, kStart);
    if (pieces_) concatenations_.emplace(task_, enumeration_, *pieces_, concatenates_leaves());
  }

  /// Returns whether it ran out of terms.
  bool run() {
    for (Size size = 0; !enumeration_.is_exhausted(); ++size) {
      const size_t before = enumeration_.count();
      const bool should_continue =
          enumeration_.grow([&](SymbolId symbol, EntryId entry, const void* column) {
            return visit(symbol, entry, column);
          });
      const bool wants_next_size = round_.on_size(enumeration_.count() - before);
      if (!wants_next_size || !should_continue) return false;

      if (size < round_.composition_size) continue;
      update_is_costly();
      if (!is_costly_) continue;
      round_.composition_size = size;
      if (!compose()) return false;
    }
    return true;
  }

 private:
  /// Whether concatenations can serve as the leaves of decision trees.
  bool concatenates_leaves() const {
    return conditional_ &&
           Concatenations::piece_symbol(grammar_, conditional_->branches) == pieces_;
  }

  /// Sets `is_costly_`, for good, once plain enumeration is no longer cheap.
  void update_is_costly() {
    // A number of terms. Strings are slower to evaluate than other values.
    const double cheap = grammar_.has_sort(SortKind::String) ? 1e4 : 1e5;
    is_costly_ |= round_.composition_size > 0 || enumeration_.is_exhausted() ||
                  static_cast<double>(enumeration_.count()) + enumeration_.forecast() > cheap;
  }

  /// Handles a new term. Like `compose` and `offer`, it returns whether the round is to go on.
  bool visit(SymbolId symbol, EntryId entry, const void* column) {
    if (symbol == kStart && task_.accepts(column) && !offer(enumeration_.term(entry))) return false;

    if (trees_) trees_->add(symbol, entry, column);
    if (concatenations_) concatenations_->add(symbol, entry, column);
    const TermId completed = inverses_ ? inverses_->complete(symbol, entry, column) : kNoTerm;
    if (is_costly_) return offer(completed);
    if (deferred_ == kNoTerm) deferred_ = completed;
    return true;
  }

  bool compose() {
    // A large tree of small terms fits any examples, and few other inputs. So the number of leaves
    // is limited by the work so far. A term is more work where each example has to be evaluated on
    // it.
    const size_t terms_per_leaf = task_.outputs().empty() ? 20 : 400;
    const TermId deferred = std::exchange(deferred_, kNoTerm);
    if (!offer(deferred)) return false;
    if (concatenations_ && !offer(concatenations_->concatenate(task_.all()))) return false;
    if (!trees_) return true;

    if (concatenations_ && concatenates_leaves()) trees_->complete_leaves(*concatenations_);
    const size_t most_leaves =
        enumeration_.is_exhausted() ? SIZE_MAX : 2 + enumeration_.count() / terms_per_leaf;
    return offer(trees_->build(most_leaves));
  }

  bool offer(TermId candidate) const {
    return candidate == kNoTerm || round_.on_candidate({candidate});
  }

  const Round& round_;
  Task task_;
  bool composes_;
  std::optional<Conditional> conditional_;
  Grammar grammar_;
  Enumeration enumeration_;
  std::optional<SymbolId> pieces_;
  std::optional<DecisionTrees> trees_;
  std::optional<Inverses> inverses_;
  std::optional<Concatenations> concatenations_;
  bool is_costly_ = false;
  TermId deferred_ = kNoTerm;  // The first candidate that `inverses_` found while sizes were cheap.
};

}  // namespace

bool search_terms(const Round& round) { return TermSearch(round).run(); }

}  // namespace rulesmith::synthesis
