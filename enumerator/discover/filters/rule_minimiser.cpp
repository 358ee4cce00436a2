#include "enumerator/discover/filters/rule_minimiser.h"

#include <algorithm>
#include <utility>

#include "enumerator/prove/search/point_search.h"
#include "enumerator/terms/columns/comparator.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

/// Whether `term` prints as `value` does. The negation of 1 and the number -1 are two terms, but
/// one text.
bool reads_as(const TermStore& terms, TermId term, const Value& value) {
  return terms.is_ground(term) && to_smtlib(terms, term) == to_smtlib(value);
}

}  // namespace

RuleMinimiser::RuleMinimiser(const Grammar& grammar, TermStore& terms, const Points& points,
                             const RewriterFactory& make_rewriter, BatchProver* prover,
                             KnownRules* known, Workers& workers)
    : grammar_(grammar),
      terms_(terms),
      points_(points),
      make_rewriter_(make_rewriter),
      prover_(prover),
      known_(known),
      workers_(workers),
      filter_(terms, if_local(make_rewriter, terms), workers),
      filter_with_known_(terms, if_local(make_rewriter, terms), workers) {}

void RuleMinimiser::add(const Rule& rule) {
  note_if_known(rule);
  gathered_.push_back(rule);
}

void RuleMinimiser::note_if_known(const Rule& rule) {
  if (known_ == nullptr) return;
  workers_.budget().check();
  if (known_->join(terms_, rule.lhs, rule.rhs)) known_pairs_.insert({rule.lhs, rule.rhs});
}

std::vector<Rule> RuleMinimiser::finish_size() {
  std::vector<Rule> rules = with_constants();
  std::vector<Rule> kept = filter_.select(rules);
  if (known_ != nullptr) {
    // The second filter only thins out the first one's result, so known rules cannot add a rule.
    std::erase_if(rules, [&](const Rule& rule) { return !is_known(rule); });
    std::erase_if(kept, [&](const Rule& rule) { return is_known(rule); });
    filter_with_known_.assume(rules);
    kept = filter_with_known_.select(kept);
  }
  gathered_.clear();
  return kept;
}

std::vector<Rule> RuleMinimiser::unfinished() const {
  std::vector<Rule> rules = gathered_;
  std::erase_if(rules, [&](const Rule& rule) { return is_known(rule); });
  return rules;
}

/// The gathered rules, with each right side that equals a constant replaced by that constant, and
/// with a rule that says so for each such right side.
std::vector<Rule> RuleMinimiser::with_constants() {
  std::vector<Rule> rules = find_constants();
  for (const Rule& rule : gathered_) {
    const TermId constant = constants_.at(rule.rhs);
    if (constant == kNoTerm) {
      rules.push_back(rule);
    } else if (!reads_as(terms_, rule.lhs, terms_.value(constant))) {
      rules.push_back({rule.lhs, constant, rule.size, rule.status});
    }
  }

  drop_rules_of_rewriter(rules);
  for (const Rule& rule : rules) {
    if (terms_.is_constant(rule.rhs) && !is_known(rule)) note_if_known(rule);
  }
  return rules;
}

/// Finds the new right sides that equal a constant, records them in `constants_`, and returns a
/// rule for each. A constant is guessed from a few points, tested on all, and then proved if there
/// is a prover.
std::vector<Rule> RuleMinimiser::find_constants() {
  std::vector<TermId> representatives;
  std::vector<TermId> guesses;
  for (const Rule& rule : gathered_) {
    if (!constants_.try_emplace(rule.rhs, kNoTerm).second) continue;
    const std::optional<Value> value = guess_value(rule.rhs);
    if (!value || reads_as(terms_, rule.rhs, *value)) continue;
    representatives.push_back(rule.rhs);
    guesses.push_back(terms_.constant(*value));
  }
  if (representatives.empty()) return {};

  TermStore scratch = terms_;
  const Comparator comparator(grammar_.variables, points_, workers_.budget());
  for (const auto difference : comparator.compare(scratch, representatives, guesses)) {
    guesses[difference.pair] = kNoTerm;
  }

  std::vector<Equation> pairs;
  for (size_t i = 0; i < representatives.size(); ++i) {
    if (guesses[i] != kNoTerm) pairs.push_back({representatives[i], guesses[i]});
  }
  if (prover_ != nullptr) prover_->decide_all(pairs);

  std::vector<Rule> rules;
  for (const Equation pair : pairs) {
    if (prover_ != nullptr && !is_proved(prover_->verdict(pair))) continue;
    const Status status =
        prover_ != nullptr || points_.exhaustive ? Status::Proved : Status::Tested;
    rules.push_back({pair.lhs, pair.rhs, size_of(terms_, pair.lhs), status});
    constants_[pair.lhs] = pair.rhs;
  }
  return rules;
}

/// The value of `term`, if it has the same at the first few points.
std::optional<Value> RuleMinimiser::guess_value(TermId term) const {
  constexpr size_t kPoints = 24;
  // No term names an element of a declared sort.
  if (terms_.sort(term) == Sort::regex() || !terms_.sort(term).has_known_size())
    return std::nullopt;
  std::optional<Value> value;
  for (size_t point = 0; point < std::min(kPoints, points_.size()); ++point) {
    Assignment assignment{{}, seeded_open_results(points_.seeds[point])};
    for (size_t i = 0; i < grammar_.variables.size(); ++i) {
      assignment.values.emplace(grammar_.variables[i], points_.values[i][point]);
    }
    const Value here = evaluate(terms_, term, std::move(assignment));
    if (value && here != *value) return std::nullopt;
    value = here;
  }
  return value;
}

/// Drops each rule with a constant right side that the rewriter performs already. The rewriter may
/// take a term to its constant, though it does not take the representative of the term's class
/// there.
void RuleMinimiser::drop_rules_of_rewriter(std::vector<Rule>& rules) const {
  TermStore scratch = terms_;
  std::vector<TermId> sides;
  for (const Rule& rule : rules) {
    if (terms_.is_constant(rule.rhs)) sides.insert(sides.end(), {rule.lhs, rule.rhs});
  }
  if (sides.empty()) return;

  std::vector<TermId> normal = sides;
  make_rewriter_(scratch)->rewrite_all(normal);
  absl::flat_hash_set<Equation> performed;
  for (size_t i = 0; i < sides.size(); i += 2) {
    if (normal[i] == normal[i + 1]) performed.insert({sides[i], sides[i + 1]});
  }
  std::erase_if(rules, [&](const Rule& rule) { return performed.contains({rule.lhs, rule.rhs}); });
}

}  // namespace rulesmith
