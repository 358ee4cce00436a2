#include "solver/smt/quantifiers/ground_problem.h"

#include <cassert>
#include <memory>

#include "solver/smt/quantifiers/inversion.h"
#include "solver/term/traversal.h"

namespace rulesmith::quantifiers {
namespace {

/// Lends a rewriter to a solver.
class BorrowedRewriter final : public Rewriter {
 public:
  explicit BorrowedRewriter(Rewriter& lent) : lent_(lent) {}
  TermId rewrite(TermId term) override { return lent_.rewrite(term); }

 private:
  Rewriter& lent_;
};

/// Each round adds many instances that rule out the last model, so there is none to repair. And one
/// check may make thousands of ground solvers, so they share a rewriter and what it remembers.
SolverOptions ground_options(Context& context) {
  SolverOptions options = context.options;
  options.work_before_repair = UINT64_MAX;
  options.first_rewriter = [&context](TermStore& /*terms*/) {
    return std::make_unique<BorrowedRewriter>(context.rewriter);
  };
  return options;
}

}  // namespace

GroundProblem::GroundProblem(Context& context)
    : context_(context), solver_(context.terms, ground_options(context)) {}

TermId GroundProblem::abstract(TermId formula, uint32_t generation) {
  TermStore& terms = context_.terms;
  // The walk gives each quantifier that it meets a proxy, and does not enter it.
  const auto is_done = [&](TermId term) {
    if (!abstractions_.contains(term) && terms.op(term) == Op::Forall)
      abstractions_.emplace(term, add_proxy(term, generation));
    return abstractions_.contains(term);
  };
  walk_up(terms, formula, is_done, [&](TermId term) {
    TermList arguments;
    for (const TermId argument : terms.arguments(term))
      arguments.push_back(abstractions_.at(argument));
    const TermId image = arguments.empty() ? term : terms.make(terms.head(term), arguments);
    abstractions_.emplace(term, image);
    generations_.emplace(image, generation);
    if (const TermId meaning = meaning_of_quotient(context_, image); meaning != kNoTerm)
      solver_.add(meaning);
  });
  return abstractions_.at(formula);
}

TermId GroundProblem::add_proxy(TermId formula, uint32_t generation) {
  assert(context_.terms.op(formula) == Op::Forall);
  TermStore& terms = context_.terms;
  Quantifier& quantifier = quantifiers_.emplace_back(terms, formula);
  quantifier.proxy = terms.variable("forall", Sort::boolean());
  quantifier.generation = generation;
  for_each_subterm(terms, quantifier.body, [&](TermId part) {
    if (terms.arguments(part).empty() && !context_.binders.has_bound_variable(part))
      quantifier.leaves.push_back(part);
  });
  by_proxy_.emplace(quantifier.proxy, &quantifier);
  return quantifier.proxy;
}

Quantifier* GroundProblem::quantifier_of(TermId term) const {
  const auto found = by_proxy_.find(term);
  return found == by_proxy_.end() ? nullptr : found->second;
}

void GroundProblem::add_witness(Quantifier& quantifier) {
  assert(quantifier.witness == kNoTerm);
  ++context_.statistics.witnesses;
  const std::vector<TermId> constants = context_.binders.fresh_copies(quantifier.variables);
  skolems_.insert(skolems_.end(), constants.begin(), constants.end());
  const TermId body = context_.binders.replace(quantifier.body, quantifier.variables, constants);
  quantifier.witness = abstract(context_.normaliser.negation(body), quantifier.generation);
  solver_.add(context_.terms.make(Op::Or, {quantifier.proxy, quantifier.witness}));
}

bool GroundProblem::add_instance(Quantifier& quantifier, const Binding& binding,
                                 uint32_t generation) {
  assert(binding.size() == quantifier.variables.size());
  const TermId body = context_.binders.replace(quantifier.body, quantifier.variables, binding);
  const TermId formula = abstract(body, generation);
  const bool is_new = stated_.emplace(quantifier.proxy, formula).second;
  // A binding that says nothing new is kept too, so that matching does not offer it again.
  quantifier.instances.push_back({binding, formula});
  if (is_new) solver_.add(context_.terms.make(Op::Implies, {quantifier.proxy, formula}));
  return is_new;
}

}  // namespace rulesmith::quantifiers
