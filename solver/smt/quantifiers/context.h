#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "solver/smt/options.h"
#include "solver/smt/quantifiers/binders.h"
#include "solver/theory/theory_solver.h"

namespace rulesmith::quantifiers {

/// What the outermost Instantiator shares with the nested ones that check its quantifiers.
struct Context {
  Context(TermStore& store, Meter& steps, Statistics& counts, const SolverOptions& switches,
          Rewriter& first_rewriter)
      : terms(store),
        meter(steps),
        statistics(counts),
        options(switches),
        rewriter(first_rewriter),
        normaliser(store, switches.normaliser),
        binders(normaliser, rewriter, steps, switches.quantifier_rewriting) {}

  /// A variable that stands for some element of a declared sort. The same `number` gives the same
  /// variable. The variables of different numbers may still be equal.
  TermId element_of(Sort sort, uint64_t number) {
    const auto [entry, is_new] = elements.try_emplace({sort.code(), number});
    if (is_new) entry->second = terms.variable("element", sort);
    return entry->second;
  }

  TermStore& terms;
  Meter& meter;
  Statistics& statistics;
  const SolverOptions& options;
  Rewriter& rewriter;
  Normaliser normaliser;
  Binders binders;
  /// The variables of `element_of`, by sort and number.
  std::map<std::pair<uint32_t, uint64_t>, TermId> elements;
  /// For each width, a function q of bit-vectors with q(s, t) * s = t whenever x * s = t has a
  /// solution. Inversion uses it to solve products.
  std::map<uint32_t, Operator> quotients;
};

/// Terms for the variables of a quantifier, in their order.
using Binding = std::vector<TermId>;

}  // namespace rulesmith::quantifiers
