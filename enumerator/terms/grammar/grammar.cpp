#include "enumerator/terms/grammar/grammar.h"

#include <algorithm>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include "enumerator/terms/grammar/defaults.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

constexpr Size kNever = UINT32_MAX;

/// Sizes saturate far above any that is built, since a grammar can double them at every level.
Size add_sizes(Size a, Size b) {
  return a == kNever || b == kNever ? kNever : std::min(a + b, Size{1} << 30);
}

void for_each_part(const Production& production, const TermStore& terms,
                   absl::FunctionRef<void(Operator, TermId)> visit) {
  if (production.head.op != Op::Call) return visit(production.head, production.leaf);
  for_each_subterm(terms, terms.function(production.head).inlined_body,
                   [&](TermId term) { visit(terms.head(term), term); });
}

class GrammarBuilder {
 public:
  GrammarBuilder(const SynthFunction& function, TermStore& terms) : terms_(terms) {
    grammar_.variables = function.parameters;
    for (const TermId variable : function.parameters) label(terms.head(variable), {});
  }

  /// Gives each nested term a non-terminal of its own.
  void flatten(const std::vector<SygusSymbol>& listed) {
    for (const SygusSymbol& symbol : listed) symbol_of(symbol.variable);
    for (SymbolId id = 0; id < origins_.size(); ++id) {
      const std::vector<TermId> alternatives =
          id < listed.size() ? alternatives_of(listed[id]) : std::vector{origins_[id]};
      for (const TermId alternative : alternatives) {
        const auto found = ids_.find(alternative);
        if (found != ids_.end() && found->second < listed.size()) {
          chains_[id].push_back(found->second);
        } else {
          Production made = production(alternative);
          grammar_.symbols[id].productions.push_back(std::move(made));
        }
      }
    }
  }

  /// Replaces each production that is just a non-terminal by the productions of that one.
  void expand_chains() {
    std::vector<NonTerminal> expanded;
    for (SymbolId id = 0; id < chains_.size(); ++id) {
      std::vector<Production>& merged =
          expanded.emplace_back(NonTerminal{grammar_.symbols[id].sort}).productions;
      absl::flat_hash_map<std::pair<Label, std::vector<SymbolId>>, size_t> places;
      for (const auto& [reached, ways] : chains_from(id)) {
        for (const Production& production : grammar_.symbols[reached].productions) {
          const auto [place, is_new] =
              places.try_emplace({production.label, production.arguments}, merged.size());
          if (is_new) merged.emplace_back(production).derivations = 0;
          merged[place->second].derivations += ways;
        }
      }
      // With the variables first and in order, a class is led by a term in variable order if it
      // can.
      std::ranges::stable_sort(merged, {}, [&](const Production& production) {
        return std::min<size_t>(production.label, grammar_.variables.size());
      });
    }
    grammar_.symbols = std::move(expanded);
  }

  /// Drops the productions that never end, and says whether the start symbol has any left.
  bool drop_endless() {
    smallest_.assign(grammar_.symbols.size(), kNever);
    for (bool changed = true; std::exchange(changed, false);) {
      for (size_t id = smallest_.size(); id-- > 0;) {
        for (const Production& production : grammar_.symbols[id].productions) {
          changed |= lower(smallest_[id], smallest(production));
        }
      }
    }
    for (NonTerminal& symbol : grammar_.symbols) {
      std::erase_if(symbol.productions, [&](const Production& p) { return smallest(p) == kNever; });
    }
    return smallest_[kStart] != kNever;
  }

  Grammar reachable_part() && {
    const std::vector<Size> offsets = find_offsets();
    std::vector<NonTerminal> kept;
    std::vector<SymbolId> new_ids;
    for (SymbolId id = 0; id < offsets.size(); ++id) {
      new_ids.push_back(static_cast<SymbolId>(kept.size()));
      if (offsets[id] != kNever)
        kept.emplace_back(std::move(grammar_.symbols[id])).offset = offsets[id];
    }
    for (NonTerminal& symbol : kept) {
      for (Production& production : symbol.productions) {
        for (SymbolId& argument : production.arguments) argument = new_ids[argument];
      }
    }
    return {std::move(grammar_.variables), std::move(kept), static_cast<Label>(labels_.size())};
  }

 private:
  static bool lower(Size& size, Size bound) {
    return std::exchange(size, std::min(size, bound)) > bound;
  }

  SymbolId symbol_of(TermId term) {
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

  Production production(TermId term) {
    const Terms arguments = terms_.arguments(term);
    Production made{label(terms_.head(term), arguments),
                    terms_.head(term),
                    arguments.empty() ? term : kNoTerm,
                    {}};
    made.closed = made.head.op != Op::Variable;
    for_each_part(made, terms_, [&](Operator head, TermId /*term*/) {
      made.closed &= !info(head.op).is(kOpenAtZero);
    });
    for (const TermId argument : arguments) made.arguments.push_back(symbol_of(argument));
    return made;
  }

  /// The symbols that chains lead to from `first`, each with the number of such chains. Where they
  /// run in a circle that number is infinite, and each symbol counts once.
  std::vector<std::pair<SymbolId, Integer>> chains_from(SymbolId first) const {
    std::vector<std::pair<SymbolId, Integer>> reached{{first, 1}};
    absl::flat_hash_map<SymbolId, size_t> entering{{first, 0}};
    for (size_t i = 0; i < reached.size(); ++i) {
      for (const SymbolId next : chains_[reached[i].first]) {
        if (!entering.contains(next)) reached.emplace_back(next, 1);
        ++entering[next];
      }
    }
    if (entering[first] > 0) return reached;
    std::vector<std::pair<SymbolId, Integer>> counted{{first, 1}};
    absl::flat_hash_map<SymbolId, Integer> ways;
    for (size_t i = 0; i < counted.size(); ++i) {
      for (const SymbolId next : chains_[counted[i].first]) {
        ways[next] += counted[i].second;
        if (--entering[next] == 0) counted.emplace_back(next, ways[next]);
      }
    }
    return counted.size() == reached.size() ? counted : reached;
  }

  Size smallest(const Production& production) const {
    Size size = production.arguments.empty() ? 0 : 1;
    for (const SymbolId argument : production.arguments)
      size = add_sizes(size, smallest_[argument]);
    return size;
  }

  std::vector<Size> find_offsets() const {
    std::vector<Size> offsets(grammar_.symbols.size(), kNever);
    offsets[kStart] = 0;
    for (bool changed = true; std::exchange(changed, false);) {
      for (size_t id = 0; id < offsets.size(); ++id) {
        for (const Production& production : grammar_.symbols[id].productions) {
          const Size whole = smallest(production);
          for (const SymbolId argument : production.arguments) {
            const Size around = std::max<Size>(whole - smallest_[argument], 1);
            changed |= lower(offsets[argument], add_sizes(offsets[id], around));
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
  std::vector<std::vector<SymbolId>> chains_;
  absl::flat_hash_map<std::vector<uint32_t>, Label> labels_;
  std::vector<Size> smallest_;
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
  if (!builder.drop_endless()) {
    source.fail(listed.front().place,
                fmt::format("the grammar generates nothing: no derivation from '{}' ever ends",
                            terms.name(listed.front().variable)),
                "add a variable or a constant to the productions");
  }
  return std::move(builder).reachable_part();
}

void for_each_ingredient(const Grammar& grammar, const TermStore& terms,
                         absl::FunctionRef<void(Operator head, TermId term)> visit) {
  std::vector<bool> seen(grammar.label_count);
  for (const Production* production : grammar.productions()) {
    if (seen[production->label]) continue;
    seen[production->label] = true;
    for_each_part(*production, terms, visit);
  }
}

}  // namespace rulesmith
