#include "enumerator/synthesis/enumeration.h"

#include <algorithm>
#include <numeric>

// Implements Enumeration with the bank and the evaluation trie that rule discovery uses.

namespace rulesmith::synthesis {

Enumeration::Enumeration(const Grammar& grammar, const Points& points,
                         const RewriterFactory& rewriter, TermStore& terms, Workers& workers)
    : terms_(terms),
      workers_(workers),
      bank_(grammar),
      evaluator_(bank_, terms, points, workers),
      trie_(bank_, evaluator_, workers),
      is_watched_(grammar.symbols.size()) {
  if (rewriter) normal_forms_.emplace(bank_, terms, rewriter, workers);
  watch(kStart);
}

double Enumeration::forecast() const {
  const std::vector<double> counts = bank_.forecast(goals_for(grammar(), size_));
  return std::reduce(counts.begin(), counts.end());
}

bool Enumeration::grow(Visitor visit) {
  constexpr size_t kTermsPerBudgetCheck = 256;
  const std::vector<Goal> goals = goals_for(grammar(), size_);
  ++size_;
  for (const Goal goal : goals) {
    const Step& step = bank_.grow(goal, workers_);
    trie_.classify(step, Workers::kNoProgress);
    if (normal_forms_) {
      bank_.choose_operands(normal_forms_->group_by_normal_form(step, Workers::kNoProgress));
    } else {
      bank_.choose_operands(bank_.representatives(step));
    }
    if (!is_watched_[goal.symbol] || step.operands.empty()) continue;

    evaluator_.select(goal.symbol);
    evaluator_.move_to(0, evaluator_.point_count());
    BlockEvaluator::Application application;
    for (size_t i = 0; i < step.operands.size(); ++i) {
      if (i % kTermsPerBudgetCheck == 0) workers_.budget().check();
      evaluator_.prepare(step.operands[i], application);
      const void* column = evaluator_.evaluate(application, /*worker=*/0, /*slot=*/0);
      if (!visit(goal.symbol, step.operands[i], column)) return false;
    }
  }
  return true;
}

Grammar without_alias(Grammar grammar) {
  std::vector<NonTerminal>& symbols = grammar.symbols;
  const auto named =
      std::find_if(symbols.begin() + 1, symbols.end(), [&](const NonTerminal& other) {
        return std::ranges::equal(other.productions, symbols[kStart].productions,
                                  &Production::is_like);
      });
  if (named == symbols.end()) return grammar;

  const auto alias = static_cast<SymbolId>(named - symbols.begin());
  symbols.erase(named);
  for (NonTerminal& symbol : symbols) {
    for (Production& production : symbol.productions) {
      for (SymbolId& argument : production.arguments) {
        if (argument == alias) {
          argument = kStart;
        } else if (argument > alias) {
          --argument;
        }
      }
    }
  }
  return grammar;
}

}  // namespace rulesmith::synthesis
