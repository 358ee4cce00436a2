#include "enumerator/terms/grammar/grammar.h"

#include <algorithm>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include "enumerator/terms/grammar/defaults.h"
#include "solver/eval/evaluator.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Brings a SyGuS grammar into normal form by the textbook steps for context-free grammars: name
// each nested term, replace chain productions such as A -> B, and drop the productions that
// generate nothing and the non-terminals that the start symbol does not reach.

namespace rulesmith {
namespace {

/// The size of the smallest term of a symbol that has none, and the offset of an unreachable
/// symbol.
constexpr Size kInfinite = UINT32_MAX;

/// Sizes saturate far above any that is built, since a grammar can double them at every level.
Size add_sizes(Size a, Size b) {
  return a == kInfinite || b == kInfinite ? kInfinite : std::min(a + b, Size{1} << 30);
}

/// Visits the production's operator or leaf, or every subterm of the body of a defined function.
void for_each_part(const Production& production, const TermStore& terms,
                   absl::FunctionRef<void(Operator, TermId)> visit) {
  if (production.head.op != Op::Call || terms.function(production.head).body == kNoTerm) {
    visit(production.head, production.leaf);
    return;
  }
  for_each_subterm(terms, terms.function(production.head).inlined_body,
                   [&](TermId term) { visit(terms.head(term), term); });
}

/// Normalises one grammar. The public members are the steps of the normalisation, in the order in
/// which they must be called.
class GrammarBuilder {
 public:
  GrammarBuilder(const SynthFunction& function, TermStore& terms) : terms_(terms) {
    grammar_.variables = function.parameters;
    // The variables take the first labels.
    for (const TermId variable : function.parameters) label(terms.head(variable), {});
  }

  /// Gives each nested term a non-terminal of its own.
  void flatten(const std::vector<SygusSymbol>& listed) {
    for (const SygusSymbol& symbol : listed) find_or_add_symbol(symbol.variable);
    // `origins_` grows during this loop, by one entry for each new nested term.
    for (SymbolId id = 0; id < origins_.size(); ++id) {
      const std::vector<TermId> alternatives =
          id < listed.size() ? alternatives_of(listed[id]) : std::vector{origins_[id]};
      for (const TermId alternative : alternatives) {
        const auto found = ids_.find(alternative);
        if (found != ids_.end() && found->second < listed.size()) {
          chains_[id].push_back(found->second);
        } else {
          // This may add symbols, so `symbols[id]` is looked up afterwards.
          Production made = production(alternative);
          grammar_.symbols[id].productions.push_back(std::move(made));
        }
      }
    }
  }

  /// Replaces each production that is just a non-terminal by the productions of that non-terminal.
  void expand_chains() {
    std::vector<NonTerminal> expanded;
    for (SymbolId id = 0; id < chains_.size(); ++id) {
      std::vector<Production>& merged =
          expanded.emplace_back(NonTerminal{grammar_.symbols[id].sort}).productions;
      absl::flat_hash_map<std::pair<Label, std::vector<SymbolId>>, size_t> indices;
      for (const auto& [reached, ways] : chains_from(id)) {
        for (const Production& production : grammar_.symbols[reached].productions) {
          const auto [slot, is_new] =
              indices.try_emplace({production.label, production.arguments}, merged.size());
          if (is_new) {
            merged.push_back(production);
            merged.back().derivations = 0;
          }
          merged[slot->second].derivations += ways;
        }
      }
      // With the variables first and in order, the first term found in a class of equal terms has
      // its variables in order, if any term of the class does.
      std::ranges::stable_sort(merged, {}, [&](const Production& production) {
        return std::min<size_t>(production.label, grammar_.variables.size());
      });
    }
    grammar_.symbols = std::move(expanded);
  }

  /// Drops the productions that derive no finite term, and says whether the start symbol has any
  /// left.
  bool drop_unproductive() {
    smallest_.assign(grammar_.symbols.size(), kInfinite);
    bool changed = true;
    while (changed) {
      changed = false;
      // Nested terms have later symbols than their parents, so going backwards needs fewer rounds.
      for (size_t count = smallest_.size(); count > 0; --count) {
        const size_t id = count - 1;
        for (const Production& production : grammar_.symbols[id].productions) {
          changed |= lower_to(smallest_[id], smallest(production));
        }
      }
    }
    for (NonTerminal& symbol : grammar_.symbols) {
      std::erase_if(symbol.productions,
                    [&](const Production& p) { return smallest(p) == kInfinite; });
    }
    return smallest_[kStart] != kInfinite;
  }

  /// The grammar of the symbols that occur in some start term, numbered anew.
  Grammar reachable_part() && {
    const std::vector<Size> offsets = find_offsets();
    std::vector<NonTerminal> kept;
    std::vector<SymbolId> new_ids;
    for (SymbolId id = 0; id < offsets.size(); ++id) {
      new_ids.push_back(static_cast<SymbolId>(kept.size()));
      if (offsets[id] == kInfinite) continue;
      kept.push_back(std::move(grammar_.symbols[id]));
      kept.back().offset = offsets[id];
    }
    for (NonTerminal& symbol : kept) {
      for (Production& production : symbol.productions) {
        for (SymbolId& argument : production.arguments) argument = new_ids[argument];
      }
    }
    return {std::move(grammar_.variables), std::move(kept), static_cast<Label>(labels_.size())};
  }

 private:
  /// Makes `size` at most `bound`, and says whether that changed it.
  static bool lower_to(Size& size, Size bound) {
    if (size <= bound) return false;
    size = bound;
    return true;
  }

  /// The symbol for a non-terminal's variable or for a nested term, which is added if it is new.
  SymbolId find_or_add_symbol(TermId term) {
    const auto [found, is_new] = ids_.try_emplace(term, origins_.size());
    if (is_new) {
      origins_.push_back(term);
      chains_.emplace_back();
      grammar_.symbols.push_back({terms_.sort(term)});
    }
    return found->second;
  }

  std::vector<TermId> alternatives_of(const SygusSymbol& symbol) const {
    const Sort sort = terms_.sort(symbol.variable);
    if (symbol.kind == SygusSymbol::Kind::Listed) return symbol.productions;
    if (symbol.kind == SygusSymbol::Kind::AnyConstant) return default_constants(sort, terms_);
    std::vector<TermId> variables = grammar_.variables;
    std::erase_if(variables, [&](TermId variable) { return terms_.sort(variable) != sort; });
    return variables;
  }

  Label label(Operator head, Terms arguments) {
    std::vector<uint32_t> key{static_cast<uint32_t>(head.op), head.indices[0], head.indices[1]};
    for (const TermId argument : arguments) key.push_back(terms_.sort(argument).code());
    return labels_.try_emplace(std::move(key), labels_.size()).first->second;
  }

  /// SMT-LIB has no decimal literals for floats, so `((_ to_fp 8 24) RNE 1.5)` counts as one.
  TermId as_literal(TermId term) {
    const bool converts = terms_.op(term) == Op::ToFp || terms_.op(term) == Op::FpFromBits;
    return converts && terms_.is_ground(term) ? terms_.constant(evaluate(terms_, term)) : term;
  }

  Production production(TermId written) {
    const TermId term = as_literal(written);
    const Terms arguments = terms_.arguments(term);
    Production made{label(terms_.head(term), arguments),
                    terms_.head(term),
                    arguments.empty() ? term : kNoTerm,
                    {}};
    made.closed = made.head.op != Op::Variable;
    for_each_part(made, terms_, [&](Operator head, TermId /*term*/) {
      made.closed &= !may_be_open(terms_, head);
    });
    for (const TermId argument : arguments) made.arguments.push_back(find_or_add_symbol(argument));
    return made;
  }

  /// The symbols that chains lead to from `first`, each with the number of such chains. If the
  /// chains have a cycle, that number is infinite, and each symbol counts once.
  std::vector<std::pair<SymbolId, Integer>> chains_from(SymbolId first) const {
    std::vector<std::pair<SymbolId, Integer>> reached{{first, 1}};
    absl::flat_hash_map<SymbolId, size_t> entering{
        {first, 0}};  // The chain productions into a symbol.
    for (size_t i = 0; i < reached.size(); ++i) {
      for (const SymbolId next : chains_[reached[i].first]) {
        if (!entering.contains(next)) reached.emplace_back(next, 1);
        ++entering[next];
      }
    }
    if (entering[first] > 0) return reached;

    // Counts the paths in topological order. A symbol on or behind a cycle never gets its turn.
    std::vector<std::pair<SymbolId, Integer>> counted{{first, 1}};
    absl::flat_hash_map<SymbolId, Integer> ways;
    for (size_t i = 0; i < counted.size(); ++i) {
      for (const SymbolId next : chains_[counted[i].first]) {
        ways[next] += counted[i].second;
        --entering[next];
        if (entering[next] == 0) counted.emplace_back(next, ways[next]);
      }
    }
    return counted.size() == reached.size() ? counted : reached;
  }

  /// The size of the smallest term that `production` derives, by the present `smallest_`.
  Size smallest(const Production& production) const {
    Size size = production.arguments.empty() ? 0 : 1;
    for (const SymbolId argument : production.arguments) {
      size = add_sizes(size, smallest_[argument]);
    }
    return size;
  }

  /// NonTerminal::offset for each symbol, as a shortest path from the start symbol.
  std::vector<Size> find_offsets() const {
    std::vector<Size> offsets(grammar_.symbols.size(), kInfinite);
    offsets[kStart] = 0;
    bool changed = true;
    while (changed) {
      changed = false;
      for (size_t id = 0; id < offsets.size(); ++id) {
        for (const Production& production : grammar_.symbols[id].productions) {
          const Size whole = smallest(production);
          for (const SymbolId argument : production.arguments) {
            const Size around = std::max<Size>(whole - smallest_[argument], 1);
            changed |= lower_to(offsets[argument], add_sizes(offsets[id], around));
          }
        }
      }
    }
    return offsets;
  }

  TermStore& terms_;
  Grammar grammar_;
  std::vector<TermId> origins_;  // For each symbol, its variable or the nested term that it names.
  absl::flat_hash_map<TermId, SymbolId> ids_;
  std::vector<std::vector<SymbolId>> chains_;  // For each symbol A, every B with A -> B.
  absl::flat_hash_map<std::vector<uint32_t>, Label> labels_;
  std::vector<Size> smallest_;  // For each symbol, the size of its smallest term.
};

}  // namespace

Size size_of(const TermStore& terms, TermId term) {
  Size size = terms.arguments(term).empty() ? 0 : 1;
  for (const TermId argument : terms.arguments(term)) size += size_of(terms, argument);
  return size;
}

Grammar build_grammar(const SynthFunction& function, const Source& source, TermStore& terms) {
  const std::vector<SygusSymbol> listed =
      function.grammar.empty() ? default_grammar(function, terms) : function.grammar;
  GrammarBuilder builder(function, terms);
  builder.flatten(listed);
  builder.expand_chains();
  if (!builder.drop_unproductive()) {
    source.fail(listed.front().place,
                fmt::format("the grammar generates nothing: no derivation from '{}' ever ends",
                            terms.name(listed.front().variable)),
                "add a variable or a constant to the productions");
  }
  return std::move(builder).reachable_part();
}

void for_each_operator_and_leaf(const Grammar& grammar, const TermStore& terms,
                                absl::FunctionRef<void(Operator head, TermId term)> visit) {
  std::vector<bool> seen(grammar.label_count);
  for (const Production* production : grammar.productions()) {
    if (seen[production->label]) continue;
    seen[production->label] = true;
    for_each_part(*production, terms, visit);
  }
}

}  // namespace rulesmith
