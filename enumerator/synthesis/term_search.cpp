#include <optional>
#include <utility>

#include "enumerator/synthesis/decision_trees.h"
#include "enumerator/synthesis/inverses.h"
#include "enumerator/synthesis/round.h"

namespace rulesmith::synthesis {
namespace {

/// A symbol is usually built no further than a start term of the size at hand can use it. But a
/// tree has its guards beside its leaves, so these may be as large.
Grammar with_early_guards(Grammar grammar, const std::optional<Conditional>& conditional) {
  if (!conditional) return grammar;
  grammar.symbols[conditional->guards].offset = 0;
  for (std::vector open{conditional->guards}; !open.empty();) {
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
    if (pieces_) concatenations_.emplace(task_, enumeration_, *pieces_, spells_leaves());
  }

  bool run() {
    for (Size size = 0; !enumeration_.is_exhausted(); ++size) {
      const size_t before = enumeration_.count();
      const bool goes_on =
          enumeration_.grow([&](SymbolId symbol, EntryId entry, const void* column) {
            return visit(symbol, entry, column);
          });
      if (!round_.on_size(enumeration_.count() - before) || !goes_on) return false;
      if (size < round_.waited || !is_costly()) continue;
      round_.waited = size;
      if (!compose()) return false;
    }
    return true;
  }

 private:
  bool spells_leaves() const {
    return conditional_ &&
           Concatenations::piece_symbol(grammar_, conditional_->branches) == pieces_;
  }

  bool is_costly() {
    const double cheap = grammar_.has_sort(SortKind::String) ? 1e4 : 1e5;
    is_costly_ |= round_.waited > 0 || enumeration_.is_exhausted() ||
                  static_cast<double>(enumeration_.count()) + enumeration_.forecast() > cheap;
    return is_costly_;
  }

  bool visit(SymbolId symbol, EntryId entry, const void* column) {
    if (symbol == kStart && task_.accepts(column) && !offer(enumeration_.term(entry))) return false;
    if (trees_) trees_->add(symbol, entry, column);
    if (concatenations_) concatenations_->add(symbol, entry, column);
    const TermId met = inverses_ ? inverses_->complete(symbol, entry, column) : kNoTerm;
    if (is_costly_) return offer(met);
    if (waiting_ == kNoTerm) waiting_ = met;
    return true;
  }

  bool compose() {
    // A large tree of small terms fits any examples, and few other inputs. So leaves are
    // earned by work, and a term is more work where each example has to be evaluated on it.
    const size_t terms_per_leaf = task_.outputs().empty() ? 20 : 400;
    if (!offer(std::exchange(waiting_, kNoTerm))) return false;
    if (concatenations_ && !offer(concatenations_->spell(task_.all()))) return false;
    if (!trees_) return true;
    if (concatenations_ && spells_leaves()) trees_->complete_leaves(*concatenations_);
    return offer(trees_->build(
        enumeration_.is_exhausted() ? SIZE_MAX : 2 + enumeration_.count() / terms_per_leaf));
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
  TermId waiting_ = kNoTerm;
};

}  // namespace

bool search_terms(const Round& round) { return TermSearch(round).run(); }

}  // namespace rulesmith::synthesis
