#include "tools/enum/run.h"

#include <cstdio>
#include <optional>
#include <utility>

#include "enumerator/discover/report/snapshot.h"
#include "enumerator/discover/report/writers.h"
#include "enumerator/improve/workload/mining.h"
#include "enumerator/run/condition_settings.h"
#include "enumerator/run/config_json.h"
#include "enumerator/run/cost_settings.h"
#include "enumerator/run/explain_pair.h"
#include "enumerator/run/grammar_file.h"
#include "enumerator/run/job_options.h"
#include "enumerator/run/partial_operators.h"
#include "enumerator/run/rule_files.h"
#include "enumerator/run/workload_files.h"
#include "enumerator/runtime/machine.h"
#include "tools/common/messages.h"
#include "tools/common/options.h"
#include "tools/common/output_file.h"
#include "tools/common/progress_bar.h"
#include "tools/common/watchdog.h"
#include "tools/enum/mode.h"
#include "tools/enum/query_folder.h"
#include "tools/enum/summary.h"

namespace rulesmith {
namespace {

/// One run of the command, and what it writes if it is cut off.
class EnumRun {
 public:
  /// `workload` is empty for a run on a grammar.
  EnumRun(const EnumArguments& arguments, std::vector<std::string> workload, const Limits& limits)
      : arguments_(arguments),
        config_(arguments.config),
        workload_(std::move(workload)),
        budget_(limits),
        name_(name_of_input(arguments.files)) {
    open_json();
  }

  ExitCode run() {
    Watchdog watchdog(budget_, [this](StopReason reason) { return cut_off(reason); });
    read_grammar();
    if (arguments_.print_grammar) {
      const auto deferred = budget_.defer_cut_off();
      OutputFile("-").write(source_->text());
      return watchdog.settle(kDone);
    }

    const UserRules rules = read_user_rules(config_.rewriter, file_->variable_sort(), tell);
    options_ = discovery_options(config_, make_rewriter(config_.rewriter, budget_), budget_);
    // Only the JSON and the database show what a rule does at other widths.
    options_.widths = options_.proof && (json_ || !arguments_.database.empty());
    options_.rules = rules.directed;
    options_.known = rules.equations;
    options_.specification = file_->specification;
    options_.vocabulary = vocabulary_for(config_, file_->grammar, file_->terms, budget_);
    if (!arguments_.explain.empty()) return watchdog.settle(explain());

    prepare_outputs(*rules.equations);
    require_defined_results(file_->grammar, file_->terms, config_.rewriter, budget_, options_);
    Report report = config_.improving ? list_improvements() : enumerate();

    auto deferred = budget_.defer_cut_off();
    write(file_->terms, report, options_.threads);
    if (!recorder_) return watchdog.settle(exit_code(report.stopped));
    written_ = std::move(report);
    if (!written_->stopped) deferred.unlock();  // The rules of earlier runs are yet to be tried.
    const db::Recorder::Outcome stored = store(file_->terms, *written_, written_->stopped);
    return watchdog.settle(conclude(stored, *written_, arguments_, budget_.limits()));
  }

 private:
  void read_grammar() {
    if (workload_.empty()) {
      source_.emplace(
          with_semantics(read_grammar_source(arguments_.files.front(), tell), config_.rewriter));
      using enum GrammarFile::Constraints;
      const GrammarFile::Constraints unless_ignored = config_.improving ? IgnoredWithWarning : Used;
      file_.emplace(*source_, config_.function,
                    config_.ignore_constraints ? Ignored : unless_ignored, tell);
    } else {
      source_.emplace(name_, "");
      file_.emplace();
    }
    if (config_.improving) costs_ = costs_for(config_, *file_, *source_, tell);
  }

  ExitCode explain() {
    Progress progress;
    std::optional<ProgressBar> bar(progress);
    try {
      const std::vector<std::string>& sides = arguments_.explain;
      const auto [has_chain, text] = explain_pair(*file_, {sides[0], sides[1], arguments_.assuming},
                                                  options_, budget_, progress);
      bar.reset();
      if (!has_chain) {
        tell(text);
        return kFaultFound;
      }
      OutputFile("-").write(text);
      return kDone;
    } catch (const Stopped& stopped) {
      bar.reset();
      tell(describe_stop(stopped.reason, budget_.limits()) + " before a chain was found.");
      return exit_code(stopped.reason);
    }
  }

  /// Throws OutputError if the JSON would overwrite a file that the run reads.
  void open_json() {
    std::vector<std::string> inputs = config_.rewriter.rule_files;
    inputs.insert(inputs.end(), config_.rewriter.semantics.begin(),
                  config_.rewriter.semantics.end());
    inputs.insert(inputs.end(), workload_.begin(), workload_.end());
    inputs.push_back(arguments_.files.front());
    inputs.push_back(arguments_.database);
    inputs.push_back(config_.predicates);
    json_ = optional_output(arguments_.json, inputs);
  }

  /// Opens the outputs before the run, so that none fails after it. The database's accepted rules
  /// are added to `known`.
  void prepare_outputs(RuleSet& known) {
    const auto deferred = budget_.defer_cut_off();
    if (!arguments_.queries.empty()) queries_.emplace(arguments_.queries);
    if (!arguments_.database.empty()) {
      const auto new_rewriter = [this] { return make_rewriter(config_.rewriter, budget_); };
      recorder_.emplace(arguments_.database, file_->grammar, file_->terms, new_rewriter);
      recorder_->apply_decisions(known, options_);
      open_json();  // The database may have only just been made.
    }
    Report empty;
    empty.variables = variables_of_report(file_->grammar, options_);
    empty.shard = options_.shard;
    snapshot_.emplace(file_->terms, std::move(empty));
  }

  Report enumerate() {
    warn_of_unused_weights(*file_, *source_, tell);
    Progress progress;
    ProgressBar bar(progress);
    const auto on_rules = [&](std::span<const Rule> found) {
      const auto deferred = budget_.defer_cut_off();
      snapshot_->add(found, json_ || queries_ || recorder_);
      if (arguments_.json == "-") return;
      bar.hidden_during([&] {
        write_rules({stdout, options_.threads}, file_->terms, found);
        flush_or_fail(stdout, "standard output");
      });
    };
    const auto on_report = [&](const Report& report) {
      const auto deferred = budget_.defer_cut_off();
      snapshot_->update(report);
    };
    return discover(file_->grammar, file_->terms, options_, budget_,
                    {on_rules, &progress, on_report});
  }

  /// The list is ordered as a whole, so nothing is printed until the end.
  Report list_improvements() {
    Progress progress;
    std::optional<ProgressBar> bar(progress);
    const auto on_list = [&](const Report& report) {
      const auto deferred = budget_.defer_cut_off();
      snapshot_.emplace(file_->terms, report);
    };
    ImprovingOptions options{options_, costs_, config_.this_width};
    if (workload_.empty())
      return find_improvements(file_->grammar, file_->terms, options, budget_,
                               {&progress, on_list});

    if (options.discovery.proof)
      options.discovery.proof->steps = config_.steps.value_or(kDefaultStepsInWorkload);
    const Workload workload = workload_of(workload_, config_.rewriter, options_.rules, budget_);
    MinedRules mined =
        mine_workload(workload, file_->terms, options, budget_, {&progress, on_list});
    bar.reset();
    for (const std::string& warning : mined.warnings) tell(warning);
    if (mined.fragments) census_ = describe_census(mined, workload_.size());
    return std::move(mined.report);
  }

  void write(TermStore& terms, const Report& report, unsigned threads) {
    if (config_.improving && arguments_.json != "-") {
      write_list({stdout, threads}, terms, report.rules);
      flush_or_fail(stdout, "standard output");
    }
    if (json_)
      json_->write([&](std::FILE* out) { write_json({out, threads}, terms, report, name_); });
    if (queries_) queries_->write(terms, report.rules);
    if (!census_.empty() && !arguments_.quiet) tell(census_);
    summarise(terms, report, arguments_, budget_.limits());
    if (snapshot_ && file_->specification && !arguments_.quiet) {
      tell(
          "Only start terms that meet the constraints are in rules; --ignore-constraints takes "
          "all.");
    }
  }

  db::Recorder::Outcome store(const TermStore& terms, const Report& report,
                              std::optional<StopReason> stopped) {
    const db::RunDescription facts{name_, std::string(source_->text()), config_to_json(config_)};
    Progress progress;
    std::optional<ProgressBar> bar;
    if (!stopped) bar.emplace(progress);
    return recorder_->store({facts, terms, report, stopped}, options_, budget_, progress);
  }

  /// Writes what the run has so far, when the watchdog cuts it off. No other thread runs by then.
  ExitCode cut_off(StopReason reason) {
    if (!arguments_.explain.empty() || arguments_.print_grammar) {
      tell(describe_stop(reason, budget_.limits()) + '.');
      return exit_code(reason);
    }
    if (!snapshot_) {
      TermStore no_terms;
      Report empty;
      empty.stopped = reason;
      write(no_terms, empty, 1);
      return exit_code(reason);
    }
    options_.threads = 1;
    if (written_)
      return conclude(store(file_->terms, *written_, reason), *written_, arguments_,
                      budget_.limits());
    Report& report = snapshot_->report();
    report.stopped = reason;
    write(snapshot_->terms(), report, 1);
    if (!recorder_) return exit_code(reason);
    return conclude(store(snapshot_->terms(), report, reason), report, arguments_,
                    budget_.limits());
  }

  const EnumArguments& arguments_;
  const RunConfig& config_;
  std::vector<std::string> workload_;  // Its files.
  std::string census_;                 // What was found in them, in words.
  Budget budget_;
  std::string name_;
  std::optional<Source> source_;
  std::optional<GrammarFile> file_;
  DiscoveryOptions options_;
  Costs costs_;
  std::optional<OutputFile> json_;
  std::optional<QueryFolder> queries_;
  std::optional<db::Recorder> recorder_;
  /// The results so far, for a cut-off. Set once all the members above are ready.
  std::optional<ReportSnapshot> snapshot_;
  /// The final report. Set once every output but the database has been written.
  std::optional<Report> written_;
};

}  // namespace

ExitCode run_enumeration(EnumArguments arguments) {
  prepare_heap();
  std::vector<std::string> workload = settle_mode(arguments);
  Limits limits = limits_of(arguments.config);
  limits.interrupt = &catch_interrupts(Waiting::GoesOn);
  return EnumRun(arguments, std::move(workload), limits).run();
}

}  // namespace rulesmith
