#include "enumerator/improve/priced_classes.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "enumerator/improve/shapes.h"
#include "enumerator/prove/search/point_search.h"
#include "solver/eval/evaluator.h"

// All entries are rewritten on the workers' threads, in stores that are thrown away, and leave only
// a digest. The few classes whose results differ in cost are then rewritten again in the
// appraiser's store.

namespace rulesmith::improve {
namespace {

/// The value of `term`, if it has just one at some points from all over `points`.
std::optional<Value> constant_value(const TermStore& terms, TermId term, Terms variables,
                                    const Points& points) {
  constexpr size_t kTries = 64;
  const Sort sort = terms.sort(term);
  if (sort == Sort::regex() || !sort.has_known_size() || points.size() == 0) return std::nullopt;
  std::optional<Value> constant;
  for (size_t attempt = 0; attempt < kTries; ++attempt) {
    const size_t point = mix(attempt, 0) % points.size();
    Assignment assignment{.values = {}, .open_results = seeded_open_results(points.seeds[point])};
    for (size_t i = 0; i < variables.size(); ++i)
      assignment.values[variables[i]] = points.values[i][point];
    const Value value = evaluate(terms, term, std::move(assignment));
    if (constant && value != *constant) return std::nullopt;
    constant = value;
  }
  return constant;
}

}  // namespace

PricedClasses::PricedClasses(const Grammar& grammar, const Points& points, Appraiser& appraiser,
                             const RewriterFactory& rewriter, Workers& workers)
    : points_(points),
      appraiser_(appraiser),
      workers_(workers),
      bank_(grammar),
      evaluator_(bank_, appraiser.terms(), points, workers),
      trie_(bank_, evaluator_, workers),
      rewriter_(bank_, appraiser.terms(), rewriter, workers) {}

double PricedClasses::work_per_term(Goal goal) const {
  // Most of it is for proofs, spread over all terms.
  constexpr double kSelectionNanoseconds = 100'000;
  return evaluator_.cost(goal.symbol) + rewriter_.traits().nanoseconds + kSelectionNanoseconds;
}

double PricedClasses::expected_work(std::span<const Goal> goals) const {
  const std::vector<double> counts = bank_.forecast(goals);
  double work = 0;
  for (size_t i = 0; i < goals.size(); ++i) work += counts[i] * work_per_term(goals[i]);
  return work;
}

void PricedClasses::grow(Goal goal) {
  const Step& step = bank_.grow(goal, workers_);
  const auto count = static_cast<double>(step.count());
  const double classifying = count * evaluator_.cost(goal.symbol);
  trie_.classify(step, classifying);
  rewrite(step, count * work_per_term(goal) - classifying);
}

/// A term that is alone in its class is not rewritten, unless it might become a literal.
void PricedClasses::rewrite(const Step& step, double work) {
  digests_.resize(step.end, Digest());
  is_constant_.resize(step.end, 0);
  std::vector<bool> is_wanted(step.end);
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId representative = bank_.representative(entry);
    if (representative == entry && !bank_.is_ground(entry)) continue;
    is_wanted[entry] = true;
    is_wanted[representative] = digests_[representative].cost == Digest::kNotRewritten;
  }
  std::vector<EntryId> older;
  for (EntryId entry = 0; entry < step.first; ++entry) {
    if (is_wanted[entry]) older.push_back(entry);
  }

  const auto sink = [&](const StepRewriter::Batch& batch) { record(batch); };
  rewriter_.rewrite(older, sink);
  rewriter_.rewrite(step, work, [&](EntryId entry) { return is_wanted[entry]; }, sink);
  for (EntryId entry = 0; entry < step.end; ++entry) {
    if (is_wanted[entry]) note_result(entry);
  }
}

/// Runs on several threads at once.
void PricedClasses::record(const StepRewriter::Batch& batch) {
  for (size_t i = 0; i < batch.entries.size(); ++i) {
    const EntryId entry = batch.entries[i];
    const std::optional<int64_t> cost = appraiser_.costs().of(batch.terms, batch.normal[i]);
    digests_[entry] = {batch.terms.hash(batch.normal[i]), cost.value_or(Digest::kUnreadable)};
    if (bank_.representative(entry) != entry) continue;
    const Terms variables = bank_.grammar().variables;
    is_constant_[entry] = constant_value(batch.terms, batch.given[i], variables, points_) ? 1 : 0;
  }
}

void PricedClasses::note_result(EntryId entry) {
  const EntryId representative = bank_.representative(entry);
  std::vector<Sources>& results = results_[representative];
  const auto [position, is_new] =
      positions_.try_emplace({representative, digests_[entry].hash}, results.size());
  if (is_new) results.emplace_back();
  Sources& sources = results[position->second];
  if (sources.size() < kMostSources) sources.push_back(entry);
}

/// A term for each result of a class, and then its literal if it is constant, since the grammar may
/// lack that. There are none if no result is dearer than another.
std::vector<TermId> PricedClasses::terms_to_appraise(EntryId representative) {
  const std::vector<Sources>& results = results_.at(representative);
  int64_t least = is_constant_[representative] != 0 ? 0 : INT64_MAX;
  int64_t most = 0;
  for (const Sources& sources : results) {
    const int64_t cost = digests_[sources.front()].cost;
    if (cost == Digest::kUnreadable) continue;
    least = std::min(least, cost);
    most = std::max(most, cost);
  }
  if (least >= most) return {};

  std::vector<TermId> given;
  given.reserve(results.size() + 1);
  for (const Sources& sources : results) given.push_back(term_of(sources.front()));
  TermStore& terms = appraiser_.terms();
  if (const auto value = constant_value(terms, given.front(), bank_.grammar().variables, points_))
    given.push_back(terms.constant(*value));
  return given;
}

std::vector<Candidate> PricedClasses::candidates() {
  std::vector<EntryId> classes;
  std::vector<size_t> starts{0};  // Where the terms of each of `classes` begin in `given`.
  std::vector<TermId> given;
  for (EntryId entry = 0; entry < bank_.size(); ++entry) {
    if (bank_.representative(entry) != entry || !results_.contains(entry)) continue;
    workers_.budget().check();
    const std::vector<TermId> own = terms_to_appraise(entry);
    if (own.empty()) continue;
    given.insert(given.end(), own.begin(), own.end());
    classes.push_back(entry);
    starts.push_back(given.size());
  }

  const std::vector<Priced> results = appraiser_.results_of(given);
  std::vector<Candidate> candidates;
  for (size_t i = 0; i < classes.size(); ++i) {
    workers_.budget().check();
    add_candidates(classes[i], std::span(results).subspan(starts[i], starts[i + 1] - starts[i]),
                   candidates);
  }
  return candidates;
}

/// The smallest of `sources`, unless one is just `result` with its operands in some order.
std::vector<TermId> PricedClasses::telling_sources(const Sources& sources, TermId result) {
  const auto shape = [&](TermId term) {
    return shape_of(appraiser_.terms(), {&term, 1}, Ignoring::Order);
  };
  std::vector<TermId> telling;
  for (const EntryId source : sources) {
    if (bank_.goal(source).size > bank_.goal(sources.front()).size) break;
    const TermId term = term_of(source);
    if (term == result || shape(term) == shape(result)) return {};
    telling.push_back(term);
  }
  return telling;
}

/// `results` are those of `terms_to_appraise`.
void PricedClasses::add_candidates(EntryId representative, std::span<const Priced> results,
                                   std::vector<Candidate>& candidates) {
  const TermStore& terms = appraiser_.terms();
  const std::vector<Priced> cheapest = cheapest_among(terms, results);
  const std::vector<Sources>& all_sources = results_.at(representative);
  for (size_t i = 0; i < all_sources.size(); ++i) {
    if (!results[i].is_readable()) continue;
    Candidate candidate{results[i], replacements_for(terms, results[i], cheapest)};
    if (candidate.replacements.empty()) continue;
    candidate.sources = telling_sources(all_sources[i], results[i].term);
    left_sides_[all_sources[i].front()] = results[i].term;
    candidates.push_back(std::move(candidate));
  }
}

void PricedClasses::finish_step(const absl::flat_hash_set<TermId>& improved) {
  const Step& step = bank_.steps().back();
  std::vector<EntryId> operand_for(step.count());
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    // The trie compares new terms with operands, so a representative is one whatever it costs.
    const EntryId representative = bank_.representative(entry);
    operand_for[entry - step.first] = representative;
    if (representative == entry) {
      if (step.goal.symbol == kStart) ++count_;
      continue;
    }
    const size_t position = positions_.at({representative, digests_[entry].hash});
    const bool is_first = results_.at(representative)[position].front() == entry;
    const auto lhs = left_sides_.find(entry);
    const bool is_improved = lhs != left_sides_.end() && improved.contains(lhs->second);
    if (is_first && !is_improved) operand_for[entry - step.first] = entry;
  }
  bank_.choose_operands(operand_for);
}

}  // namespace rulesmith::improve
