#include "enumerator/synthesis/verifier.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "enumerator/terms/sampling/domain.h"
#include "enumerator/terms/sampling/random.h"
#include "enumerator/terms/sampling/value_source.h"
#include "solver/smt/solver.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::synthesis {

Verifier::Verifier(const Specification& specification, TermStore& terms, SolverOptions options,
                   const Budget& budget)
    : specification_(specification),
      terms_(terms),
      options_(std::move(options)),
      budget_(budget),
      normaliser_(terms) {
  sample();
}

/// A small domain is covered, in no order.
void Verifier::sample() {
  constexpr uint64_t kMostCovered = 1024;
  constexpr size_t kSamples = 96;
  std::vector<TermId> parts;
  for_each_subterm(terms_, specification_.conjuncts, [&](TermId part) { parts.push_back(part); });
  const std::vector<TermId> variables = variables_of(terms_, specification_.conjuncts);
  Domain domain;
  for (const TermId variable : variables) domain.add_variable(terms_.sort(variable));
  const bool covers = domain.size() <= kMostCovered;
  Random random(0);
  ValueSource source(parts, terms_, random);
  std::vector<uint64_t> codes(covers ? domain.size() : kSamples);
  std::iota(codes.begin(), codes.end(), 0);
  random.shuffle(codes);
  for (const uint64_t code : codes) {
    const auto world = std::make_shared<Model>(terms_);
    if (covers) {
      domain.decode(
          code, [&](size_t place, Value value) { world->set(variables[place], std::move(value)); });
    } else {
      for (const TermId variable : variables) {
        const Sort sort = terms_.sort(variable);
        world->set(variable, code % 2 == 0 ? source.edge(sort) : source.uniform(sort));
      }
    }
    add_examples(world, false);
  }
}

void Verifier::add_examples(const std::shared_ptr<Model>& world, bool is_counterexample) {
  absl::flat_hash_map<TermId, TermId> images;
  const auto image_of = [&](TermId term, Terms arguments) {
    const Operator head = terms_.head(term);
    if (specification_.position_of(head) < specification_.functions.size())
      return terms_.make(head, arguments);
    if (!std::ranges::all_of(arguments, [&](TermId each) { return terms_.is_constant(each); }))
      return normaliser_.make(head, arguments);
    return terms_.constant(world->value(arguments.empty() ? term : terms_.make(head, arguments)));
  };
  for (const TermId conjunct : specification_.conjuncts) {
    budget_.check();
    for (TermList open{fold(terms_, conjunct, images, image_of)}; !open.empty();) {
      const TermId formula = open.back();
      open.pop_back();
      if (terms_.is_constant(formula)) {
        is_contradictory_ |= !terms_.value(formula).boolean();
      } else if (terms_.op(formula) == Op::And) {
        open.insert(open.end(), terms_.arguments(formula).begin(), terms_.arguments(formula).end());
      } else if (formulas_.insert(formula).second || (is_counterexample && needs_world(formula))) {
        examples_.emplace(is_counterexample ? examples_.begin() : examples_.end(), specification_,
                          terms_, formula, world);
      }
    }
  }
}

/// Whether the same formula can be another example in another model.
bool Verifier::needs_world(TermId formula) const {
  bool is_open = false;
  for_each_subterm(terms_, formula, [&](TermId part) {
    const Operator head = terms_.head(part);
    is_open |= head.op == Op::Call
                   ? specification_.position_of(head) == specification_.functions.size()
                   : info(head.op).is(kOpenAtZero);
  });
  return is_open;
}

bool Verifier::passes_examples(Terms bodies) {
  if (is_contradictory_ || (last_failed_ != nullptr && !last_failed_->holds(terms_, bodies)))
    return false;
  const std::vector<const Example*> failed = failures(bodies, 1);
  if (!failed.empty()) last_failed_ = failed.front();
  return failed.empty();
}

std::vector<const Example*> Verifier::failures(Terms bodies, size_t most) const {
  std::vector<const Example*> failed;
  for (const Example& example : examples_) {
    if (failed.size() == most) break;
    if (!example.holds(terms_, bodies)) failed.push_back(&example);
  }
  return failed;
}

Verdict Verifier::ask_solver(Terms bodies, uint64_t steps) {
  budget_.check();
  Solver solver(terms_, options_);
  solver.add(terms_.make(Op::Not, {specification_.applied_to(terms_, bodies)}));
  const Answer answer =
      solver.check({}, {steps, [&] { return budget_.reason_to_stop().has_value(); }});
  ++solver_calls_;
  statistics_ += solver.statistics();
  steps_ += solver.steps();
  if (answer == Answer::Unsat) return Verdict::Meets;
  budget_.check();
  if (answer == Answer::Unknown) return Verdict::Undecided;
  add_examples(std::make_shared<Model>(std::move(solver.model())), true);
  return Verdict::Violates;
}

}  // namespace rulesmith::synthesis
