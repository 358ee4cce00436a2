#include "tools/enum/run.h"

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include <fmt/core.h>

#include "enumerator/discover/report/json_text.h"
#include "enumerator/discover/report/snapshot.h"
#include "enumerator/discover/report/writers.h"
#include "enumerator/prove/solvers/external_prover.h"
#include "enumerator/terms/grammar/problem_grammar.h"
#include "rewrite-db/report/json.h"
#include "solver/syntax/problem.h"
#include "tools/common/explain.h"
#include "tools/common/inputs.h"
#include "tools/common/output_file.h"
#include "tools/common/progress_bar.h"
#include "tools/common/query_folder.h"
#include "tools/common/watchdog.h"
#include "tools/enum/summary.h"

namespace rulesmith {
namespace {

/// The file itself, or the grammar that is made from it if it is a problem.
Source read_grammar(const std::string& name) {
  Source source = Source::read(name);
  if (!is_problem(source)) return source;
  TermStore terms;
  const Problem problem = read_problem(source, terms);
  if (!problem.warning.empty()) tell(problem.warning);
  return {source.name(), grammar_of_problem(source, terms, problem.terms)};
}

/// The flags that bear on the rules, as they were given, and the rewriter even if it was not.
std::string options_json(const EnumArguments& arguments) {
  std::string members = R"("rewriter": )" + json_string(arguments.rewriter.name());
  for (std::string key :
       {"with", "without", "rules", "sort", "function", "ignore-constraints", "max-size", "filter",
        "sampler", "samples", "seed", "no-prove", "steps", "prover", "prover-timeout", "measure",
        "shard", "time-limit", "memory-limit"}) {
    const CLI::Option& option = *arguments.given->get_option("--" + key);
    if (option.empty()) continue;
    const std::vector<std::string>& words = option.results();
    const bool is_list = key == "rules" || key == "filter" || key.starts_with("with");
    std::ranges::replace(key, '-', '_');
    members += fmt::format(R"(, "{}": {})", key,
                           is_list                          ? db::string_array(words)
                           : option.get_expected_max() == 0 ? "true"
                                                            : json_string(words.back()));
  }
  return '{' + members + '}';
}

/// All but the rules.
DiscoveryOptions discovery_options(const EnumArguments& arguments, const Budget& budget) {
  DiscoveryOptions options = arguments.discovery;
  if (options.sampling.sampler == Sampler::Model &&
      (arguments.no_prove || options.sampling.count)) {
    throw CLI::ValidationError(
        "--sampler", fmt::format("'model' takes its points from the solver, so it excludes {}",
                                 arguments.no_prove ? "--no-prove" : "--samples"));
  }
  options.rewriter = arguments.rewriter.base(budget);
  if (arguments.no_prove) return options;
  options.proof = arguments.proof;
  if (!arguments.prover.empty()) {
    options.proof->external =
        std::make_shared<ExternalProver>(arguments.prover, arguments.prover_seconds, budget);
  }
  // Only these show them.
  options.widths = !arguments.json.empty() || !arguments.database.empty();
  return options;
}

/// One run of the command, and what it writes if it is cut off.
class EnumRun {
 public:
  explicit EnumRun(EnumArguments& arguments)
      : arguments_(arguments),
        budget_(arguments.limits),
        name_(std::filesystem::path(arguments.grammar == "-" ? "<stdin>" : arguments.grammar)
                  .filename()) {
    open_json();
  }

  ExitCode run() {
    Watchdog watchdog(budget_, [this](StopReason reason) { return cut_off(reason); });
    source_.emplace(read_grammar(arguments_.grammar));
    using enum GrammarFile::Constraints;
    file_.emplace(*source_, arguments_.function, arguments_.ignore_constraints ? Ignored : Used);
    if (arguments_.print_grammar) {
      const auto deferred = budget_.defer_cut_off();
      OutputFile("-").write(source_->text());
      return watchdog.settle(kDone);
    }
    const RewriterOptions::Rules rules = arguments_.rewriter.read(file_->variable_sort());
    options_ = discovery_options(arguments_, budget_);
    options_.rules = rules.directed;
    options_.known = rules.equations;
    options_.specification = file_->specification;
    if (const auto& sides = arguments_.explain; !sides.empty()) {
      return watchdog.settle(
          explain_pair(*file_, sides[0], sides[1], options_, arguments_.limits, budget_));
    }
    prepare_outputs(*rules.equations);
    Report report = enumerate();

    auto deferred = budget_.defer_cut_off();
    write(file_->terms, report, options_.threads);
    if (!recorder_) return watchdog.settle(exit_code(report.stopped));
    written_ = std::move(report);
    if (!written_->stopped) deferred.unlock();  // The rules of earlier runs are yet to be tried.
    const db::Recorder::Outcome stored = store(file_->terms, *written_, written_->stopped);
    return watchdog.settle(conclude(stored, *written_, arguments_));
  }

 private:
  void open_json() {
    std::vector<std::string> inputs = arguments_.rewriter.rule_files();
    inputs.push_back(arguments_.grammar);
    inputs.push_back(arguments_.database);
    json_ = optional_output(arguments_.json, inputs);
  }

  void prepare_outputs(RuleSet& known) {
    const auto deferred = budget_.defer_cut_off();
    if (!arguments_.queries.empty()) queries_.emplace(arguments_.queries);
    if (!arguments_.database.empty()) {
      const auto new_rewriter = [this] { return arguments_.rewriter.base(budget_); };
      recorder_.emplace(arguments_.database, file_->grammar, file_->terms, new_rewriter);
      recorder_->apply_decisions(known, options_);
      open_json();  // The database may have only just been made.
    }
    Report empty;
    empty.variables = file_->grammar.variables;
    empty.shard = options_.shard;
    snapshot_.emplace(file_->terms, std::move(empty));
  }

  Report enumerate() {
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

  void write(TermStore& terms, const Report& report, unsigned threads) {
    if (json_)
      json_->write([&](std::FILE* out) { write_json({out, threads}, terms, report, name_); });
    if (queries_) queries_->write(terms, report.rules);
    summarise(report, arguments_);
    if (snapshot_ && file_->specification && !arguments_.quiet) {
      tell(
          "Only start terms that meet the constraints are in rules; --ignore-constraints takes "
          "all.");
    }
  }

  db::Recorder::Outcome store(const TermStore& terms, const Report& report,
                              std::optional<StopReason> stopped) {
    const db::RunFacts facts{name_, std::string(source_->text()), options_json(arguments_)};
    Progress progress;
    std::optional<ProgressBar> bar;
    if (!stopped) bar.emplace(progress);
    return recorder_->store({facts, terms, report, stopped}, options_, budget_, progress);
  }

  /// There is one thread now.
  ExitCode cut_off(StopReason reason) {
    if (!arguments_.explain.empty() || arguments_.print_grammar) {
      tell(describe_stop(reason, arguments_.limits) + '.');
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
    if (written_) return conclude(store(file_->terms, *written_, reason), *written_, arguments_);
    Report& report = snapshot_->report();
    report.stopped = reason;
    write(snapshot_->terms(), report, 1);
    if (!recorder_) return exit_code(reason);
    return conclude(store(snapshot_->terms(), report, reason), report, arguments_);
  }

  EnumArguments& arguments_;
  Budget budget_;
  std::string name_;  // Of the grammar's file, without its folder.
  std::optional<Source> source_;
  std::optional<GrammarFile> file_;
  DiscoveryOptions options_;
  std::optional<OutputFile> json_;
  std::optional<QueryFolder> queries_;
  std::optional<db::Recorder> recorder_;
  std::optional<ReportSnapshot> snapshot_;  // Once all of the above is ready.
  std::optional<Report> written_;           // Once only the database is left.
};

}  // namespace

ExitCode run_enumeration(EnumArguments& arguments) {
  arguments.limits.interrupt = &catch_interrupts(Waiting::GoesOn);
  return EnumRun(arguments).run();
}

}  // namespace rulesmith
