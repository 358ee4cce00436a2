#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>

#include "solver/syntax/sygus.h"
#include "solver/term/term_store.h"

// The grammar that terms are enumerated from, in a normal form that has one operator in each
// production.

namespace rulesmith {

/// The number of symbols in a term that have arguments.
using Size = uint32_t;
constexpr Size kMaxSize = 1000;

/// The size of `term` as a tree. It recurses and ignores sharing, so it is only for small terms.
Size size_of(const TermStore& terms, TermId term);

/// The position of a non-terminal in `Grammar::symbols`.
using SymbolId = uint32_t;
constexpr SymbolId kStart = 0;

/// What stands at the root of a term: a leaf, or an operator at certain sorts. A label is the same
/// in every non-terminal, and a variable's label is its index in `Grammar::variables`.
using Label = uint32_t;

/// A leaf, or one operator applied to non-terminals.
struct Production {
  Label label;
  Operator head;
  TermId leaf;  // kNoTerm if there are arguments.
  std::vector<SymbolId> arguments;
  Integer derivations = 1;  // In how many ways the file's grammar offers it.
  /// Whether the value follows from those of the arguments alone, and not from the point as well.
  /// False for a variable, and for a production whose result may be open.
  bool closed = false;

  /// Whether the two productions generate the same terms from the same non-terminals.
  bool is_like(const Production& other) const {
    return label == other.label && arguments == other.arguments;
  }
};

struct NonTerminal {
  Sort sort;
  std::vector<Production> productions{};
  /// The size of the smallest context of this symbol: a start term that contains a term of this
  /// symbol is larger than that term by at least this much.
  Size offset = 0;

  bool has(const Production& wanted) const {
    return std::ranges::any_of(productions,
                               [&](const Production& own) { return own.is_like(wanted); });
  }
};

/// A grammar without nested or chain productions, in which every non-terminal occurs in some start
/// term.
struct Grammar {
  std::vector<TermId> variables;
  std::vector<NonTerminal> symbols;
  Label label_count = 0;

  bool is_variable(Label label) const { return label < variables.size(); }
  bool has_sort(SortKind kind) const {
    return std::ranges::any_of(symbols, [&](const NonTerminal& s) { return s.sort.is(kind); });
  }
  std::vector<const Production*> productions() const {
    std::vector<const Production*> all;
    for (const NonTerminal& symbol : symbols) {
      for (const Production& production : symbol.productions) all.push_back(&production);
    }
    return all;
  }
};

/// The grammar of `function`, or the default one if it has none. Throws InputError if it generates
/// nothing.
Grammar build_grammar(const SynthFunction& function, const Source& source, TermStore& terms);

/// Calls `visit` on every operator and leaf that a term of the grammar can hold once its
/// definitions are unfolded. `term` is valid for the leaves.
void for_each_operator_and_leaf(const Grammar& grammar, const TermStore& terms,
                                absl::FunctionRef<void(Operator head, TermId term)> visit);

}  // namespace rulesmith
