#include "solver/smt/preprocessor.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <span>
#include <utility>

#include "solver/rewriter/linear_form.h"
#include "solver/smt/common_equalities.h"
#include "solver/term/transform.h"

// Implements Preprocessor. Each round splits the formulas into conjuncts, solves those that are
// equalities for a variable, and substitutes the solutions everywhere. A solved equality then
// rewrites to true and disappears.

namespace rulesmith {

Preprocessor::Preprocessor(TheoryContext& context, const Encoder& encoder,
                           const SolverOptions& options)
    : context_(context),
      terms_(context.terms),
      encoder_(encoder),
      normaliser_(terms_, options.normaliser) {}

std::vector<TermId> Preprocessor::simplify(Terms assertions) {
  // A round can expose new equalities, but each round costs a pass over all formulas.
  constexpr int kMostRounds = 8;
  constexpr int kRoundsWithCommonEqualities = 2;
  std::vector<TermId> formulas = conjuncts(assertions);
  for (int round = 0; round < kMostRounds; ++round) {
    if (round < kRoundsWithCommonEqualities) add_common_equalities(normaliser_, formulas);
    const size_t first = mark();
    for (const TermId formula : formulas) solve(formula);
    for (const TermId record : std::exchange(records_, {})) take_apart(record);
    if (mark() == first) break;
    settle_definitions(first);
    if (mark() == first) break;  // Every new definition was circular.
    formulas = conjuncts(formulas);
  }
  return formulas;
}

/// The distinct conjuncts of `formulas` under the definitions, without those that are true.
std::vector<TermId> Preprocessor::conjuncts(Terms formulas) {
  std::vector<TermId> found;
  absl::flat_hash_set<TermId> seen;
  std::vector<TermId> stack;
  for (const TermId formula : formulas) {
    stack.push_back(apply(formula));
    while (!stack.empty()) {
      const TermId next = stack.back();
      stack.pop_back();
      const bool is_new = seen.insert(next).second;
      if (!is_new || normaliser_.is(next, Element::True)) continue;

      const bool negated = terms_.op(next) == Op::Not;
      const TermId inner = negated ? terms_.argument(next, 0) : next;
      if (terms_.op(inner) != (negated ? Op::Or : Op::And)) {
        found.push_back(next);
        continue;
      }
      for (const TermId part : terms_.arguments(inner))
        stack.push_back(negated ? normaliser_.negation(part) : part);
    }
  }
  return found;
}

bool Preprocessor::can_define(TermId term) const {
  return terms_.op(term) == Op::Variable && !encoder_.is_encoded(term) &&
         !definitions_.contains(term);
}

/// Records `variable` = `value` if `variable` can be removed, and returns whether it could. `value`
/// may contain `variable`; `settle_definitions` drops such a definition.
bool Preprocessor::define(TermId variable, TermId value) {
  if (!can_define(variable)) return false;
  definitions_.emplace(variable, value);
  defined_.push_back(variable);
  return true;
}

/// Records a definition if `conjunct` determines one of its variables.
void Preprocessor::solve(TermId conjunct) {
  const bool negated = terms_.op(conjunct) == Op::Not;
  const TermId atom = negated ? terms_.argument(conjunct, 0) : conjunct;
  const Terms sides = terms_.arguments(atom);
  if (terms_.op(atom) == Op::Variable) {
    define(atom, normaliser_.boolean(!negated));
  } else if (terms_.op(atom) == Op::Xor) {
    // Of several variables, the latest is the likeliest to be defined by the others.
    const TermId variable =
        std::ranges::max(sides, {}, [&](TermId side) { return std::pair(can_define(side), side); });
    if (can_define(variable))
      define(variable, normaliser_.make(Op::Xor, {normaliser_.negation(conjunct), variable}));
  } else if (terms_.op(atom) == Op::Equal && negated) {
    // Of two single bits that differ, each is the complement of the other.
    if (terms_.sort(sides[0]).width() == 1)
      define(sides[1], normaliser_.make(Op::BvNot, {sides[0]}));
  } else if (terms_.op(atom) == Op::Equal) {
    if (terms_.sort(sides[0]).is_numeric()) {
      solve_linear(sides[0], sides[1]);
      return;
    }
    const auto [older, newer] = std::minmax(sides[0], sides[1]);
    if (!define(newer, older)) define(older, newer);
  }
}

/// Solves `sum` = `constant` for its newest variable that can be removed. An integer variable needs
/// the coefficient 1 or -1.
void Preprocessor::solve_linear(TermId sum, TermId constant) {
  // A long definition would lengthen every row of the simplex that has the variable.
  constexpr size_t kMostSummands = 6;
  const Sort sort = terms_.sort(sum);
  LinearForm form(normaliser_, sort);
  form.add(sum, 1);
  if (form.summands().size() > kMostSummands) return;

  std::optional<LinearForm::Summand> chosen;
  for (const LinearForm::Summand& summand : form.summands()) {
    const bool exact = sort == Sort::real() || summand.coefficient.abs() == 1;
    if (exact && can_define(summand.atom) && (!chosen || summand.atom > chosen->atom))
      chosen = summand;
  }
  if (!chosen) return;

  form.add(constant, -1);
  form.add(chosen->atom, -chosen->coefficient);
  form.collect();
  form.scale(-1 / chosen->coefficient);
  define(chosen->atom, form.to_term());
}

/// Defines a variable whose datatype has one constructor by new variables for the fields. The state
/// of a circuit is often such a record, and what is left is then a problem of bit-vectors alone.
void Preprocessor::take_apart(TermId record) {
  if (!can_define(record)) return;
  const DatatypeMember member{terms_.sort(record), 0};
  TermList fields;
  for (const auto& [name, sort] : member.declared().fields)
    fields.push_back(terms_.variable('@' + name, sort));
  define(record, terms_.make(member.as(Op::Construct), fields));
}

/// Substitutes the definitions from position `first` on into one another. `apply` drops a
/// definition that is circular, and its equality then stays an assertion.
void Preprocessor::settle_definitions(size_t first) {
  assert(first <= defined_.size());
  images_.clear();
  const auto added = defined_.begin() + static_cast<ptrdiff_t>(first);
  for (const TermId variable : std::span(added, defined_.end())) {
    const TermId image = apply(variable);
    if (definitions_.contains(variable)) definitions_[variable] = image;
  }
  defined_.erase(std::remove_if(added, defined_.end(),
                                [&](TermId variable) { return !definitions_.contains(variable); }),
                 defined_.end());
  context_.statistics.solved_equalities += mark() - first;
}

TermId Preprocessor::apply(TermId term) {
  // A task is visited up to three times: to push its definition or its arguments, to rebuild it
  // from their images, and to take the image of the term that replaces it.
  struct Task {
    TermId term;
    bool entered = false;
    TermId replacement = kNoTerm;  // The definition or the expansion of `term`.
  };
  absl::flat_hash_set<TermId> unfolding;
  std::vector<Task> stack{{term}};
  while (!stack.empty()) {
    Task& task = stack.back();
    if (images_.contains(task.term)) {
      stack.pop_back();
    } else if (task.replacement != kNoTerm) {
      const TermId image = images_.at(task.replacement);
      images_.emplace(task.term, image);
    } else if (task.entered) {
      const TermId image = rebuild(task.term);
      task.replacement = expansions_.expand(image);
      if (task.replacement == kNoTerm) {
        images_.emplace(task.term, image);
      } else {
        stack.push_back({task.replacement});
      }
    } else {
      task.entered = true;
      task.replacement = unfold(task.term, unfolding);
      if (task.replacement != kNoTerm) {
        stack.push_back({task.replacement});
      } else {
        const Terms arguments = terms_.arguments(task.term);
        for (size_t i = arguments.size(); i-- > 0;) stack.push_back({arguments[i]});
      }
    }
  }
  return images_.at(term);
}

/// The definition of a variable or the body of a call to a defined function, and otherwise kNoTerm.
/// `unfolding` holds the variables that have been unfolded. To meet one of them again before it has
/// an image means that its definition is circular, so the definition is dropped.
TermId Preprocessor::unfold(TermId term, absl::flat_hash_set<TermId>& unfolding) {
  if (terms_.op(term) == Op::Call)
    return unfold_call(terms_, terms_.head(term), terms_.arguments(term));
  const auto definition = definitions_.find(term);
  if (definition == definitions_.end()) return kNoTerm;
  const bool is_first_visit = unfolding.insert(term).second;
  if (is_first_visit) return definition->second;
  definitions_.erase(definition);
  return kNoTerm;
}

/// The normal form of `term` with its arguments replaced by their images.
TermId Preprocessor::rebuild(TermId term) {
  TermList arguments;
  for (const TermId argument : terms_.arguments(term)) arguments.push_back(images_.at(argument));
  context_.meter.tick(1 + arguments.size());
  if (terms_.op(term) == Op::Selector && constructors_of(terms_.sort(arguments[0])).size() == 1)
    records_.push_back(arguments[0]);
  return arguments.empty() ? term : normaliser_.make(terms_.head(term), arguments);
}

void Preprocessor::undo_to(size_t mark) {
  if (defined_.size() > mark) images_.clear();
  while (defined_.size() > mark) {
    definitions_.erase(defined_.back());
    defined_.pop_back();
  }
}

void Preprocessor::complete(Model& model) const {
  // A definition may mention later variables, so those get their values first.
  for (size_t i = defined_.size(); i-- > 0;)
    model.set(defined_[i], model.value(definitions_.at(defined_[i])));
}

}  // namespace rulesmith
