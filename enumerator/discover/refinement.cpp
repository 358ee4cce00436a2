#include "enumerator/discover/refinement.h"

#include <algorithm>

namespace rulesmith {

void Refinement::settle(const Step& step, BigVector<EntryId>& twins) {
  constexpr size_t kFewestPointsInRound = 16;
  bool has_doubts = false;
  for (bool changed = true; changed;) {
    list_claims(step, twins);
    // One point often refutes many pairs, but each round costs a pass of the sieve.
    const size_t ruled = run_.prover.decide_all(pairs_, kFewestPointsInRound + points_added_ / 2);
    std::vector<size_t> refuted;
    changed = false;
    for (size_t i = 0; i < ruled; ++i) {
      const Ruling::Kind kind = run_.prover.ruling(pairs_[i]).kind;
      if (kind == Ruling::Refuted) refuted.push_back(i);
      if (kind == Ruling::Undecided && i < proposed_) changed |= run_.sieve.doubt(claims_[i].entry);
      has_doubts |= kind == Ruling::Undecided;
    }
    if (refuted.empty()) continue;
    split(step, refuted, twins);
    changed = true;
  }
  proposed_ = 0;
  if (has_doubts) doubtful_steps_.push_back(step.id);
}

std::vector<Equation> Refinement::proved_so_far() const {
  std::vector<Equation> proved;
  for (const Equation pair : std::span(pairs_).first(proposed_)) {
    if (run_.prover.ruling(pair).kind == Ruling::Proved) proved.push_back(pair);
  }
  return proved;
}

/// The built-in rewriters are checked, but what another program merges may be unequal.
void Refinement::list_claims(const Step& step, Entries twins) {
  const std::vector<EntryId> proposed = run_.sieve.propose(step, twins);
  proposed_ = 0;
  claims_.clear();
  pairs_.clear();
  const auto claim = [&](EntryId entry, EntryId other) {
    claims_.push_back({entry, other});
    pairs_.push_back({run_.bank.term(entry, run_.terms, part_terms_),
                      run_.bank.term(other, run_.terms, part_terms_)});
  };
  for (const EntryId entry : proposed) claim(entry, run_.bank.leader(entry));
  proposed_ = proposed.size();
  if (run_.normal_forms.traits().is_trusted) return;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    if (twins[entry - step.first] != entry) claim(entry, twins[entry - step.first]);
  }
}

void Refinement::split(const Step& step, std::span<const size_t> refuted,
                       BigVector<EntryId>& twins) {
  const size_t first_point = run_.points.size();
  for (const size_t i : refuted) add_point(run_.prover.ruling(pairs_[i]).witness);
  run_.evaluator.reload_points();
  for (const StepId id : doubtful_steps_) {
    if (run_.trie.split(run_.bank.steps()[id], first_point)) throw EarlierClassSplit();
  }
  run_.trie.split(step, first_point);

  // A point cannot hold every model: a long word, or a large quotient by zero.
  absl::flat_hash_set<EntryId> apart;
  for (const size_t i : refuted) {
    const auto [entry, other] = claims_[i];
    if (run_.bank.leader(entry) != run_.bank.leader(other)) continue;
    apart.insert(entry);
    run_.bank.set_leader(entry, entry);
  }
  for (EntryId entry = step.first; entry < step.end && !apart.empty(); ++entry) {
    const EntryId twin = twins[entry - step.first];
    if (twin != entry && apart.contains(twin) && !apart.contains(entry))
      run_.bank.set_leader(entry, twin);
  }
  twins = run_.normal_forms.match_hashes(step);
}

void Refinement::add_point(const Witness& witness) {
  Points& points = run_.points;
  const Grammar& grammar = run_.bank.grammar();
  for (size_t i = 0; i < grammar.variables.size(); ++i) {
    const TermId variable = grammar.variables[i];
    const auto given =
        std::ranges::find(witness.values, variable, &std::pair<TermId, Value>::first);
    points.values[i].push_back(given != witness.values.end()
                                   ? given->second
                                   : Value::numbered(run_.terms.sort(variable), 0));
  }
  if (grammar.has_sort(SortKind::RegLan))
    points.probes.push_back(witness.word.value_or(String()).substr(0, kLongestProbe));
  points.seeds.push_back(witness.seed);
  ++points_added_;
}

}  // namespace rulesmith
