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

// Implements Verifier. Bodies meet the specification if its negation is unsatisfiable with the
// bodies in place of the calls. A model of that negation is a counterexample, and is turned into
// examples.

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

/// Makes the first examples. If the variables have few assignments, all are used, in random order.
/// Otherwise the samples are edge values and uniform values in equal shares.
void Verifier::sample() {
  constexpr uint64_t kMostCovered = 1024;
  constexpr size_t kSamples = 96;
  std::vector<TermId> subterms;
  for_each_subterm(terms_, specification_.conjuncts,
                   [&](TermId subterm) { subterms.push_back(subterm); });
  const std::vector<TermId> variables = variables_of(terms_, specification_.conjuncts);
  Domain domain;
  for (const TermId variable : variables) domain.add_variable(terms_.sort(variable));
  const bool covers = domain.size() <= kMostCovered;

  Random random(0);
  ValueSource source(subterms, terms_, random);
  std::vector<uint64_t> codes(covers ? domain.size() : kSamples);
  std::iota(codes.begin(), codes.end(), 0);
  random.shuffle(codes);
  for (const uint64_t code : codes) {
    const auto model = std::make_shared<Model>(terms_);
    if (covers) {
      domain.decode(
          code, [&](size_t place, Value value) { model->set(variables[place], std::move(value)); });
    } else {
      for (const TermId variable : variables) {
        const Sort sort = terms_.sort(variable);
        model->set(variable, code % 2 == 0 ? source.edge(sort) : source.uniform(sort));
      }
    }
    add_examples(model, /*is_counterexample=*/false);
  }
}

/// Puts the values of `model` into each conjunct, simplifies all but the calls of the functions to
/// be synthesised, and makes an example of each new conjunct of the result. Counterexamples go to
/// the front.
void Verifier::add_examples(const std::shared_ptr<Model>& model, bool is_counterexample) {
  absl::flat_hash_map<TermId, TermId> images;
  const auto image_of = [&](TermId term, Terms arguments) {
    const Operator head = terms_.head(term);
    if (specification_.position_of(head) < specification_.functions.size()) {
      return terms_.make(head, arguments);
    }
    if (!std::ranges::all_of(arguments, [&](TermId each) { return terms_.is_constant(each); })) {
      return normaliser_.make(head, arguments);
    }
    return terms_.constant(model->value(arguments.empty() ? term : terms_.make(head, arguments)));
  };

  for (const TermId conjunct : specification_.conjuncts) {
    budget_.check();
    TermList open{fold(terms_, conjunct, images, image_of)};
    while (!open.empty()) {
      const TermId formula = open.back();
      open.pop_back();
      if (terms_.is_constant(formula)) {
        is_contradictory_ |= !terms_.value(formula).boolean();
      } else if (terms_.op(formula) == Op::And) {
        open.insert(open.end(), terms_.arguments(formula).begin(), terms_.arguments(formula).end());
      } else {
        const bool is_new = formulas_.insert(formula).second;
        if (is_new || (is_counterexample && depends_on_model(formula))) {
          const auto position = is_counterexample ? examples_.begin() : examples_.end();
          examples_.emplace(position, specification_, terms_, formula, model);
        }
      }
    }
  }
}

/// Whether `formula` calls a declared function or may have an open result. The same formula can
/// then be a different example in another model.
bool Verifier::depends_on_model(TermId formula) const {
  bool is_open = false;
  for_each_subterm(terms_, formula, [&](TermId subterm) {
    const Operator head = terms_.head(subterm);
    is_open |= head.op == Op::Call
                   ? specification_.position_of(head) == specification_.functions.size()
                   : may_be_open(terms_, head);
  });
  return is_open;
}

bool Verifier::passes_examples(Terms bodies) {
  if (is_contradictory_) return false;
  // The example that the last candidate failed is likely to refute this one too.
  if (last_failed_ != nullptr && !last_failed_->holds(terms_, bodies)) return false;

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

Conformance Verifier::ask_solver(Terms bodies, uint64_t steps) {
  budget_.check();
  Solver solver(terms_, options_);
  solver.add(terms_.make(Op::Not, {specification_.applied_to(terms_, bodies)}));
  const Answer answer =
      solver.check({}, {steps, [&] { return budget_.reason_to_stop().has_value(); }});
  ++solver_calls_;
  statistics_ += solver.statistics();
  steps_ += solver.steps();

  if (answer == Answer::Unsat) return Conformance::Meets;
  budget_.check();
  if (answer == Answer::Unknown) return Conformance::Undecided;
  add_examples(std::make_shared<Model>(std::move(solver.model())), /*is_counterexample=*/true);
  return Conformance::Violates;
}

}  // namespace rulesmith::synthesis
