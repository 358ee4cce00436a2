#include "enumerator/improve/selection.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>

#include "enumerator/discover/literal_instances.h"
#include "enumerator/improve/listed_rules.h"
#include "enumerator/improve/shapes.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Most rewriters apply a rule in one direction and stop, so that a rule follows from others as an
// equation is no reason to drop it. It is dropped only if the others, left to right, do as well.
//
// A rule can only apply to terms that demand at least as much as its left side. So the candidates
// are taken in *tiers* of equal demands, from general to special, and each tier is first rewritten
// with the rules chosen so far. A whole tier goes to the rewriter and to the prover at once.
//
// If the chosen rules make a left side cheaper but not cheap enough, no rewriter would ever meet
// it. The candidate then goes back into the queue with what is left of it, as in Knuth-Bendix
// completion.

namespace rulesmith::improve {
namespace {

/// A candidate that is chosen, with just the one replacement, and the judge's verdict on that.
struct Choice {
  Candidate candidate;
  Rule rule;
};

class Selection {
 public:
  Selection(Appraiser& appraiser, Judge& judge, const RuleSet* known, const Budget& budget)
      : appraiser_(appraiser),
        terms_(appraiser.terms()),
        judge_(judge),
        known_(known),
        budget_(budget),
        condition_rewriter_(make_std_rewriter(terms_)) {}

  void run(std::vector<Candidate> candidates) {
    for (Candidate& candidate : candidates) enqueue(std::move(candidate));
    while (!queue_.empty()) {
      std::vector<Candidate> tier = std::move(queue_.extract(queue_.begin()).mapped());
      tier = fold_reorderings(irreducible_among(std::move(tier)));
      choose_from(irreducible_on_instances(std::move(tier)));
    }
  }

  std::vector<Choice>& choices() { return choices_; }
  absl::flat_hash_set<TermId>& improved() { return improved_; }

  /// The rule of choice `number`, with its merit.
  Rule with_merit(size_t number) {
    const Candidate& candidate = choices_[number].candidate;
    Rule rule = choices_[number].rule;
    Merit merit{.saves = candidate.lhs.cost - candidate.replacements.front().cost,
                .sources = candidate.sources};
    for (const TermId reordering : candidate.reorderings) {
      for_each_match(chosen_, reordering, [&](size_t matched, TermId result) {
        if (matched == number)
          merit.variants.push_back({reordering, result, rule.size, rule.status});
        return matched == number;
      });
    }
    rule.merit = std::make_shared<Merit>(std::move(merit));
    return rule;
  }

 private:
  void enqueue(Candidate candidate) {
    const bool is_plain = candidate.condition == kNoTerm;
    if (is_plain && !queued_.insert(candidate.lhs.term).second) return;
    queue_[demands_of(terms_, candidate.lhs.term, candidate.condition)].push_back(
        std::move(candidate));
  }

  /// Gives `visit` the number of each rule that matches `term`, and its result, until that returns
  /// true.
  void for_each_match(const RuleSet& rules, TermId term,
                      absl::FunctionRef<bool(size_t, TermId)> visit) {
    const auto simplify = [&](Operator head, Terms arguments) {
      return condition_rewriter_->rewrite(terms_.make(head, arguments));
    };
    rules.find({terms_, simplify}, term, [&](const Match& match) {
      const TermId result = match.result(terms_.maker());
      return result != kNoTerm && visit(match.rule.line, result);
    });
  }

  /// The cheapest term that one application of a rule makes of `term`, or kNoTerm.
  TermId best_step(TermId term) {
    Priced best;
    for_each_subterm(terms_, term, [&](TermId part) {
      const auto consider = [&](size_t /*number*/, TermId result) {
        const TermId whole = substitute(terms_, term, {&part, 1}, {&result, 1});
        const int64_t cost = appraiser_.costs().of(terms_, whole).value();
        if (whole != term && (!best.is_readable() || cost < best.cost)) best = {whole, cost};
        return false;
      };
      for_each_match(chosen_, part, consider);
      if (known_ != nullptr) for_each_match(*known_, part, consider);
    });
    return best.term;
  }

  /// What the rules and the rewriter make of each left side, as long as it gets cheaper.
  std::vector<Priced> reduce(const std::vector<Candidate>& tier) {
    std::vector<Priced> reached(tier.size());
    std::ranges::transform(tier, reached.begin(), &Candidate::lhs);
    std::vector<size_t> open(tier.size());
    std::iota(open.begin(), open.end(), 0);
    while (!open.empty()) {
      std::vector<size_t> stepped;
      std::vector<TermId> steps;
      for (const size_t i : open) {
        budget_.check();
        if (!reached[i].is_readable()) continue;
        const TermId step = best_step(reached[i].term);
        if (step == kNoTerm) continue;
        stepped.push_back(i);
        steps.push_back(step);
      }

      open.clear();
      const std::vector<Priced> results = appraiser_.results_of(steps);
      for (size_t k = 0; k < stepped.size(); ++k) {
        const size_t i = stepped[k];
        if (!results[k].is_readable() || results[k].cost >= reached[i].cost) continue;
        reached[i] = results[k];
        if (reached[i].cost > tier[i].replacements.front().cost) open.push_back(i);
      }
    }
    return reached;
  }

  std::vector<Candidate> irreducible_among(std::vector<Candidate> tier) {
    const std::vector<Priced> reached = reduce(tier);
    std::vector<Candidate> irreducible;
    for (size_t i = 0; i < tier.size(); ++i) {
      Candidate& candidate = tier[i];
      if (reached[i].term == candidate.lhs.term) {
        irreducible.push_back(std::move(candidate));
        continue;
      }
      improved_.insert(candidate.lhs.term);
      std::erase_if(candidate.replacements,
                    [&](const Priced& each) { return each.cost >= reached[i].cost; });
      if (candidate.replacements.empty()) continue;
      enqueue({reached[i], std::move(candidate.replacements), candidate.condition});
    }
    return irreducible;
  }

  /// `reduce` can do little with a symbolic constant: the rewriter skips such a term, and the
  /// conditions of other rules stay open on it. So a candidate that has one is tried with literals
  /// in its place, and is dropped if the chosen rules do as well on each such instance.
  std::vector<Candidate> irreducible_on_instances(std::vector<Candidate> tier) {
    std::vector<TermId> sides;
    std::vector<size_t> owners;  // For each instance, the position of its candidate.
    for (size_t i = 0; i < tier.size(); ++i) {
      if (!has_symbolic_constant(terms_, tier[i].lhs.term)) continue;
      for (const auto [lhs, rhs] : literal_instances(terms_, rule_for(tier[i]))) {
        sides.insert(sides.end(), {lhs, rhs});
        owners.push_back(i);
      }
    }
    const std::vector<Priced> results = appraiser_.results_of(sides);
    std::vector<Candidate> instances;
    instances.reserve(owners.size());
    for (size_t k = 0; k < owners.size(); ++k)
      instances.push_back({results[2 * k], {results[2 * k + 1]}});

    const std::vector<Priced> reached = reduce(instances);
    absl::flat_hash_set<size_t> covered(owners.begin(), owners.end());
    for (size_t k = 0; k < owners.size(); ++k) {
      if (reached[k].cost > instances[k].replacements.front().cost) covered.erase(owners[k]);
    }
    std::vector<Candidate> irreducible;
    for (size_t i = 0; i < tier.size(); ++i) {
      if (!covered.contains(i)) irreducible.push_back(std::move(tier[i]));
    }
    return irreducible;
  }

  /// The rule that leads to the first replacement.
  Rule rule_for(const Candidate& candidate) const {
    return {.lhs = candidate.lhs.term,
            .rhs = candidate.replacements.front().term,
            .size = size_of(terms_, candidate.lhs.term),
            .status = candidate.is_proved ? Status::Proved : Status::Tested,
            .condition = candidate.condition};
  }

  /// Keeps one of the candidates that differ only in their variables and the order of operands.
  std::vector<Candidate> fold_reorderings(std::vector<Candidate> tier) {
    std::vector<Candidate> firsts;
    absl::flat_hash_map<uint64_t, size_t> positions;
    absl::flat_hash_set<uint64_t> orders;
    for (Candidate& candidate : tier) {
      const TermId lhs = candidate.lhs.term;
      const bool is_plain = candidate.condition == kNoTerm;
      const TermList parts = is_plain ? TermList{lhs} : TermList{lhs, candidate.condition};
      const bool is_new_order = orders.insert(shape_of(terms_, parts, Ignoring::Names)).second;
      const auto [position, is_first] =
          positions.try_emplace(shape_of(terms_, parts, Ignoring::Order), firsts.size());
      if (is_first) {
        firsts.push_back(std::move(candidate));
      } else if (is_plain) {
        Candidate& first = firsts[position->second];
        if (is_new_order) first.reorderings.push_back(lhs);
        folded_[first.lhs.term].push_back(lhs);
      }
    }
    return firsts;
  }

  /// Chooses each candidate with the first of its replacements that the judge passes, if any.
  void choose_from(std::vector<Candidate> open) {
    while (!open.empty()) {
      std::vector<Rule> rules;
      rules.reserve(open.size());
      for (const Candidate& each : open) rules.push_back(rule_for(each));

      const std::vector<std::optional<Rule>> verdicts = judge_.judge(rules);
      std::vector<Candidate> failed;
      for (size_t i = 0; i < open.size(); ++i) {
        std::vector<Priced>& replacements = open[i].replacements;
        if (verdicts[i]) {
          replacements.resize(1);
          choose({std::move(open[i]), *verdicts[i]});
        } else if (replacements.size() > 1) {
          replacements.erase(replacements.begin());
          failed.push_back(std::move(open[i]));
        }
      }
      open = std::move(failed);
    }
  }

  void choose(Choice choice) {
    const TermId lhs = choice.rule.lhs;
    if (!choice.rule.is_conditional()) {
      improved_.insert(lhs);
      improved_.insert(folded_[lhs].begin(), folded_[lhs].end());
    }
    // A rule that may be false is no reason to drop another.
    if (choice.rule.status == Status::Proved || !judge_.proves())
      add_as_implemented(chosen_, terms_, choice.rule, choices_.size());
    choices_.push_back(std::move(choice));
  }

  Appraiser& appraiser_;
  TermStore& terms_;
  Judge& judge_;
  const RuleSet* known_;
  const Budget& budget_;
  std::unique_ptr<Rewriter> condition_rewriter_;

  std::map<double, std::vector<Candidate>> queue_;  // The tiers, by their demands.
  absl::flat_hash_set<TermId> queued_;  // The left sides of all plain candidates so far.
  /// For the left side of a candidate, those that `fold_reorderings` has left out in its favour.
  absl::flat_hash_map<TermId, std::vector<TermId>> folded_;
  std::vector<Choice> choices_;
  RuleSet chosen_;  // A rule's number is its position in `choices_`.
  absl::flat_hash_set<TermId> improved_;
};

}  // namespace

Selected select_rules(std::vector<Candidate> candidates, Appraiser& appraiser, Judge& judge,
                      const RuleSet* known, const Budget& budget) {
  Selection first(appraiser, judge, known, budget);
  first.run(std::move(candidates));

  // A candidate that went back into the queue may do the work of a rule that was chosen before it.
  std::vector<Candidate> chosen;
  chosen.reserve(first.choices().size());
  for (Choice& choice : first.choices()) chosen.push_back(std::move(choice.candidate));
  Selection second(appraiser, judge, known, budget);
  second.run(std::move(chosen));

  Selected selected{{}, std::move(first.improved())};
  selected.rules.reserve(second.choices().size());
  for (size_t i = 0; i < second.choices().size(); ++i)
    selected.rules.push_back(second.with_merit(i));
  return selected;
}

}  // namespace rulesmith::improve
