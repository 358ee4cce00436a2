#include "rewrite-db/review/recorder.h"

#include <algorithm>

#include <absl/container/flat_hash_set.h>

#include "enumerator/report/json_text.h"
#include "enumerator/report/rule_id.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/term/transform.h"

namespace rulesmith::db {
namespace {

struct Census {
  int64_t symbols = 0;
  bool has_calls = false;
};

/// An enumerated term is small, so this may recurse.
Census census_of(const TermStore& terms, TermId term) {
  Census census{1, terms.op(term) == Op::Call};
  for (const TermId argument : terms.arguments(term)) {
    const Census inner = census_of(terms, argument);
    census = {census.symbols + inner.symbols, census.has_calls || inner.has_calls};
  }
  return census;
}

template <class Items, class Format>
std::string json_array(const Items& items, const Format& format) {
  return '[' + joined(items, ", ", format) + ']';
}

FoundRule describe(const TermStore& terms, const Rule& rule, RuleIds& ids, Printer& printer) {
  const std::array sides{rule.lhs, rule.rhs};
  std::vector<TermId> variables = variables_of(terms, sides);
  std::ranges::sort(variables);
  const Census left = census_of(terms, rule.lhs);
  const Census right = census_of(terms, rule.rhs);
  auto [id, is_reversed] = ids.identify(rule.lhs, rule.rhs);
  return {.id = std::move(id),
          .signature = {.variables = json_array(variables,
                                                [&](TermId v) { return variable_json(terms, v); }),
                        .definitions = left.has_calls || right.has_calls
                                           ? json_array(definitions_used(terms, sides), json_string)
                                           : "[]"},
          .lhs = printer.text(rule.lhs),
          .rhs = printer.text(rule.rhs),
          .found_as = is_reversed,
          .size = rule.size,
          .demands = left.symbols - std::ssize(variables_of(terms, {&rule.lhs, 1})),
          .reduction = left.symbols - right.symbols,
          .status = name_of(rule.status),
          .widths = rule.widths ? widths_json(*rule.widths) : ""};
}

std::vector<FoundRule> describe(const TermStore& terms, std::span<const Rule> rules,
                                unsigned threads) {
  const Budget unlimited;  // What a stopped run has found is stored all the same.
  Progress unwatched;
  std::vector<FoundRule> found(rules.size());
  Workers(threads, unlimited, unwatched)
      .run_ranges(rules.size(), 1024, 0, [&](size_t begin, size_t end, unsigned /*worker*/) {
        RuleIds ids(terms);
        Printer printer(terms);
        for (size_t i = begin; i < end; ++i) found[i] = describe(terms, rules[i], ids, printer);
      });
  return found;
}

}  // namespace

Recorder::Recorder(const std::string& path, const Grammar& grammar, const TermStore& terms)
    : database_(path, Database::IfMissing::Create),
      grammar_(grammar),
      terms_(terms),
      first_terms_(terms) {
  const Transaction rehearsal(database_, Transaction::kWrite);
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
                       ids = RuleIds(terms_)](TermId lhs, TermId rhs) mutable {
    return hidden.contains(ids.id(lhs, rhs));
  };
}

Recorder::Outcome Recorder::store(RunFacts facts, const Report& report,
                                  const DiscoveryOptions& options, const Budget& budget,
                                  Progress& progress) {
  facts.complete = !report.stopped;
  for (const SizeSummary& row : report.sizes) {
    facts.sizes.push_back({row.size, row.terms.to_string(), static_cast<int64_t>(row.classes),
                           static_cast<int64_t>(row.rules), row.normal_forms});
  }
  const std::vector<FoundRule> found = describe(terms_, report.rules, options.threads);
  absl::flat_hash_set<std::string_view> found_ids;
  for (const FoundRule& rule : found) found_ids.insert(rule.id);

  // A rule that the run reports has passed its points, and its rewriter lacks it.
  std::vector<StoredRule> found_again;
  std::vector<StoredRule> others;
  for (StoredRule& rule : read_rules(database_)) {
    if (rule.status == kRefuted) continue;
    (found_ids.contains(rule.id) ? found_again : others).push_back(std::move(rule));
  }
  Outcome outcome{.run = {}, .news = {}, .stopped = report.stopped, .failure = nullptr};
  std::vector<Evidence> evidence;
  try {
    Workers workers(options.threads, budget, progress);
    if (!report.stopped) evidence = examine(others, grammar_, first_terms_, options, workers);
  } catch (const Stopped& stopped) {
    outcome.stopped = stopped.reason;
  } catch (const std::exception&) {
    outcome.failure = std::current_exception();
  }

  Journal journal(database_, default_author());
  outcome.run = add_run(database_, journal, facts, found);
  for (StoredRule& rule : found_again)
    record(journal, std::move(rule), {.covered = false}, outcome.news);
  for (size_t i = 0; i < evidence.size(); ++i)
    record(journal, std::move(others[i]), evidence[i], outcome.news);
  journal.commit();
  return outcome;
}

}  // namespace rulesmith::db
