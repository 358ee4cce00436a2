#include "rewrite-db/review/recorder.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <iterator>
#include <map>

#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/report/json_text.h"
#include "enumerator/discover/report/rule_id.h"
#include "enumerator/improve/shapes.h"
#include "enumerator/improve/to_do_list.h"
#include "rewrite-db/review/coverage.h"
#include "rewrite-db/review/measures.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/term/transform.h"

// All slow work, such as printing the new rules and trying the old ones, is done before the
// transaction begins. So the file is locked only while rows are written.

namespace rulesmith::db {
namespace {

template <class Items, class Format>
std::string json_array(const Items& items, const Format& format) {
  return '[' + joined(items, ", ", format) + ']';
}

Saving saving_of(const TermStore& terms, const Rule& rule, Printer& printer) {
  const Merit& merit = *rule.merit;
  return {merit.saves, std::llround(Saving::kRarityScale * improve::rarity_of(terms, rule)),
          merit.variants.empty() ? "" : variants_json(printer, merit),
          merit.sources.empty() ? "" : sources_json(printer, merit)};
}

/// `rule` in the form that the database stores.
FoundRule describe(const TermStore& terms, const Rule& rule, RuleIds& ids, Printer& printer) {
  const TermList parts = rule.parts();
  std::vector<TermId> variables = variables_of(terms, parts);
  std::ranges::sort(variables);
  const Measures measures = measures_of(terms, rule);
  auto [id, is_reversed] = ids.identify(rule.lhs, rule.rhs, rule.condition);
  return {.id = std::move(id),
          .signature = {.variables = json_array(variables,
                                                [&](TermId v) { return variable_json(terms, v); }),
                        .definitions = json_array(definitions_used(terms, parts), json_string)},
          .lhs = printer.text(rule.lhs),
          .rhs = printer.text(rule.rhs),
          .condition = rule.is_conditional() ? printer.text(rule.condition) : "",
          .found_as = is_reversed,
          .size = rule.size,
          .demands = measures.demands,
          .reduction = measures.reduction,
          .status = name_of(rule.status),
          .widths = rule.widths ? widths_json(*rule.widths) : "",
          .saving = rule.merit ? saving_of(terms, rule, printer) : Saving()};
}

/// All of `rules` in the form that the database stores, in the same order.
std::vector<FoundRule> describe(const TermStore& terms, std::span<const Rule> rules,
                                unsigned threads) {
  constexpr size_t kRulesPerTask = 1024;
  const Budget unlimited;  // What a stopped run has found is stored all the same.
  Progress unwatched;
  std::vector<FoundRule> found(rules.size());
  const auto describe_range = [&](size_t begin, size_t end, unsigned /*worker*/) {
    RuleIds ids(terms);
    Printer printer(terms);
    for (size_t i = begin; i < end; ++i) found[i] = describe(terms, rules[i], ids, printer);
  };
  Workers workers(threads, unlimited, unwatched);
  workers.run_ranges(rules.size(), kRulesPerTask, Workers::kNoProgress, describe_range);
  return found;
}

/// The evidence of a run on a workload, which has no grammar to say which rules it could have
/// found. It asks the rewriter about each rule that is known to save something.
std::vector<Evidence> coverage_of_savers(std::span<const StoredRule> rules,
                                         const std::function<RewriterFactory()>& new_rewriter,
                                         const DiscoveryOptions& options, Workers& workers) {
  // One process can be asked about all rules that have the same variables.
  std::map<int64_t, std::vector<size_t>> by_signature;
  for (size_t i = 0; i < rules.size(); ++i) {
    if (rules[i].saving.amount != 0) by_signature[rules[i].signature->number].push_back(i);
  }
  const std::vector<std::pair<int64_t, std::vector<size_t>>> groups(by_signature.begin(),
                                                                    by_signature.end());
  std::vector<Evidence> evidence(rules.size());
  workers.begin_phase(std::nullopt, Workers::kWholePhase);
  workers.run(groups.size(), Workers::kWholePhase, [&](size_t task, unsigned /*worker*/) {
    const std::vector<size_t>& positions = groups[task].second;
    std::vector<StoredRule> group;
    group.reserve(positions.size());
    for (const size_t i : positions) group.push_back(rules[i]);
    const auto covered = covers_each(std::move(group), new_rewriter(), options.rules);
    for (size_t k = 0; k < positions.size(); ++k) evidence[positions[k]].covered = covered[k];
  });
  return evidence;
}

bool is_stateless(const RewriterFactory& make) {
  TermStore scratch;
  return make(scratch)->traits().is_stateless;
}

/// Unsets each `evidence[i].covered` that would change the state of `rules[i]`, and returns the
/// indices at which it did so.
std::vector<size_t> withdraw_changes_of_state(std::span<const StoredRule> rules,
                                              std::span<Evidence> evidence) {
  assert(evidence.size() <= rules.size());
  std::vector<size_t> withdrawn;
  for (size_t i = 0; i < evidence.size(); ++i) {
    if (evidence[i].covered.value_or(rules[i].implemented) == rules[i].implemented) continue;
    evidence[i].covered.reset();
    withdrawn.push_back(i);
  }
  return withdrawn;
}

}  // namespace

Recorder::Recorder(const std::string& path, const Grammar& grammar, const TermStore& terms,
                   std::function<RewriterFactory()> new_rewriter)
    : database_(path, Database::IfMissing::Create),
      grammar_(grammar),
      terms_(terms),
      terms_before_run_(terms),
      new_rewriter_(std::move(new_rewriter)),
      is_stateless_(is_stateless(new_rewriter_())) {
  // A trial write shows now whether the file can be written. It is never committed.
  const Transaction trial(database_, Transaction::kWrite);
  database_.execute("INSERT INTO workload (file) VALUES ('')");
}

void Recorder::apply_decisions(RuleSet& known, DiscoveryOptions& options) {
  TermStore scratch;
  RuleReader reader(scratch);
  for (const StoredRule& rule : read_accepted(database_))
    known.add(reader.pattern(rule), RuleSet::Use::BothWays);
  const std::vector<std::string> settled = read_settled_ids(database_);
  if (settled.empty()) return;
  options.is_hidden = [hidden = absl::flat_hash_set<std::string>(settled.begin(), settled.end()),
                       ids = RuleIds(terms_)](const Rule& rule) mutable {
    return hidden.contains(ids.id(rule.lhs, rule.rhs, rule.condition));
  };
}

Recorder::Outcome Recorder::store(Run run, const DiscoveryOptions& options, const Budget& budget,
                                  Progress& progress) {
  RunDescription& facts = run.facts;
  const Report& report = run.report;
  facts.complete = !report.stopped;
  facts.is_diagonal_shard = report.is_shard_diagonal;
  for (const SizeSummary& row : report.sizes) {
    facts.sizes.push_back({row.size, row.terms.to_string(), static_cast<int64_t>(row.classes),
                           static_cast<int64_t>(row.rules), row.normal_forms});
  }
  const std::vector<FoundRule> found = describe(run.terms, report.rules, options.threads);
  absl::flat_hash_set<std::string_view> found_ids;
  for (const FoundRule& rule : found) found_ids.insert(rule.id);

  std::vector<StoredRule> stored = read_rules(database_);
  std::erase_if(stored, [](const StoredRule& rule) { return rule.status == kRefuted; });
  // The stored rules that this run reports come first, and `unreported` is the remainder.
  const std::span<const StoredRule> unreported = std::ranges::stable_partition(
      stored, [&](const StoredRule& rule) { return found_ids.contains(rule.id); });
  // `evidence[i]` is about `stored[i]`. A reported rule need not be tried again: it holds at the
  // run's points, and the run's rewriter does not cover it.
  std::vector<Evidence> evidence(stored.size() - unreported.size(), {.covered = false});

  Outcome outcome{.run = {}, .changes = {}, .stopped = run.stopped, .failure = nullptr};
  // Runs `work` unless there has been a stop or a failure, and notes a new one in `outcome`.
  const auto attempt = [&](absl::FunctionRef<void(Workers&)> work) {
    if (outcome.stopped || outcome.failure) return;
    try {
      Workers workers(options.threads, budget, progress);
      work(workers);
    } catch (const Stopped& stopped) {
      outcome.stopped = stopped.reason;
    } catch (const std::exception&) {
      outcome.failure = std::current_exception();
    }
  };
  attempt([&](Workers& workers) {
    std::vector<Evidence> gathered =
        grammar_.symbols.empty()
            ? coverage_of_savers(unreported, new_rewriter_, options, workers)
            : gather_evidence(unreported, grammar_, terms_before_run_, options, workers);
    std::ranges::move(gathered, std::back_inserter(evidence));
  });
  // Another program's answer can depend on what it was asked before: Z3 orders operands by age. So
  // a rule's state changes only if a new process, which is asked nothing else, confirms the change.
  if (!is_stateless_) {
    const std::vector<size_t> unconfirmed = withdraw_changes_of_state(stored, evidence);
    attempt([&](Workers& workers) {
      workers.begin_phase(std::nullopt, Workers::kWholePhase);
      workers.run(unconfirmed.size(), Workers::kWholePhase, [&](size_t task, unsigned /*worker*/) {
        const size_t i = unconfirmed[task];
        evidence[i].covered = covers_each({stored[i]}, new_rewriter_(), options.rules).front();
      });
    });
  }

  outcome.deferred = budget.defer_cut_off();
  Journal journal(database_, default_author());
  outcome.run = add_run(database_, journal, facts, found);
  for (size_t i = 0; i < evidence.size(); ++i)
    record_evidence(journal, std::move(stored[i]), evidence[i], outcome.changes);
  journal.commit();
  return outcome;
}

}  // namespace rulesmith::db
