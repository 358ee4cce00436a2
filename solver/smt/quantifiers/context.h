#pragma once

#include <map>

#include "solver/smt/options.h"
#include "solver/smt/quantifiers/binders.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith::quantifiers {

/// What a search shares with the searches that check its quantifiers.
struct Context {
  Context(TermStore& store, Meter& steps, Statistics& counts, const SolverOptions& switches,
          Rewriter& rewriter)
      : terms(store),
        meter(steps),
        statistics(counts),
        options(switches),
        normaliser(store, switches.normaliser),
        binders(normaliser, rewriter, steps, switches.quantifier_rewriting) {}

  /// Some element of a declared sort. Two numbers need not give two.
  TermId element_of(Sort sort, uint64_t number) {
    const auto [entry, is_new] = elements.try_emplace({sort.code(), number});
    if (is_new) entry->second = terms.variable("element", sort);
    return entry->second;
  }

  TermStore& terms;
  Meter& meter;
  Statistics& statistics;
  const SolverOptions& options;
  Normaliser normaliser;
  Binders binders;
  std::map<std::pair<uint32_t, uint64_t>, TermId> elements;
  /// By width: a function that gives some x with x * s = t, if there is one.
  std::map<uint32_t, Operator> quotients;
};

/// Terms for the variables of a quantifier, in their order.
using Binding = std::vector<TermId>;

}  // namespace rulesmith::quantifiers
