#include "solver/smt/model_repair.h"

#include <algorithm>

#include "solver/smt/quantifiers/completion.h"
#include "solver/smt/solver.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// Beyond these, the problem is no longer local.
constexpr size_t kMostNewFormulas = 32;
constexpr size_t kMostChangingTerms = 200;
constexpr size_t kLongestPause = 64;

bool satisfies(Model& model, Terms formulas) {
  return std::ranges::all_of(formulas, [&](TermId each) { return model.value(each).boolean(); });
}

}  // namespace

void ModelRepair::keep(Model model, size_t count) {
  model_ = std::move(model);
  satisfied_ = count;
}

void ModelRepair::truncate(size_t count) {
  satisfied_ = std::min(satisfied_, count);
  for (; indexed_.size() > count; indexed_.pop_back()) {
    const Indexed& last = indexed_.back();
    uses_.at(last.assertion).is_asserted = last.was_asserted;
    for (; indexed_terms_.size() > last.terms_before; indexed_terms_.pop_back()) {
      const TermId term = indexed_terms_.back();
      for (const TermId argument : terms_.arguments(term)) uses_.at(argument).parents.pop_back();
      uses_.erase(term);
    }
  }
}

void ModelRepair::index(TermId assertion) {
  const size_t terms_before = indexed_terms_.size();
  walk_up(
      terms_, assertion, [&](TermId term) { return uses_.contains(term); },
      [&](TermId term) {
        uses_.try_emplace(term);
        indexed_terms_.push_back(term);
        const Operator head = terms_.head(term);
        has_hidden_uses_ |= head.op == Op::Call && terms_.function(head).body != kNoTerm;
        for (const TermId argument : terms_.arguments(term))
          uses_.at(argument).parents.push_back(term);
      });
  const bool was_asserted = std::exchange(uses_.at(assertion).is_asserted, true);
  indexed_.push_back({assertion, terms_before, was_asserted});
}

std::optional<Model> ModelRepair::find(Terms assertions, Terms assumptions, uint64_t steps) {
  const Terms added = assertions.subspan(satisfied_);
  if (!model_ || added.size() + assumptions.size() > kMostNewFormulas) return std::nullopt;
  if (paused_ < pause_) {
    ++paused_;
    return std::nullopt;
  }
  std::vector<TermId> formulas(added.begin(), added.end());
  formulas.insert(formulas.end(), assumptions.begin(), assumptions.end());
  if (std::ranges::any_of(formulas, [&](TermId each) { return terms_.is_quantified(each); }))
    return std::nullopt;
  while (indexed_.size() < satisfied_) index(assertions[indexed_.size()]);
  if (has_hidden_uses_) return std::nullopt;

  const bool is_repaired = repair(assertions.first(satisfied_), formulas, steps);
  pause_ = is_repaired ? 0 : std::min(2 * pause_ + 1, kLongestPause);
  paused_ = 1;  // One failure alone, as of a check that is unsatisfiable, makes no pause.
  return is_repaired ? std::exchange(model_, std::nullopt) : std::nullopt;
}

bool ModelRepair::repair(Terms old_assertions, Terms formulas, uint64_t steps) try {
  const std::vector<TermId> variables = variables_of(terms_, formulas);
  std::vector<TermId> fresh = variables;
  std::erase_if(fresh, [&](TermId variable) { return uses_.contains(variable); });
  if (fresh.empty() && satisfies(*model_, formulas)) return true;
  if (!fresh.empty()) {
    std::optional<Model> local = solve(formulas, {}, steps);
    if (local) return adopt(*local, fresh, formulas);
  }
  if (fresh.size() == variables.size()) return false;

  TermSet changing;
  std::vector<TermId> affected(formulas.begin(), formulas.end());
  if (add_ancestors(variables, changing, affected)) {
    std::optional<Model> local = solve(affected, changing, steps);
    return local && adopt(*local, variables, affected);
  }

  for_each_subterm(terms_, formulas, [&](TermId term) { changing.insert(term); });
  std::optional<Model> local = solve(formulas, changing, steps);
  if (!local) return false;
  overshoot(*local, variables, old_assertions.size());
  affected.insert(affected.end(), old_assertions.begin(), old_assertions.end());
  meter_.tick(affected.size());
  return adopt(*local, variables, affected);
} catch (const Unevaluable&) {
  model_.reset();
  return false;
}

/// Finds the old terms that have any of `variables`, and the assertions among them. Returns false
/// if there are too many.
bool ModelRepair::add_ancestors(Terms variables, TermSet& changing,
                                std::vector<TermId>& formulas) const {
  for (std::vector<TermId> stack(variables.begin(), variables.end()); !stack.empty();) {
    const TermId term = stack.back();
    stack.pop_back();
    const auto found = uses_.find(term);
    if (found == uses_.end() || !changing.insert(term).second) continue;
    const auto& [parents, is_asserted] = found->second;
    if (changing.size() + parents.size() > kMostChangingTerms) return false;
    if (is_asserted) formulas.push_back(term);
    stack.insert(stack.end(), parents.begin(), parents.end());
  }
  return true;
}

/// A model of `formulas` in which the old terms keep their values, but for those that are
/// `changing`.
std::optional<Model> ModelRepair::solve(Terms formulas, const TermSet& changing, uint64_t steps) {
  SolverOptions options = options_;
  options.first_rewriter = nullptr;
  Solver local(terms_, std::move(options));
  for (const TermId formula : formulas) local.add(with_old_values(formula, changing));
  SolveLimits limits = meter_.remaining();
  limits.steps = std::min(limits.steps, steps);
  const Answer answer = local.check({}, std::move(limits));
  meter_.tick(local.steps());
  if (answer != Answer::Sat) return std::nullopt;
  return std::move(local.model());
}

/// A number that many assertions use is dear to change. A bound that has been pushed once tends to
/// be pushed again, so the number moves `factor` times as far as it must, as a vector grows.
void ModelRepair::overshoot(Model& local, Terms variables, size_t factor) {
  for (const TermId variable : variables) {
    const Sort sort = terms_.sort(variable);
    if (!sort.is_numeric()) continue;
    const Rational before = model_->value(variable).number();
    const Rational distance = local.value(variable).number() - before;
    local.set(variable, Value::of_number(sort, before + distance * static_cast<int64_t>(factor)));
  }
}

/// Gives `variables` their values in `local`. The model is dropped unless `affected` then hold.
bool ModelRepair::adopt(Model& local, Terms variables, Terms affected) {
  model_->take_from(local, variables);
  if (!satisfies(*model_, affected)) model_.reset();
  return model_.has_value();
}

/// Regular expressions have no literals, so their arguments get values.
TermId ModelRepair::with_old_values(TermId formula, const TermSet& changing) {
  absl::flat_hash_map<TermId, TermId> images;
  const auto is_done = [&](TermId term) {
    const bool is_fixed = uses_.contains(term) && !changing.contains(term);
    if (is_fixed && !images.contains(term) && terms_.sort(term) != Sort::regex())
      images.emplace(term, quantifiers::term_of(terms_, model_->value(term)));
    return images.contains(term);
  };
  walk_up(terms_, formula, is_done, [&](TermId term) {
    TermList arguments;
    for (const TermId argument : terms_.arguments(term)) arguments.push_back(images.at(argument));
    images.emplace(term, arguments.empty() ? term : terms_.make(terms_.head(term), arguments));
  });
  return images.at(formula);
}

}  // namespace rulesmith
