#include "solver/smt/restatements.h"

#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <utility>

#include <absl/container/flat_hash_set.h>

#include "solver/smt/encoder.h"
#include "solver/term/traversal.h"
#include "solver/theory/extension.h"
#include "solver/theory/nonlinear/nonlinear.h"

// Implements Restatements.

namespace rulesmith {
namespace {

/// Thrown through the rewriter when it has taken too many steps.
struct RewritingTooLong : std::exception {};

/// Whether `term` belongs to a theory in which the search is weak at algebra.
bool is_worth_rewriting(const TermStore& terms, TermId term) {
  return info(terms.op(term)).theory == Theory::BitVec || is_purified(terms, term) ||
         Nonlinear::owns(terms, term);
}

/// About how many gates the root of `term` needs. Another extension term counts as a multiplier.
uint64_t cost_of_root(const TermStore& terms, TermId term) {
  constexpr uint64_t kExtensionCost = 256;
  constexpr uint64_t kShifterStages = 5;
  const Terms arguments = terms.arguments(term);
  if (arguments.empty()) return 0;
  if (is_purified(terms, term) || Nonlinear::owns(terms, term)) return kExtensionCost;

  const Op op = terms.op(term);
  const uint64_t width = std::max(terms.sort(arguments.back()).width(), 1U);
  const uint64_t linear = width * std::max<uint64_t>(arguments.size() - 1, 1);
  if (Encoder::is_quadratic(terms, term)) return width * linear;
  if (is_shift(op)) return terms.is_constant(arguments[1]) ? 0 : kShifterStages * width;
  if (op == Op::BvAdd || op == Op::BvMul) return 3 * linear;
  const bool is_wiring = op == Op::Concat || op == Op::Extract || op == Op::BvNot ||
                         op == Op::SignExtend || op == Op::Repeat || op == Op::Not;
  return is_wiring ? 0 : linear;
}

bool is_much_cheaper(uint64_t after, uint64_t before) { return 4 * after <= 3 * before; }

}  // namespace

std::vector<Restatements::Restatement> Restatements::find(Terms formulas) {
  if (!options_.second_rewriter) return {};
  const std::vector<TermId> originals = choose(formulas);
  rewrite(originals);
  std::vector<TermId> rewritten;
  rewritten.reserve(originals.size());
  for (const TermId formula : originals) rewritten.push_back(results_.at(formula));

  // Formulas may be cheaper together than each is alone, since their normal forms share subterms.
  const bool helps_as_a_whole = is_much_cheaper(cost(rewritten), cost(originals));
  std::vector<Restatement> found;
  for (size_t i = 0; i < originals.size(); ++i) {
    if (rewritten[i] == originals[i]) continue;
    if (!helps_as_a_whole && !is_much_cheaper(cost({&rewritten[i], 1}), cost({&originals[i], 1})))
      continue;
    found.push_back({originals[i], rewritten[i]});
    results_[originals[i]] = originals[i];
  }
  return found;
}

/// The formulas that are small and have operators worth rewriting. The latest come first, since the
/// goal of a problem tends to follow its background.
std::vector<TermId> Restatements::choose(Terms formulas) {
  constexpr size_t kLargestFormula = 300;
  constexpr size_t kMostSubterms = 5000;
  std::vector<TermId> chosen;
  size_t visited = 0;
  for (size_t i = formulas.size(); i-- > 0 && visited < kMostSubterms;) {
    absl::flat_hash_set<TermId> seen;
    bool is_worthwhile = false;
    walk_up(
        terms_, formulas[i],
        [&](TermId term) { return seen.size() > kLargestFormula || seen.contains(term); },
        [&](TermId term) {
          seen.insert(term);
          is_worthwhile |= is_worth_rewriting(terms_, term);
        });
    visited += seen.size();
    if (is_worthwhile && seen.size() <= kLargestFormula) chosen.push_back(formulas[i]);
  }
  meter_.tick(visited);
  return chosen;
}

/// Enters each of `formulas` into `results_`. Together they get a fixed number of rewrite steps.
void Restatements::rewrite(Terms formulas) {
  constexpr uint64_t kMostRewrites = 50000;
  constexpr uint64_t kStepsPerRewrite = 10;
  std::vector<TermId> fresh;
  for (const TermId formula : formulas) {
    const bool is_new = results_.try_emplace(formula, formula).second;
    if (is_new) fresh.push_back(formula);
  }
  if (fresh.empty()) return;

  uint64_t rewrites = 0;
  StepListeners listeners = options_.normaliser.listeners;
  listeners.tracer = [&, tracer = listeners.tracer](const RewriteStep& step) {
    if (tracer) tracer(step);
    meter_.tick(kStepsPerRewrite);
    ++rewrites;
    if (rewrites > kMostRewrites) throw RewritingTooLong();
  };
  const std::unique_ptr<Rewriter> rewriter = options_.second_rewriter(terms_);
  rewriter->report_to(listeners);
  try {
    for (const TermId formula : fresh) {
      const TermId result = rewriter->rewrite(formula);
      results_[formula] = result;
    }
  } catch (const RewritingTooLong&) {
    return;  // The remaining formulas stay as they are.
  }
}

uint64_t Restatements::cost(Terms formulas) const {
  uint64_t total = 0;
  for_each_subterm(terms_, formulas, [&](TermId term) { total += cost_of_root(terms_, term); });
  return total;
}

}  // namespace rulesmith
