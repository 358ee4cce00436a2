#include <algorithm>

#include <fmt/core.h>

#include "enumerator/discover/report/json_text.h"
#include "enumerator/run/job_options.h"
#include "enumerator/run/rule_files.h"
#include "enumerator/run/workload_files.h"
#include "rewrite-db/report/json.h"
#include "rewrite-db/report/text.h"
#include "rewrite-db/review/shard_join.h"
#include "rewrite-db/store/merge.h"
#include "tools/common/messages.h"
#include "tools/common/options.h"
#include "tools/common/progress_bar.h"
#include "tools/common/setbacks.h"
#include "tools/common/watchdog.h"
#include "tools/db/commands.h"

// The subcommands of rewrite-db that may change the database. `rank` and `prove` can take long, so
// they run under a Watchdog, and store their results under `Budget::defer_cut_off`.

namespace rulesmith::db {
namespace {

/// Starts to catch Ctrl-C and SIGTERM, and returns `limits` with the flag that the signals set.
Limits interruptible(Limits limits) {
  limits.interrupt = &catch_interrupts(Waiting::GoesOn);
  return limits;
}

/// Sets the score of each of `rules` on `arguments.files`, stores the scores, and returns kDone.
/// After a limit or an interrupt, stores no score and returns the exit code for the stop, since
/// scores on different parts of the files could not be compared.
ExitCode score_and_store(const Arguments& arguments, Database& database,
                         std::span<StoredRule> rules) {
  const Budget budget(interruptible(limits_of(arguments.config)));
  const auto give_up = [&](StopReason reason) {
    tell(describe_stop(reason, budget.limits()) + ". The ranking is as it was.");
    return exit_code(reason);
  };
  Watchdog watchdog(budget, give_up);
  const RewriterConfig& rewriter = arguments.config.rewriter;
  const std::vector<std::string> files = workload_files(arguments.files);
  Workload workload{files};
  if (!rewriter.name.empty())
    workload = workload_of(files, rewriter, read_user_rules(rewriter, {}, tell).directed, budget);
  std::vector<std::string> warnings;
  try {
    Progress progress;
    const ProgressBar bar(progress);
    Workers workers(arguments.config.jobs, budget, progress);
    warnings = score_rules(rules, {workload, arguments.any_width}, workers);
  } catch (const Stopped& stop) {
    const auto deferred = budget.defer_cut_off();
    return watchdog.settle(give_up(stop.reason));
  }
  const auto deferred = budget.defer_cut_off();
  watchdog.dismiss();
  for (const std::string& warning : warnings) tell(warning);
  write_ranking(database, files, rewriter.name, rules);
  const auto matching =
      std::ranges::count_if(rules, [](const StoredRule& rule) { return rule.score->matches > 0; });
  tell(fmt::format("{} of {} {} {}.", matching, counted(rules.size(), "rule"),
                   rewriter.name.empty() ? "match in" : "shrink what the rewriter leaves of",
                   counted(files.size(), "file")));
  if (matching == 0 && !arguments.any_width && rewriter.name.empty())
    tell("A rule matches only at its own sorts. For bit-vectors, try --any-width.");
  return kDone;
}

/// Stores and prints what `prove` has found, and returns the exit code. `evidence[i]` is about
/// `rules[i]`.
ExitCode record_proofs(Database& database, const Arguments& arguments,
                       std::span<const StoredRule> rules, std::span<const Evidence> evidence,
                       std::optional<StopReason> stopped) {
  StatusChanges changes;
  Journal journal(database, arguments.author);
  for (size_t i = 0; i < rules.size(); ++i)
    record_evidence(journal, rules[i], evidence[i], changes);
  journal.commit();
  OutputFile("-").write(joined(changes.proved, "", rule_line) +
                        joined(changes.refuted, "", rule_line));
  tell_setbacks(changes);
  tell(fmt::format("Of {}, {} proved and {} refuted{}.", counted(rules.size(), "tested rule"),
                   changes.proved.size(), changes.refuted.size(),
                   stopped ? " before the stop" : ""));
  const bool fails = !changes.refuted.empty() && stopped != StopReason::Interrupt;
  return fails ? kFaultFound : exit_code(stopped);
}

/// Joins the shards of each job that has all of them, and names the shards that the other jobs
/// lack. Returns whether no shard is missing.
bool join_all_shards(const Arguments& arguments, Database& database) {
  bool has_all_shards = true;
  for (const ShardedJob& job : read_sharded_jobs(database)) {
    const std::string name = shortened(job.grammar);
    if (const std::vector<uint32_t> missing = job.missing(); !missing.empty()) {
      const auto flag = [&](uint32_t index) { return fmt::format("{}/{}", index, job.count); };
      tell(fmt::format("{}: missing {} {}, with the flags {}. Merge again once {}.", name,
                       missing.size() == 1 ? "shard" : "shards", joined(missing, ", ", flag),
                       shortened(job.options),
                       missing.size() == 1 ? "it has run" : "they have run"));
      has_all_shards = false;
      continue;
    }
    const Budget unlimited;
    Progress progress;
    Workers workers(arguments.config.jobs, unlimited, progress);
    const JoinedShards result = join_shards(database, job, arguments.author, workers);
    tell(fmt::format("{}: joined {} as run {}; the filters keep {} of {}.", name,
                     counted(job.count, "shard"), result.run, result.kept,
                     counted(result.found, "rule")));
  }
  return has_all_shards;
}

}  // namespace

ExitCode decide_command(const Arguments& arguments, State state) {
  Database database = arguments.open();
  const auto flipped = state == State::Accepted ? std::optional(arguments.flip) : std::nullopt;
  Receipt receipt;
  try {
    receipt = decide(database, arguments.author, {arguments.ids, state, flipped, arguments.note});
  } catch (const Refusal& refusal) {
    throw Refusal(fmt::format("{}\nNo rule was changed.", refusal.what()));
  }
  OutputFile("-").write(joined(receipt.rules, "", rule_line));
  for (const std::string& warning : receipt.warnings) tell("warning: " + warning);
  return kDone;
}

ExitCode serve_command(const Arguments& arguments) {
  Database database = arguments.open();
  serve(
      database, {arguments.port, arguments.author}, catch_interrupts(Waiting::GoesOn),
      [](const std::string& url) {
        OutputFile("-").write(url + '\n');
        tell(
            "Open that in a browser. Each decision is saved at once, and Ctrl-C stops the server.");
      });
  return kInterrupted;
}

ExitCode rank_command(const Arguments& arguments) {
  Database database = arguments.open();
  arguments.output(arguments.json);  // Throws before the work if the file cannot be written.
  std::vector<StoredRule> rules = read_rules(database);
  const bool has_files = !arguments.files.empty();
  if (has_files) {
    const ExitCode code = score_and_store(arguments, database, rules);
    if (code != kDone) return code;
  }
  std::erase_if(rules, [&](const StoredRule& rule) {
    return rule.status == kRefuted || rule.state() != arguments.filter.state.value_or(rule.state());
  });
  const Order order = has_files ? order_of_ranking(database) : Order::Promise;
  sort_rules(rules, order);
  rules.resize(std::min(rules.size(), arguments.limit));
  deliver(
      arguments, [&] { return ranking_table(rules, order); }, [&] { return rules_json(rules); });
  return kDone;
}

ExitCode prove_command(const Arguments& arguments) {
  Database database = arguments.open();
  std::vector<StoredRule> rules = arguments.ids.empty() ? read_rules(database, arguments.filter)
                                                        : find_rules(database, arguments.ids);
  std::erase_if(rules, [](const StoredRule& rule) { return rule.status != kTested; });
  const Budget budget(interruptible(limits_of(arguments.config)));
  std::vector<Evidence> evidence(rules.size());
  const auto conclude = [&](std::optional<StopReason> stopped) {
    return record_proofs(database, arguments, rules, evidence, stopped);
  };
  Watchdog watchdog(budget, conclude);
  std::optional<StopReason> stopped;
  try {
    Progress progress;
    const ProgressBar bar(progress);
    Workers workers(arguments.config.jobs, budget, progress);
    try_to_prove(rules, rule_check_options(arguments.config), workers, evidence);
  } catch (const Stopped& stop) {
    stopped = stop.reason;
  } catch (const std::bad_alloc&) {
    stopped = StopReason::MemoryLimit;
  }
  const auto deferred = budget.defer_cut_off();
  return watchdog.settle(conclude(stopped));
}

ExitCode merge_command(const Arguments& arguments) {
  // Every file is opened before the first is merged, so that a mistyped name changes nothing.
  bool is_about_shards = arguments.files.empty();
  for (const std::string& file : arguments.files) {
    Database other(file, Database::IfMissing::Fail);
    is_about_shards |= !read_sharded_jobs(other).empty();
  }
  Database database(arguments.database, arguments.files.empty() ? Database::IfMissing::Fail
                                                                : Database::IfMissing::Create);
  for (const std::string& file : arguments.files) {
    const MergeResult merged = merge(database, Database(file, Database::IfMissing::Fail));
    for (const StoredRule& rule : find_rules(database, merged.conflicts)) {
      tell(fmt::format("warning: the files decide {} differently; the later decision stands: {} {}",
                       rule.id, name_of(rule.decision), equation_text(rule)));
    }
    tell(fmt::format("{}: added {}, {} and {}.", shortened(file), counted(merged.runs, "run"),
                     counted(merged.rules, "rule"), counted(merged.events, "change")));
  }
  const bool has_all_shards = join_all_shards(arguments, database);
  // An unfinished job in the database does not fail a merge of files that have no shards.
  return is_about_shards && !has_all_shards ? kLimitReached : kDone;
}

}  // namespace rulesmith::db
