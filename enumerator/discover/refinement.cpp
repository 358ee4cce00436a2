#include "enumerator/discover/refinement.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "solver/term/transform.h"

// Refinement goes in rounds: list the pairs that need a proof, decide them until enough are
// refuted, and split the classes by the counterexamples. It ends with a round that changes nothing.

namespace rulesmith {

void Refinement::settle(const Step& step, BigVector<EntryId>& first_with_form) {
  assert(first_with_form.size() == step.count());
  constexpr size_t kFewestPointsInRound = 16;
  bool has_undecided = false;
  bool changed = true;
  while (changed) {
    list_pairs(step, first_with_form);
    // One point often refutes many pairs, so a round ends after some counterexamples. But each
    // round costs a pass of the candidate filter, so the rounds get longer as points are added.
    components_.prover.decide_until_refuted(pairs_, kFewestPointsInRound + points_added_ / 2);

    std::vector<size_t> refuted;
    changed = false;
    for (size_t i = 0; i < pairs_.size(); ++i) {
      if (!components_.prover.is_finished(pairs_[i])) continue;
      const Verdict& verdict = components_.prover.verdict(pairs_[i]);
      if (is_refuted(verdict)) refuted.push_back(i);
      if (is_undecided(verdict) && i < proposed_) {
        const bool is_newly_unproved =
            components_.candidate_filter.mark_unproved(entry_pairs_[i].entry);
        changed |= is_newly_unproved;
      }
      has_undecided |= is_undecided(verdict);
    }
    if (refuted.empty()) continue;

    split(step, refuted, first_with_form);
    changed = true;
  }

  proposed_ = 0;
  if (has_undecided) undecided_steps_.push_back(step.id);
}

std::vector<Equation> Refinement::proved_so_far() const {
  std::vector<Equation> proved;
  for (const Equation pair : std::span(pairs_).first(proposed_)) {
    if (is_proved(components_.prover.verdict(pair))) proved.push_back(pair);
  }
  return proved;
}

/// Lists the pairs to prove: first the candidate rules, and then, unless the rewriter is trusted,
/// the terms that it gives one normal form. The built-in rewriters are checked, but another program
/// may merge unequal terms.
void Refinement::list_pairs(const Step& step, Entries first_with_form) {
  const std::vector<EntryId> proposed = components_.candidate_filter.propose(step, first_with_form);
  proposed_ = 0;
  entry_pairs_.clear();
  pairs_.clear();
  const auto add_pair = [&](EntryId entry, EntryId other) {
    entry_pairs_.push_back({entry, other});
    pairs_.push_back({components_.bank.term(entry, components_.terms, operand_terms_),
                      components_.bank.term(other, components_.terms, operand_terms_)});
  };
  for (const EntryId entry : proposed) add_pair(entry, components_.bank.representative(entry));
  proposed_ = proposed.size();

  if (components_.normal_forms.traits().is_trusted) return;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId first_of_form = first_with_form[entry - step.first];
    if (first_of_form != entry) add_pair(entry, first_of_form);
  }
}

/// Adds the counterexamples of the pairs at the indices `refuted` as points, and splits the classes
/// by them.
void Refinement::split(const Step& step, std::span<const size_t> refuted,
                       BigVector<EntryId>& first_with_form) {
  const size_t first_point = components_.points.size();
  for (const size_t i : refuted) add_point(pairs_[i]);
  components_.evaluator.reload_points();
  for (const StepId id : undecided_steps_) {
    if (components_.trie.split(components_.bank.steps()[id], first_point)) {
      throw EarlierClassSplit();
    }
  }
  const bool is_trusted = components_.normal_forms.traits().is_trusted;
  components_.trie.split(step, first_point, is_trusted ? Entries(first_with_form) : Entries());

  // A point cannot hold every model, such as one with a long word or a large quotient by zero. A
  // refuted entry that the new points have not separated is given a class of its own.
  absl::flat_hash_set<EntryId> apart;
  for (const size_t i : refuted) {
    const auto [entry, other] = entry_pairs_[i];
    if (components_.bank.representative(entry) != components_.bank.representative(other)) continue;
    apart.insert(entry);
    components_.bank.set_representative(entry, entry);
  }

  // Entries with the same normal form as such an entry follow it into its class.
  for (EntryId entry = step.first; entry < step.end && !apart.empty(); ++entry) {
    const EntryId first_of_form = first_with_form[entry - step.first];
    if (first_of_form != entry && apart.contains(first_of_form) && !apart.contains(entry)) {
      components_.bank.set_representative(entry, first_of_form);
    }
  }
  first_with_form = components_.normal_forms.regroup(step);
}

/// Appends the counterexample of a refuted pair to the points. The grammar's other variables get a
/// default value.
void Refinement::add_point(Equation pair) {
  const auto& refuted = std::get<Refuted>(components_.prover.verdict(pair));
  const std::vector<TermId> given = variables_of(components_.terms, std::array{pair.lhs, pair.rhs});
  assert(given.size() == refuted.counterexample.values.size());

  Points& points = components_.points;
  const Grammar& grammar = components_.bank.grammar();
  for (size_t i = 0; i < grammar.variables.size(); ++i) {
    const TermId variable = grammar.variables[i];
    const auto place = std::ranges::find(given, variable);
    points.values[i].push_back(place != given.end()
                                   ? refuted.counterexample.values[place - given.begin()]
                                   : Value::numbered(components_.terms.sort(variable), 0));
  }
  if (grammar.has_sort(SortKind::RegLan)) {
    points.probes.push_back(refuted.word.value_or(String()).substr(0, kLongestProbe));
  }
  points.seeds.push_back(refuted.seed.value_or(0));
  ++points_added_;
}

}  // namespace rulesmith
