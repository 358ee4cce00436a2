#include "solver/smt/lazy_circuits.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "solver/eval/evaluator.h"
#include "solver/term/traversal.h"
#include "solver/theory/bv/algebraic_lemmas.h"

namespace rulesmith {

bool LazyCircuits::add(TermId term) {
  if (!encoder_.is_postponed(term)) return false;
  postponed_.push_back(term);
  return true;
}

/// Every bit is assigned, so any argument could be replaced by its value. But the lemma is only
/// worth having if an argument is 0, 1 or -1, or if the two arguments are equal.
TermId LazyCircuits::substitute(TermId term, Reason& reason) {
  ext::ExtRewriter& builder = base_.builder;
  TermList arguments = builder.operands(builder.terms.op(term), term);
  for (TermId& argument : arguments) {
    const Value value = base_.value(argument);
    if (builder.terms.is_constant(argument) || value.bits().as_signed().abs() > 1) continue;
    reason.conditions.push_back(builder.equal(argument, builder.terms.constant(value)));
    argument = builder.terms.constant(value);
    return builder.make(builder.terms.head(term), arguments);
  }

  if (arguments.size() != 2 || base_.value(arguments[0]) != base_.value(arguments[1])) return term;
  reason.conditions.push_back(builder.equal(arguments[0], arguments[1]));
  return builder.make(builder.terms.head(term), {arguments[0], arguments[0]});
}

void LazyCircuits::reduce(TermId term) {
  const bool had_circuit = std::exchange(progress_[term].has_circuit, true);
  if (!had_circuit) encoder_.demand_circuit(term);
}

/// Each round solves the whole problem again, so the rounds are limited, for each term and in all.
void LazyCircuits::refine(Terms wrong) {
  constexpr int kMostLemmaRounds = 8;
  constexpr int kMostCorrections = 24;
  constexpr size_t kMostRounds = 64;
  const auto is_very_wide = [&](TermId term) {
    return base_.builder.width(term) >= Encoder::kAlwaysLazyWidth;
  };
  ++rounds_;
  values_.clear();
  if (rounds_ % kMostRounds == 0) {
    for (const TermId term : postponed_) {
      if (!is_very_wide(term)) reduce(term);
    }
  }

  // A lemma about one term may be all that the refutation needs, so no circuit is built beside it.
  for (const TermId term : wrong) {
    Progress& progress = progress_[term];
    if (progress.has_circuit || progress.lemma_rounds == kMostLemmaRounds) continue;
    if (learn_algebraic_lemmas(term)) ++progress.lemma_rounds;
  }
  if (base_.context.has_deferred()) return;

  for (const TermId term : wrong) {
    if (is_very_wide(term) && progress_[term].corrections < kMostCorrections) {
      correct(term);
      return;  // The result of this term may be an input of the later ones.
    }
    reduce(term);
  }
}

/// Learns the violated lemmas about `term`, and about `term` and a few others. Returns whether
/// there were any.
bool LazyCircuits::learn_algebraic_lemmas(TermId term) {
  constexpr size_t kMostPartners = 8;
  const auto value = [&](TermId argument) { return value_of(argument); };
  bool has_learnt = learn_violated(lemmas_about(base_.terms, term, value), {&term, 1});
  size_t partners = 0;
  for (const TermId other : postponed_) {
    if (other == term || !share_a_value(term, other)) continue;
    has_learnt |=
        learn_violated(lemmas_relating(base_.terms, term, other, value), std::array{term, other});
    ++partners;
    if (partners == kMostPartners) break;
  }
  return has_learnt;
}

/// Whether some argument of `first` is the same number as some argument of `second`.
bool LazyCircuits::share_a_value(TermId first, TermId second) {
  base_.context.meter.tick();
  const auto number = [&](TermId argument) { return value_of(argument).bits().as_unsigned(); };
  const Terms own = base_.terms.arguments(first);
  return std::ranges::find_first_of(own, base_.terms.arguments(second), {}, number, number) !=
         own.end();
}

/// Learns those of `lemmas` that are new and false in the candidate model, and returns whether
/// there were any. The lemmas must be built from the `subjects`, their arguments and constants.
bool LazyCircuits::learn_violated(Terms lemmas, Terms subjects) {
  TermStore& terms = base_.terms;
  absl::flat_hash_map<TermId, Value> values;
  absl::flat_hash_map<TermId, TermId> normal_forms;
  const auto take_as_given = [&](TermId term) {
    values.emplace(term, value_of(term));
    normal_forms.emplace(term, term);
  };
  for (const TermId subject : subjects) {
    take_as_given(subject);
    std::ranges::for_each(terms.arguments(subject), take_as_given);
  }

  const auto evaluate = [&](TermId term, std::span<const Value> arguments) {
    base_.context.meter.tick();
    return arguments.empty() ? terms.value(term) : apply_operator(terms.head(term), arguments);
  };
  const auto normalise = [&](TermId term, Terms arguments) {
    return arguments.empty() ? term : base_.builder.make(terms.head(term), arguments);
  };
  const size_t known = stated_.size();
  for (const TermId lemma : lemmas) {
    if (stated_.contains(lemma) || fold(terms, lemma, values, evaluate).boolean()) continue;
    stated_.insert(lemma);
    base_.learn(Inference::Algebraic, fold(terms, lemma, normal_forms, normalise));
  }
  return stated_.size() > known;
}

/// States the value of `term` on its current inputs. A circuit of hundreds of bits has millions of
/// gates, and often any consistent value will do.
void LazyCircuits::correct(TermId term) {
  ++progress_[term].corrections;
  Lemma lemma{Inference::Evaluation};
  for (const TermId argument : base_.terms.arguments(term))
    lemma.if_equal.emplace_back(argument, base_.terms.constant(base_.value(argument)));
  lemma.then_equal.emplace_back(term, base_.terms.constant(base_.evaluate_operator(term).value()));
  base_.context.defer(std::move(lemma));
}

const Value& LazyCircuits::value_of(TermId term) {
  if (!values_.contains(term)) values_.emplace(term, base_.value(term));
  return values_.at(term);
}

}  // namespace rulesmith
