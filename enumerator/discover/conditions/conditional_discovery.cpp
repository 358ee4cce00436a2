#include "enumerator/discover/conditions/conditional_discovery.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <numeric>
#include <utility>

#include "enumerator/discover/literal_instances.h"
#include "enumerator/prove/widths/resize.h"
#include "solver/rewriter/user_rules.h"
#include "solver/term/traversal.h"

// A condition is a set of sample points. Two terms that agree on just those points are a candidate
// for a rule under that condition. There are hundreds of conditions, and so very many candidates,
// of which few are worth reading. The filter therefore comes before the prover, unlike for plain
// rules, and only what it keeps is proved. Start at `grow`.
//
// Published methods that this one is close to are Alive-Infer (Menendez and Nagarakatte, PLDI 2017)
// for conditions on constants, and Chompy (github.com/ninehusky/chompy) for the filter.

namespace rulesmith {
namespace {

std::vector<TermColumns> columns_for_each_worker(const TermStore& terms, Terms variables,
                                                 const Workers& workers) {
  std::vector<TermColumns> columns;
  columns.reserve(workers.count());
  while (columns.size() < workers.count()) columns.emplace_back(terms, variables);
  return columns;
}

/// Whether a claim about narrow bit-vectors fails at twice their width, although nothing in it is
/// tied to a width. A few bits leave room for many such accidents.
bool holds_by_accident(TermStore& terms, const Claim& claim, const Budget& budget) {
  constexpr uint32_t kWidestAccident = 16;
  const Equation sides{inline_definitions(terms, claim.lhs), inline_definitions(terms, claim.rhs)};
  const Claim unfolded = make_claim(terms, sides, inline_definitions(terms, claim.condition));
  const Equation whole = as_equation(terms, unfolded);
  if (!is_resizable(terms, whole)) return false;
  const uint32_t width = widths_in(terms, whole).front();
  if (width > kWidestAccident) return false;

  // The only literals that mean the same at every width are those next to zero or to the extremes.
  const TermId zero = terms.element(Element::Zero, Sort::bit_vector(width));
  const TermList parts{sides.lhs, sides.rhs,
                       replace_width_literals(terms, unfolded.condition, zero)};
  bool is_tied = false;
  for_each_subterm(terms, parts, [&](TermId part) {
    if (!terms.is_constant(part) || !terms.sort(part).is(SortKind::BitVec)) return;
    const Integer offset = Numeral::of(terms.value(part).bits()).offset;
    is_tied |= offset < -1 || offset > 1;
  });
  if (is_tied) return false;

  ProofBudget no_solver{budget, 0};
  const Claim wider = resize(terms, unfolded, 2 * width);
  return is_refuted(decide(terms, wider, strategy_for_testing(), no_solver));
}

}  // namespace

bool may_be_instance(const TermStore& terms, const Rule& rule, Terms constants) {
  bool has_literal = false;
  for_each_subterm(terms, rule.lhs, [&](TermId term) {
    const auto could_match = [&](TermId constant) {
      return terms.sort(constant) == terms.sort(term);
    };
    has_literal |= terms.is_constant(term) && std::ranges::any_of(constants, could_match);
  });
  return has_literal;
}

ConditionalDiscovery::ConditionalDiscovery(const Grammar& grammar, TermStore& terms,
                                           const DiscoveryOptions& options, KnownRules* known,
                                           Workers& workers)
    : options_(options),
      run_terms_(terms),
      initial_terms_(terms),
      terms_(terms),
      known_(known),
      workers_(workers),
      grammar_(with_constants(grammar, terms, options.vocabulary->constants)),
      pool_(grammar_, terms_, options.sampling.seed, workers.budget()),
      columns_(columns_for_each_worker(terms, grammar_.variables, workers)),
      filter_(terms_, if_local(options.rewriter, terms), workers,
              options.filters.derive ? DeriveFilter::Depth::Full : DeriveFilter::Depth::Shallow,
              &pool_),
      predicates_(make_predicates(options.vocabulary->atoms, terms_, pool_, columns_, workers)),
      sides_(grammar_, *options.vocabulary, terms_),
      classes_(sides_, predicates_, terms_, pool_, columns_, workers),
      form_(grammar_, predicates_, terms_, pool_, columns_.front()),
      domains_(workers.budget()) {
  if (options.proof) strategy_ = strategy_for_conditional_rules(*options.proof, domains_);
}

bool ConditionalDiscovery::take_plain(const Rule& rule) {
  if (may_be_instance(run_terms_, rule, options_.vocabulary->constants)) {
    held_back_.push_back(rule);
    return true;
  }
  premises_.push_back(copy_rule(run_terms_, rule, terms_));
  return false;
}

std::vector<Rule> ConditionalDiscovery::grow(std::span<const Goal> goals) {
  const std::vector<Rule> candidates = candidates_for(goals);
  filter_.assume(std::exchange(premises_, {}));
  std::vector<Rule> rules =
      filter_.select(candidates, [&](std::span<Rule> kept) { return judge(kept); });
  std::erase_if(
      rules, [&](const Rule& rule) { return performed_.contains(rule.parts()) || is_known(rule); });

  std::vector<Rule> with_literals;
  with_literals.reserve(held_back_.size());
  for (const Rule& rule : held_back_) with_literals.push_back(copy_rule(run_terms_, rule, terms_));
  with_literals = filter_.select(with_literals);
  held_back_.clear();

  rules.insert(rules.begin(), with_literals.begin(), with_literals.end());
  for (Rule& rule : rules) rule = copy_rule(terms_, rule, run_terms_);
  return rules;
}

double ConditionalDiscovery::expected_work(std::span<const Goal> goals) const {
  constexpr double kNanosecondsPerSide = 200;  // Under one predicate.
  const std::vector<double> counts = sides_.bank().forecast(goals);
  return std::reduce(counts.begin(), counts.end()) * kNanosecondsPerSide *
         static_cast<double>(predicates_.size());
}

std::vector<Rule> ConditionalDiscovery::candidates_for(std::span<const Goal> goals) {
  const double work = expected_work(goals) / static_cast<double>(goals.size());
  std::vector<Rule> candidates;
  for (const Goal goal : goals) {
    sides_.grow(goal, workers_);
    std::vector<Rule> found = classes_.classify_new_sides(work);
    sides_.finish_step(classes_.representatives());

    const bool is_shared =
        options_.shard && goal.symbol == kStart && goal.size == options_.max_size;
    for (Rule& candidate : found) {
      workers_.budget().check();
      std::optional<Rule> rule = form_.admit(std::move(candidate));
      if (!rule || (is_shared && !options_.shard->owns(terms_.hash(rule->lhs) >> 32))) continue;
      candidates.push_back(std::move(*rule));
    }
  }
  return candidates;
}

/// Proves the rules that may be reported, and says for each rule whether it is refuted, at its own
/// width or as an accident. Each is decided in a new store, so no verdict depends on how the
/// threads shared the work.
std::vector<bool> ConditionalDiscovery::judge(std::span<Rule> rules) {
  constexpr double kNanosecondsPerRule = 2e6;
  note_performed(rules);

  struct Outcome {
    bool is_wrong = false;
    uint64_t steps = 0;
  };
  std::vector<Outcome> outcomes(rules.size());
  const double work = static_cast<double>(rules.size()) * kNanosecondsPerRule;
  workers_.expect_more(work);
  workers_.run(rules.size(), work, [&](size_t i, unsigned /*worker*/) {
    if (performed_.contains(rules[i].parts())) return;
    TermStore terms = initial_terms_;
    const Claim claim = claim_of(terms, copy_rule(terms_, rules[i], terms));
    outcomes[i].is_wrong = holds_by_accident(terms, claim, workers_.budget());
    if (outcomes[i].is_wrong || !strategy_) return;

    ProofBudget budget{workers_.budget(), options_.proof->steps};
    const Verdict verdict = decide(terms, claim, *strategy_, budget);
    if (is_proved(verdict)) rules[i].status = Status::Proved;
    outcomes[i] = {is_refuted(verdict), budget.steps_taken};
  });

  std::vector<bool> is_wrong;
  for (const Outcome& outcome : outcomes) {
    steps_taken_ += outcome.steps;
    is_wrong.push_back(outcome.is_wrong);
  }
  return is_wrong;
}

/// A rewriter cannot be asked about a symbolic constant, so it is asked about instances with
/// literals. If it gives both sides of each the same normal form, it has the rule.
void ConditionalDiscovery::note_performed(std::span<const Rule> rules) {
  TermStore terms = initial_terms_;
  std::vector<TermId> sides;
  std::vector<size_t> ends;  // For each rule, where its instances end in `sides`.
  for (const Rule& rule : rules) {
    workers_.budget().check();
    if (!symbolic_constants_of(terms_, rule).empty()) {
      for (const auto [lhs, rhs] : literal_instances(terms, copy_rule(terms_, rule, terms)))
        sides.insert(sides.end(), {lhs, rhs});
    }
    ends.push_back(sides.size());
  }
  if (sides.empty()) return;

  with_rules(options_.rewriter, options_.rules)(terms)->rewrite_all(sides);
  for (size_t i = 0; i < rules.size(); ++i) {
    const size_t begin = i == 0 ? 0 : ends[i - 1];
    bool is_performed = begin < ends[i];
    for (size_t side = begin; side < ends[i]; side += 2)
      is_performed &= sides[side] == sides[side + 1];
    if (is_performed) performed_.insert(rules[i].parts());
  }
}

/// Whether the user's rules show that the sides are equal where the condition holds.
bool ConditionalDiscovery::is_known(const Rule& rule) {
  if (known_ == nullptr) return false;
  workers_.budget().check();
  TermColumns& columns = columns_.front();
  const PointSet met =
      rule.is_conditional() ? pool_.where(terms_, rule.condition, columns) : pool_.all();
  const InputColumns witnesses = pool_.columns_of(met, kMaxBlockPoints);
  return known_->join_where(terms_, rule, witnesses, columns);
}

}  // namespace rulesmith
