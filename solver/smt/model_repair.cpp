#include "solver/smt/model_repair.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/smt/quantifiers/completion.h"
#include "solver/smt/solver.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// Beyond these two limits the change is not local, and a repair would save little.
constexpr size_t kMostNewFormulas = 32;
constexpr size_t kMostChangingTerms = 200;
/// The limit of the backoff after failed repairs, in checks.
constexpr size_t kLongestBackoff = 64;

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
  while (indexed_.size() > count) {
    const Indexed& last = indexed_.back();
    uses_.at(last.assertion).is_asserted = last.was_asserted;
    while (indexed_terms_.size() > last.terms_before) {
      const TermId term = indexed_terms_.back();
      for (const TermId argument : terms_.arguments(term)) uses_.at(argument).parents.pop_back();
      uses_.erase(term);
      indexed_terms_.pop_back();
    }
    indexed_.pop_back();
  }
}

/// Adds the subterms of `assertion` to `uses_`.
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
  assert(satisfied_ <= assertions.size());
  const Terms added = assertions.subspan(satisfied_);
  if (!model_ || added.size() + assumptions.size() > kMostNewFormulas) return std::nullopt;
  if (checks_since_attempt_ < backoff_) {
    ++checks_since_attempt_;
    return std::nullopt;
  }

  std::vector<TermId> formulas(added.begin(), added.end());
  formulas.insert(formulas.end(), assumptions.begin(), assumptions.end());
  if (std::ranges::any_of(formulas, [&](TermId each) { return terms_.is_quantified(each); }))
    return std::nullopt;
  while (indexed_.size() < satisfied_) index(assertions[indexed_.size()]);
  if (has_hidden_uses_) return std::nullopt;

  const bool is_repaired = repair(assertions.first(satisfied_), formulas, steps);
  backoff_ = is_repaired ? 0 : std::min(2 * backoff_ + 1, kLongestBackoff);
  checks_since_attempt_ = 1;  // So a single failure, as on an unsatisfiable check, causes no pause.
  return is_repaired ? std::exchange(model_, std::nullopt) : std::nullopt;
}

/// Changes `model_` so that it also satisfies the new `formulas`, and returns whether that worked.
/// After a failure, `model_` is either still a model of `old_assertions` or empty.
bool ModelRepair::repair(Terms old_assertions, Terms formulas, uint64_t steps) try {
  assert(model_.has_value());
  const std::vector<TermId> variables = variables_of(terms_, formulas);
  std::vector<TermId> fresh = variables;
  std::erase_if(fresh, [&](TermId variable) { return uses_.contains(variable); });

  // First, change only the variables that no old assertion has.
  if (fresh.empty() && satisfies(*model_, formulas)) return true;
  if (!fresh.empty()) {
    std::optional<Model> local = solve(formulas, {}, steps);
    if (local) return adopt(*local, fresh, formulas);
  }
  if (fresh.size() == variables.size()) return false;

  // Next, change the old variables too, and solve again the assertions that contain them.
  TermSet changing;
  std::vector<TermId> affected(formulas.begin(), formulas.end());
  if (add_ancestors(variables, changing, affected)) {
    std::optional<Model> local = solve(affected, changing, steps);
    return local && adopt(*local, variables, affected);
  }

  // Too many assertions contain the old variables. Solve the new formulas alone, and then evaluate
  // every assertion.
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

/// Adds to `changing` the old terms that contain any of `variables`, and to `formulas` the
/// assertions among those terms. Returns false, with both incomplete, if there are too many.
bool ModelRepair::add_ancestors(Terms variables, TermSet& changing,
                                std::vector<TermId>& formulas) const {
  std::vector<TermId> stack(variables.begin(), variables.end());
  while (!stack.empty()) {
    const TermId term = stack.back();
    stack.pop_back();
    const auto found = uses_.find(term);
    if (found == uses_.end()) continue;
    const bool is_new = changing.insert(term).second;
    if (!is_new) continue;

    const auto& [parents, is_asserted] = found->second;
    if (changing.size() + parents.size() > kMostChangingTerms) return false;
    if (is_asserted) formulas.push_back(term);
    stack.insert(stack.end(), parents.begin(), parents.end());
  }
  return true;
}

/// A model of `formulas` in which every old term outside `changing` keeps its value.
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

/// Changing a number that many assertions use is costly, since they must all be evaluated again. A
/// bound that has been moved once tends to be moved again. So each number moves `factor` times as
/// far as `local` needs, which amortises the cost as the growth of a vector does.
void ModelRepair::overshoot(Model& local, Terms variables, size_t factor) {
  for (const TermId variable : variables) {
    const Sort sort = terms_.sort(variable);
    if (!sort.is_numeric()) continue;
    const Rational before = model_->value(variable).number();
    const Rational distance = local.value(variable).number() - before;
    local.set(variable, Value::of_number(sort, before + distance * static_cast<int64_t>(factor)));
  }
}

/// Gives `variables` the values that they have in `local`, and returns whether the `affected`
/// formulas then hold. If they do not, the stored model is dropped.
bool ModelRepair::adopt(Model& local, Terms variables, Terms affected) {
  model_->take_from(local, variables);
  if (!satisfies(*model_, affected)) model_.reset();
  return model_.has_value();
}

/// `formula` with each old term outside `changing` replaced by its value. A regular expression has
/// no literal, so its arguments are replaced instead.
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
