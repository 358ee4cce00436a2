#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>

#include "enumerator/terms/classes/bank.h"

namespace rulesmith {

/// An entry written out in preorder, for the filters that read its syntax.
class FlatTerm {
 public:
  struct Symbol {
    Label label;
    EntryId entry;  // The subterm that starts here.
    uint32_t end;   // The place after the last symbol of that subterm.
  };

  FlatTerm(const Bank& bank, EntryId entry) { append(bank, entry); }

  std::span<const Symbol> symbols() const { return symbols_; }

  /// Whether the subterms at places `a` and `b` are the same term. Labels have to be compared,
  /// since entries of different non-terminals can be the same term.
  bool same_subterms(size_t a, size_t b) const {
    return symbols_[a].entry == symbols_[b].entry ||
           std::ranges::equal(subterm(a), subterm(b), {}, &Symbol::label, &Symbol::label);
  }
  std::span<const Symbol> subterm(size_t place) const {
    assert(place < symbols_.size());
    return symbols().subspan(place, symbols_[place].end - place);
  }

  /// Adds the variables that `variables` lacks, in the order of their first occurrence.
  template <class Labels>
  void add_variables(const Grammar& grammar, Labels& variables) const {
    for (const Symbol& symbol : symbols_) {
      if (grammar.is_variable(symbol.label) && std::ranges::count(variables, symbol.label) == 0) {
        variables.push_back(symbol.label);
      }
    }
  }

 private:
  void append(const Bank& bank, EntryId entry) {
    const size_t place = symbols_.size();
    symbols_.push_back({bank.production(entry).label, entry, 0});
    for (const EntryId argument : bank.arguments(entry)) append(bank, argument);
    symbols_[place].end = static_cast<uint32_t>(symbols_.size());
  }

  absl::InlinedVector<Symbol, 24> symbols_;
};

using Variables = absl::InlinedVector<Label, 4>;

}  // namespace rulesmith
