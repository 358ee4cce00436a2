#include "enumerator/discover/filters/derive_filter.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <numeric>
#include <tuple>
#include <utility>

#include "solver/term/transform.h"

// Implements DeriveFilter in two passes over the rules of a size, which are sorted best first. The
// first pass drops each rule that follows from better ones. The second goes from the worst kept
// rule to the best, and drops each rule that follows from all the others.

namespace rulesmith {
namespace {

constexpr Reason kNoRule = UINT32_MAX;
constexpr double kNanosecondsPerRule = 3e5;  // An estimated time, for the progress bar.

/// Divides a fixed amount of work among the derivations of `rules` rules. A list that is short
/// enough to read repays a deep search, and a long list needs a quick one. Each node of the e-graph
/// is rewritten, so a slow rewriter gets fewer nodes.
SaturationLimits limits_for(size_t rules, const Rewriter::Traits& rewriter) {
  constexpr double kNanosecondsInAll = 3e7;
  const double share = kNanosecondsInAll / rewriter.nanoseconds / static_cast<double>(rules + 1);
  const size_t nodes = std::clamp<size_t>(static_cast<size_t>(share), 40, 3000);
  return {.rounds = nodes >= 1000 ? 8U : 4U, .nodes = nodes};
}

/// The number of operators and leaves in `term`, read as a tree.
size_t symbols_in(const TermStore& terms, TermId term) {
  size_t count = 1;
  for (const TermId argument : terms.arguments(term)) count += symbols_in(terms, argument);
  return count;
}

/// Lower for a rule that should be kept in favour of others: one that is proved, small and general.
auto rank_of(const TermStore& terms, const Rule& rule) {
  const ptrdiff_t variables = std::ssize(variables_of(terms, std::array{rule.lhs, rule.rhs}));
  return std::tuple(rule.status, rule.size, -variables, conjuncts_of(terms, rule.condition).size(),
                    symbols_in(terms, rule.lhs) + symbols_in(terms, rule.rhs));
}

}  // namespace

RewriterFactory if_local(const RewriterFactory& make_rewriter, TermStore terms) {
  return make_rewriter(terms)->traits().is_slow ? make_none_rewriter : make_rewriter;
}

DeriveFilter::DeriveFilter(const TermStore& terms, RewriterFactory make_rewriter, Workers& workers,
                           Depth depth, const PointPool* pool)
    : terms_(terms),
      original_terms_(terms),
      make_rewriter_(std::move(make_rewriter)),
      depth_(depth),
      pool_(pool),
      workers_(workers),
      scratch_(workers.count()),
      equations_(terms, depth == Depth::Full ? EquationSet::Directions::Usual
                                             : EquationSet::Directions::Forwards) {
  TermStore scratch = terms;
  traits_ = make_rewriter_(scratch)->traits();
}

std::vector<Rule> DeriveFilter::select(std::span<const Rule> rules) {
  return select(rules, [](std::span<Rule> kept) { return std::vector<bool>(kept.size()); });
}

std::vector<Rule> DeriveFilter::select(std::span<const Rule> rules, Judge judge) {
  const size_t first = candidates_.size();
  std::vector<Reason> numbers = add_candidates(rules);
  std::vector<decltype(rank_of(terms_, rules[0]))> ranks;
  for (const Rule& rule : rules) ranks.push_back(rank_of(terms_, rule));

  const auto is_dropped = [&](Reason number) { return !candidates_[number].is_kept; };
  while (!numbers.empty()) {
    std::ranges::stable_sort(numbers, {}, [&](Reason number) { return ranks[number - first]; });
    drop_what_follows_from_earlier(numbers);
    std::erase_if(numbers, is_dropped);
    if (depth_ == Depth::Full) drop_what_follows_from_later(numbers);
    std::erase_if(numbers, is_dropped);
    numbers = withdraw_refuted(numbers, judge);
  }

  std::vector<Rule> kept;
  for (const Candidate& candidate : std::span(candidates_).subspan(first)) {
    if (candidate.is_kept) kept.push_back(candidate.rule);
  }
  return kept;
}

void DeriveFilter::assume(std::span<const Rule> rules) {
  for (const Reason number : add_candidates(rules)) keep(number);
}

/// Appends `rules` to the candidates, sets the limits for deriving them, and returns their numbers.
std::vector<Reason> DeriveFilter::add_candidates(std::span<const Rule> rules) {
  limits_ = depth_ == Depth::Shallow ? SaturationLimits{.rounds = 1, .nodes = 40}
                                     : limits_for(rules.size(), traits_);
  std::vector<Reason> numbers(rules.size());
  std::iota(numbers.begin(), numbers.end(), candidates_.size());
  for (const Rule& rule : rules) candidates_.push_back({rule});
  return numbers;
}

/// Has the kept rules `numbers` judged, and gives up those that are refuted. Returns, in ascending
/// order, the dropped rules whose derivations have used a refuted one.
std::vector<Reason> DeriveFilter::withdraw_refuted(std::span<const Reason> numbers, Judge judge) {
  std::vector<Rule> rules;
  for (const Reason number : numbers) rules.push_back(candidates_[number].rule);
  const std::vector<bool> is_refuted = judge(rules);

  std::vector<Reason> orphans;
  for (size_t i = 0; i < numbers.size(); ++i) {
    Candidate& candidate = candidates_[numbers[i]];
    candidate.rule.status = rules[i].status;
    if (!is_refuted[i]) continue;
    candidate.is_kept = false;
    candidate.is_refuted = true;
    orphans.insert(orphans.end(), candidate.dependants.begin(), candidate.dependants.end());
  }

  std::erase_if(orphans, [&](Reason number) {
    return candidates_[number].is_kept || candidates_[number].is_refuted;
  });
  std::ranges::sort(orphans);
  orphans.erase(std::ranges::unique(orphans).begin(), orphans.end());
  return orphans;
}

void DeriveFilter::keep(Reason number) {
  Candidate& candidate = candidates_[number];
  candidate.is_kept = true;
  if (std::exchange(candidate.is_indexed, true)) return;
  equations_.add({candidate.rule.lhs, candidate.rule.rhs}, number, candidate.rule.condition);
}

/// Drops a rule that was derived from the rules `used`.
void DeriveFilter::drop(Reason number, std::span<const Reason> used) {
  candidates_[number].is_kept = false;
  for (const Reason rule : used) candidates_[rule].dependants.push_back(number);
}

/// The first pass. Threads share a batch, so the rules of one batch cannot be derived from one
/// another. The second pass makes up for that.
void DeriveFilter::drop_what_follows_from_earlier(std::span<const Reason> numbers) {
  const size_t batch_size = 1 + numbers.size() / 128;
  while (!numbers.empty()) {
    const std::span<const Reason> batch = numbers.first(std::min(batch_size, numbers.size()));
    numbers = numbers.subspan(batch.size());
    const std::vector<Derivation> found = derive_all(batch, kNoRule);
    for (size_t i = 0; i < batch.size(); ++i) {
      if (found[i]) {
        drop(batch[i], *found[i]);
      } else {
        keep(batch[i]);
      }
    }
  }
}

/// The second pass. A rule is dropped only if every rule that was derived with its help can also be
/// derived without it.
void DeriveFilter::drop_what_follows_from_later(std::span<const Reason> numbers) {
  const std::vector<Derivation> from_all_others = derive_all(numbers, kNoRule);
  const auto is_kept = [&](Reason number) { return candidates_[number].is_kept; };
  for (size_t i = numbers.size(); i-- > 0;) {
    const Reason number = numbers[i];
    Derivation own = from_all_others[i];
    // The derivation may have used a rule that this loop has dropped since.
    if (own && !std::ranges::all_of(*own, is_kept)) own = derive_all({&number, 1}, number).front();
    if (!own) continue;

    std::vector<Reason> dependants = candidates_[number].dependants;
    std::ranges::sort(dependants);
    dependants.erase(std::ranges::unique(dependants).begin(), dependants.end());
    const std::vector<Derivation> found = derive_all(dependants, number);
    if (!std::ranges::all_of(found, &Derivation::has_value)) continue;

    drop(number, *own);
    for (size_t j = 0; j < found.size(); ++j) drop(dependants[j], *found[j]);
  }
}

/// Tries to derive each rule of `numbers`, in parallel, from the kept rules other than itself and
/// `without`.
std::vector<DeriveFilter::Derivation> DeriveFilter::derive_all(std::span<const Reason> numbers,
                                                               Reason without) {
  std::vector<Derivation> found(numbers.size());
  const double work = static_cast<double>(numbers.size()) * kNanosecondsPerRule;
  workers_.expect_more(work);
  workers_.run(numbers.size(), work, [&](size_t i, unsigned worker) {
    found[i] = derive(numbers[i], without, scratch_[worker]);
  });
  return found;
}

DeriveFilter::Derivation DeriveFilter::derive(Reason number, Reason without, Worker& worker) {
  assert(number < candidates_.size());
  constexpr size_t kMostNewTerms = 1 << 16;
  if (!worker.rewriter || worker.terms.size() > original_terms_.size() + kMostNewTerms) {
    worker.terms = original_terms_;
    worker.rewriter = make_rewriter_(worker.terms);
  }

  const Rule rule = copy_rule(terms_, candidates_[number].rule, worker.terms);
  std::optional<Assumption> assumption;
  if (pool_ != nullptr) {
    if (!worker.columns) worker.columns.emplace(original_terms_, pool_->variables());
    const InputColumns* witnesses = witnesses_of(candidates_[number].rule.condition, worker);
    if (witnesses == nullptr) return std::nullopt;
    assumption.emplace(worker.terms, rule.condition, *witnesses, *worker.columns);
  }

  Saturation saturation(worker.terms, worker.rewriter.get(), {rule.lhs, rule.rhs},
                        assumption ? &*assumption : nullptr);
  const bool has_met = saturation.run(equations_, limits_, [&](Reason other) {
    const Candidate& premise = candidates_[other];
    return other != number && other != without && premise.is_kept &&
           (premise.rule.status == Status::Proved || rule.status == Status::Tested);
  });
  nodes_ += saturation.nodes();
  return has_met ? Derivation(saturation.rules_used()) : std::nullopt;
}

/// Points that meet `condition`, which may be kNoTerm. Null if the pool has none.
const InputColumns* DeriveFilter::witnesses_of(TermId condition, Worker& worker) const {
  constexpr size_t kWitnesses = 512;
  constexpr size_t kMostConditions = 4096;
  assert(pool_ != nullptr && worker.columns);
  if (worker.witnesses.size() == kMostConditions) worker.witnesses.clear();

  const auto [entry, is_new] = worker.witnesses.try_emplace(condition);
  if (is_new) {
    const PointSet met =
        condition == kNoTerm ? pool_->all() : pool_->where(terms_, condition, *worker.columns);
    if (!met.empty())
      entry->second = std::make_unique<InputColumns>(pool_->columns_of(met, kWitnesses));
  }
  return entry->second.get();
}

}  // namespace rulesmith
