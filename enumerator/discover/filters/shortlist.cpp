#include "enumerator/discover/filters/shortlist.h"

#include <algorithm>

#include "enumerator/prove/search/point_search.h"
#include "enumerator/terms/columns/comparator.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

/// Another process would be too slow to ask at each step of a search.
RewriterFactory if_local(const RewriterFactory& make_rewriter, TermStore terms) {
  return make_rewriter(terms)->traits().is_slow ? make_none_rewriter : make_rewriter;
}

/// The negation of 1 and the number -1 are two terms, but one text.
bool reads_as(const TermStore& terms, TermId term, const Value& value) {
  return terms.is_ground(term) && to_smtlib(terms, term) == to_smtlib(value);
}

}  // namespace

Shortlist::Shortlist(const Grammar& grammar, TermStore& terms, const Points& points,
                     const RewriterFactory& make_rewriter, Prover* prover, KnownRules* known,
                     Workers& workers)
    : grammar_(grammar),
      terms_(terms),
      points_(points),
      make_rewriter_(make_rewriter),
      prover_(prover),
      known_(known),
      workers_(workers),
      filter_(terms, if_local(make_rewriter, terms), workers),
      filter_with_known_(terms, if_local(make_rewriter, terms), workers) {}

void Shortlist::add(const Rule& rule) {
  note_if_known(rule);
  gathered_.push_back(rule);
}

void Shortlist::note_if_known(const Rule& rule) {
  if (known_ == nullptr) return;
  workers_.budget().check();
  if (known_->join(terms_, rule.lhs, rule.rhs)) known_pairs_.insert({rule.lhs, rule.rhs});
}

std::vector<Rule> Shortlist::finish_size() {
  std::vector<Rule> rules = with_constants();
  std::vector<Rule> kept = filter_.select(rules);
  if (known_ != nullptr) {
    std::erase_if(rules, [&](const Rule& rule) { return !is_known(rule); });
    std::erase_if(kept, [&](const Rule& rule) { return is_known(rule); });
    filter_with_known_.assume(rules);
    kept = filter_with_known_.select(kept);
  }
  gathered_.clear();
  return kept;
}

std::vector<Rule> Shortlist::unfinished() const {
  std::vector<Rule> rules = gathered_;
  std::erase_if(rules, [&](const Rule& rule) { return is_known(rule); });
  return rules;
}

std::vector<Rule> Shortlist::with_constants() {
  std::vector<Rule> rules = find_constants();
  for (const Rule& rule : gathered_) {
    const TermId constant = constants_.at(rule.rhs);
    if (constant == kNoTerm) {
      rules.push_back(rule);
    } else if (!reads_as(terms_, rule.lhs, terms_.value(constant))) {
      rules.push_back({rule.lhs, constant, rule.size, rule.status});
    }
  }
  drop_what_the_rewriter_has(rules);
  for (const Rule& rule : rules) {
    if (terms_.is_constant(rule.rhs) && !is_known(rule)) note_if_known(rule);
  }
  return rules;
}

/// The rules that give the new right sides their constants.
std::vector<Rule> Shortlist::find_constants() {
  std::vector<TermId> leaders;
  std::vector<TermId> guesses;
  for (const Rule& rule : gathered_) {
    if (!constants_.try_emplace(rule.rhs, kNoTerm).second) continue;
    const std::optional<Value> value = guess_value(rule.rhs);
    if (!value || reads_as(terms_, rule.rhs, *value)) continue;
    leaders.push_back(rule.rhs);
    guesses.push_back(terms_.constant(*value));
  }
  if (leaders.empty()) return {};
  TermStore scratch = terms_;
  const Comparator comparator(grammar_.variables, points_, workers_.budget());
  for (const auto difference : comparator.compare(scratch, leaders, guesses))
    guesses[difference.pair] = kNoTerm;
  std::vector<Equation> pairs;
  for (size_t i = 0; i < leaders.size(); ++i) {
    if (guesses[i] != kNoTerm) pairs.push_back({leaders[i], guesses[i]});
  }
  if (prover_ != nullptr) prover_->decide_all(pairs, SIZE_MAX);

  std::vector<Rule> rules;
  for (const Equation pair : pairs) {
    if (prover_ != nullptr && prover_->ruling(pair).kind != Ruling::Proved) continue;
    const Status status =
        prover_ != nullptr || points_.exhaustive ? Status::Proved : Status::Tested;
    rules.push_back({pair.lhs, pair.rhs, size_of(terms_, pair.lhs), status});
    constants_[pair.lhs] = pair.rhs;
  }
  return rules;
}

/// The value of `term`, if it has the same at the first few points.
std::optional<Value> Shortlist::guess_value(TermId term) const {
  constexpr size_t kPoints = 24;
  if (terms_.sort(term) == Sort::regex()) return std::nullopt;
  std::optional<Value> value;
  for (size_t point = 0; point < std::min(kPoints, points_.size()); ++point) {
    Assignment assignment{{}, zero_division(points_.seeds[point])};
    for (size_t i = 0; i < grammar_.variables.size(); ++i)
      assignment.values.emplace(grammar_.variables[i], points_.values[i][point]);
    const Value here = evaluate(terms_, term, std::move(assignment));
    if (value && here != *value) return std::nullopt;
    value = here;
  }
  return value;
}

/// It may take a term to its constant, though not to the leader of its class.
void Shortlist::drop_what_the_rewriter_has(std::vector<Rule>& rules) const {
  TermStore scratch = terms_;
  std::vector<TermId> sides;
  for (const Rule& rule : rules) {
    if (terms_.is_constant(rule.rhs)) sides.insert(sides.end(), {rule.lhs, rule.rhs});
  }
  if (sides.empty()) return;
  std::vector<TermId> normal = sides;
  make_rewriter_(scratch)->rewrite_all(normal);
  absl::flat_hash_set<Equation> had;
  for (size_t i = 0; i < sides.size(); i += 2) {
    if (normal[i] == normal[i + 1]) had.insert({sides[i], sides[i + 1]});
  }
  std::erase_if(rules, [&](const Rule& rule) { return had.contains({rule.lhs, rule.rhs}); });
}

}  // namespace rulesmith
