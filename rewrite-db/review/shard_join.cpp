#include "rewrite-db/review/shard_join.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/conditions/conditional_discovery.h"
#include "enumerator/discover/filters/derive_filter.h"
#include "enumerator/discover/literal_instances.h"
#include "enumerator/run/config_json.h"
#include "enumerator/run/job_options.h"
#include "rewrite-db/review/rule_reader.h"
#include "rewrite-db/store/runs.h"
#include "solver/syntax/printer.h"
#include "solver/term/term_map.h"
#include "solver/term/traversal.h"

// Every shard enumerates all smaller sizes in full, and only its own part of the last size. So only
// the counts and the rules of the last size have to be combined.

namespace rulesmith::db {
namespace {

/// The rewriter that the shards' filters used. As in the shards, a command is not consulted.
RewriterFactory rewriter_of(const RewriterConfig& config, const Budget& budget) {
  return config.is_command() ? make_none_rewriter : make_rewriter(config, budget);
}

/// Parses the rules into `terms`. Each signature is parsed separately and so gets its own copy of a
/// variable or a defined function. The copies are merged, or the filter would take them for
/// different ones. All shards have one grammar, so a variable is known by its name.
std::vector<Rule> as_terms(std::span<const StoredRule> stored, TermStore& terms) {
  RuleReader reader(terms);
  absl::flat_hash_map<std::string, Operator> functions;
  absl::flat_hash_map<std::string, TermId> variables;
  TermMap<TermId> images;
  const auto unified = [&](TermId side) {
    return fold(terms, side, images, [&](TermId term, Terms arguments) {
      Operator head = terms.head(term);
      if (head.op == Op::Variable)
        return variables.try_emplace(terms.name(term), term).first->second;
      if (head.op != Op::Call && arguments.empty()) return term;
      if (head.op == Op::Call)
        head = functions.try_emplace(definition_to_smtlib(terms, head), head).first->second;
      return terms.make(head, arguments);
    });
  };
  std::vector<Rule> rules;
  for (const StoredRule& rule : stored) {
    Rule& read = rules.emplace_back(reader.as_written(rule));
    read.lhs = unified(read.lhs);
    read.rhs = unified(read.rhs);
    if (read.is_conditional()) read.condition = unified(read.condition);
  }
  return rules;
}

bool is_plain(const TermStore& terms, const Rule& rule) {
  return !rule.is_conditional() && symbolic_constants_of(terms, rule).empty();
}

/// Filters the `last` rules of a run with conditions in the order of such a run: first those with a
/// condition or a symbolic constant, and then the plain ones that they may replace.
std::vector<Rule> filter_with_conditions(const TermStore& terms, std::span<const Rule> earlier,
                                         std::span<const Rule> last, const RunConfig& config,
                                         DeriveFilter::Depth depth, Workers& workers) {
  std::vector<TermId> parts;
  for (const std::span<const Rule> rules : {earlier, last}) {
    for (const Rule& rule : rules) std::ranges::copy(rule.parts(), std::back_inserter(parts));
  }
  const Grammar leaves = grammar_of_leaves(terms, parts);
  if (leaves.variables.empty()) return {last.begin(), last.end()};
  std::vector<TermId> constants = leaves.variables;
  std::erase_if(constants, [&](TermId variable) { return !terms.is_symbolic_constant(variable); });

  PointPool pool(leaves, terms, config.seed.value_or(0), workers.budget());
  TermColumns columns(terms, leaves.variables);
  std::vector<Points> more;
  absl::flat_hash_set<TermId> seen{kNoTerm};
  for (const Rule& rule : last) {
    if (!seen.insert(rule.condition).second) continue;
    const PointSet met = pool.where(terms, rule.condition, columns);
    more.push_back(pool.draw_more(terms, rule.condition, met, columns));
  }
  pool.add(more);

  std::vector<Rule> kept;
  std::vector<Rule> conditional;
  std::vector<Rule> instances;
  for (const Rule& rule : last) {
    if (!is_plain(terms, rule)) {
      conditional.push_back(rule);
    } else if (may_be_instance(terms, rule, constants)) {
      instances.push_back(rule);
    } else {
      kept.push_back(rule);
    }
  }
  DeriveFilter filter(terms, rewriter_of(config.rewriter, workers.budget()), workers, depth, &pool);
  filter.assume(earlier);
  filter.assume(kept);
  std::ranges::copy(filter.select(conditional), std::back_inserter(kept));
  std::ranges::copy(filter.select(instances), std::back_inserter(kept));
  return kept;
}

/// Whether many rules of the last size may follow from those of other shards. A diagonal shard has
/// seen all the instances of its rules but those that put a literal for a variable.
bool needs_filtering(Database& database, const ShardedJob& job, int64_t last_size,
                     const RunConfig& config) {
  constexpr double kNegligibleShare = 0.05;
  const Filters filters = filters_of(config);
  if (filters.derive || config.wants_conditions()) return true;
  if (!filters.match) return false;
  return !job.is_diagonal || share_with_literals(database, job, last_size) > kNegligibleShare;
}

/// The rules that the finished shards of `job` have reported, unless they are refuted.
std::vector<StoredRule> rules_of(Database& database, const ShardedJob& job) {
  absl::flat_hash_set<int64_t> runs;
  for (const auto& shard : job.finished) runs.insert(shard.second);
  std::vector<StoredRule> rules = read_rules(database);
  std::erase_if(rules, [&](const StoredRule& rule) {
    return rule.status == kRefuted ||
           std::ranges::none_of(rule.runs, [&](int64_t run) { return runs.contains(run); });
  });
  return rules;
}

/// The numbers of the `stored` rules of the last size that follow from other rules.
std::vector<int64_t> redundant_rules(std::span<const StoredRule> stored, int64_t last_size,
                                     const RunConfig& config, Workers& workers) {
  const Filters filters = filters_of(config);
  const auto depth = filters.derive ? DeriveFilter::Depth::Full : DeriveFilter::Depth::Shallow;
  TermStore terms;
  const std::vector<Rule> all = as_terms(stored, terms);
  std::vector<Rule> earlier;
  std::vector<Rule> plain;
  std::vector<Rule> last;
  for (const Rule& rule : all) {
    if (rule.size < last_size) {
      earlier.push_back(rule);
    } else if (is_plain(terms, rule)) {
      plain.push_back(rule);
    } else {
      last.push_back(rule);
    }
  }

  if (filters.derive || filters.match) {
    std::vector<Rule> premises = earlier;
    std::erase_if(premises, [&](const Rule& rule) { return !is_plain(terms, rule); });
    DeriveFilter filter(terms, rewriter_of(config.rewriter, workers.budget()), workers, depth);
    filter.assume(premises);
    plain = filter.select(plain);
  }
  last.insert(last.end(), plain.begin(), plain.end());
  if (config.wants_conditions())
    last = filter_with_conditions(terms, earlier, last, config, depth, workers);

  absl::flat_hash_set<TermList> kept;
  for (const Rule& rule : last) kept.insert(rule.parts());
  std::vector<int64_t> redundant;
  for (size_t i = 0; i < all.size(); ++i) {
    if (all[i].size >= last_size && !kept.contains(all[i].parts()))
      redundant.push_back(stored[i].number);
  }
  return redundant;
}

/// Describes the joined run. A shard's count of classes is cumulative: it has all classes of the
/// smaller sizes and the shard's own classes of the last size. So the first shard counts in full,
/// and each further shard adds only its classes of the last size.
RunDescription joined_facts(Database& database, const ShardedJob& job) {
  std::optional<RunDescription> joined;
  for (const StoredRun& run : read_runs(database)) {
    const auto is_this_run = [&](const auto& shard) { return shard.second == run.number; };
    if (std::ranges::none_of(job.finished, is_this_run)) continue;

    const std::vector<SizeCounts>& sizes = run.sizes;
    if (!joined) {
      joined = run;
    } else {
      const int64_t smaller_classes = sizes.size() > 1 ? sizes[sizes.size() - 2].classes : 0;
      joined->sizes.back().classes += sizes.back().classes - smaller_classes;
    }
  }
  if (!joined) throw Refusal("another process has joined these shards in the meantime");
  joined->options = job.options;
  return *joined;
}

}  // namespace

JoinedShards join_shards(Database& database, const ShardedJob& job, const std::string& author,
                         Workers& workers) {
  assert(job.finished.size() == job.count);

  const RunDescription facts = joined_facts(database, job);
  const RunConfig config = config_from_json(job.options);
  const int64_t last_size = facts.sizes.back().size;
  std::vector<int64_t> redundant;
  if (needs_filtering(database, job, last_size, config)) {
    redundant = redundant_rules(rules_of(database, job), last_size, config, workers);
  }

  Journal journal(database, author);
  // Another process may have joined these shards in the meantime.
  for (const int64_t run : job.runs) require_run(database, run);
  const int64_t run = add_run(database, journal, facts, {}).number;
  const size_t found = inherit_sightings(database, job, run);
  const size_t kept = found - remove_sightings(database, run, redundant);
  set_rule_count(database, run, kept);
  retire_shards(database, job, run);
  journal.commit();
  return {run, found, kept};
}

}  // namespace rulesmith::db
