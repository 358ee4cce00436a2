#include <cstdio>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "enumerator/discovery.h"
#include "enumerator/grammar/problem_grammar.h"
#include "enumerator/proof/external_prover.h"
#include "enumerator/report/json_text.h"
#include "enumerator/report/snapshot.h"
#include "enumerator/report/writers.h"
#include "enumerator/runtime/machine.h"
#include "rewrite-db/report/json.h"
#include "rewrite-db/report/text.h"
#include "rewrite-db/review/recorder.h"
#include "solver/syntax/problem.h"
#include "tools/common/exit.h"
#include "tools/common/explain.h"
#include "tools/common/inputs.h"
#include "tools/common/news.h"
#include "tools/common/output_file.h"
#include "tools/common/progress_bar.h"
#include "tools/common/query_folder.h"
#include "tools/common/rewriter_options.h"
#include "tools/common/watchdog.h"

namespace rulesmith {
namespace {

constexpr const char* kExamples = R"(Examples:
  rewrite-enum grammars/bvterm4.sy --max-size 2
      The rules up to size 2 that the ext rewriter lacks.
  rewrite-enum grammars/strterm.sy --rewriter none --max-size 1
      Every rule, as for a rewriter that is still to be written.
  rewrite-enum grammars/bvterm32.sy --max-size 9 --time-limit 60 --json rules.json
      Whatever a minute finds, saved as JSON too.
  rewrite-enum grammars/bvterm4.sy --max-size 2 --measure --rewriter 'cmd:z3 -in'
      What Z3's simplifier misses, and how redundant its normal forms are.
  rewrite-enum problem.smt2 --db rules.db
      Rules over the operators and constants of a problem, kept for review with rewrite-db.
  rewrite-enum grammars/bool-3vars.sy --rewriter none --explain '(and a (or b a))' a
      How the rules lead from one term to the other.
  rewrite-enum grammars/strpred.sy --max-size 2 --prover 'cmd:z3 -in' --queries queries
      Give Z3 what our solver cannot decide, and write each rule as an SMT-LIB query.

Each line of output is (rewrite L R) if the rule is proved, or
(candidate-rewrite L R) if it only holds on the sample points.
Exit codes: 0 done, 1 a regression under --fail-on-regression or no chain for --explain,
2 bad input or usage, 3 stopped by a limit, 130 interrupted.)";

struct Arguments {
  std::string grammar;
  std::string function;
  std::string json;
  std::string database;
  std::string queries;
  std::string prover;
  double prover_seconds = 10;
  std::vector<std::string> explain;
  DiscoveryOptions discovery{.filters = {.derive = true}, .threads = available_cores()};
  ProofOptions proof;
  bool no_prove = false;
  bool ignore_constraints = false;
  RewriterOptions rewriter;
  Limits limits;
  bool quiet = false;
  bool print_grammar = false;
  bool fail_on_regression = false;
  const CLI::App* given = nullptr;
};

Filters parse_filters(const std::vector<std::string>& names) {
  const auto has = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
  if (has("none") && names.size() > 1)
    throw CLI::ValidationError("--filter", "'none' stands alone");
  return {.order = has("order"),
          .congruence = has("congruence"),
          .match = has("match"),
          .derive = has("derive")};
}

void declare_proof_options(CLI::App& app, Arguments& arguments) {
  app.add_flag("--no-prove", arguments.no_prove,
               "Call no solver: only a covered domain proves a rule");
  add_number(app, "--steps", arguments.proof.steps, 0, uint64_t{1} << 60,
             fmt::format("The solver's budget for each pair (default: {})", arguments.proof.steps));
  const auto set_prover = [&](const std::string& text) {
    if (!text.starts_with("cmd:") || text.find_first_not_of(' ', 4) == std::string::npos)
      throw CLI::ValidationError("--prover", "expected cmd:COMMAND, such as 'cmd:z3 -in'");
    arguments.prover = text.substr(4);
  };
  app.add_option_function<std::string>("--prover", set_prover,
                                       "Another solver, for the pairs that stay undecided")
      ->type_name("cmd:COMMAND")
      ->excludes("--no-prove");
  add_seconds(app, "--prover-timeout", arguments.prover_seconds,
              "How long it may take for one pair (default: 10)");
}

void declare_options(CLI::App& app, Arguments& arguments) {
  DiscoveryOptions& options = arguments.discovery;
  arguments.given = &app;
  app.add_option("GRAMMAR", arguments.grammar,
                 "A SyGuS file, or an SMT-LIB problem to make a grammar from; - is standard input")
      ->required()
      ->type_name("");
  add_number(app, "--max-size", options.max_size, 0, kMaxSize,
             "The most operators in a term (default: what fits in a few seconds)");
  arguments.rewriter.declare(app, RewriterOptions::Commands::Allowed,
                             "The rewriter whose missing rules are wanted");
  app.add_flag("--measure", options.measure,
               "Also count its normal forms, and print its redundancy");
  app.add_option_function<std::vector<std::string>>(
         "--filter", [&](const auto& names) { options.filters = parse_filters(names); },
         "Any of order,congruence,match,derive, or none (default: all)")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->check(CLI::IsMember({"order", "congruence", "match", "derive", "none"}).description(""))
      ->type_name("LIST");
  add_choice<Sampler>(app, "--sampler", options.sampling.sampler,
                      {{"edge", Sampler::Edge},
                       {"random", Sampler::Random},
                       {"grammar", Sampler::Grammar},
                       {"model", Sampler::Model}},
                      "How the points are drawn (default: edge)");
  add_number(app, "--samples", options.sampling.count, 1, uint64_t{1} << 30,
             "The number of points; a small domain is always covered");
  add_number(app, "--seed", options.sampling.seed, 0, UINT64_MAX,
             "For drawing the points (default: 0)");
  declare_proof_options(app, arguments);
  app.add_option("--function", arguments.function, "The synth-fun to take (default: the first)")
      ->type_name("NAME");
  app.add_flag("--ignore-constraints", arguments.ignore_constraints,
               "Use the grammar alone, and not only the terms that meet the constraints");
  add_file(app, "--json", arguments.json, "Write the report; with - it replaces the usual output");
  add_file(app, "--db", arguments.database,
           "Store the run; rules accepted there are known, and rejected ones are hidden");
  app.add_flag("--fail-on-regression", arguments.fail_on_regression,
               "Exit with 1 if the rewriter has lost a rule that it had")
      ->needs("--db");
  app.add_flag("--print-grammar", arguments.print_grammar, "Only print the grammar, as SyGuS");
  add_file(app, "--queries", arguments.queries,
           "Write each rule as an SMT-LIB file that asserts that its sides differ");
  app.get_option("--queries")->type_name("DIR");
  app.add_option("--explain", arguments.explain, "Only print the chain of rules from L to R")
      ->expected(2)
      ->allow_extra_args(false)
      ->type_name("L R")
      ->excludes("--json", "--db", "--queries", "--print-grammar");
  add_shard(app, options.shard, "Do only part I, from 0, of N; rewrite-db merge joins the parts");
  app.get_option("--shard")->needs("--max-size")->excludes("--explain");
  add_number(app, "-j,--jobs", options.threads, 1, 1024, "Threads (default: all cores)");
  add_limits(app, arguments.limits);
  app.add_flag("-q,--quiet", arguments.quiet, "Leave out the summary");
}

std::string describe_evidence(const Report& report, const Arguments& arguments) {
  const size_t rules = report.rules.size();
  std::string found = fmt::format("{} rule{}", rules, rules == 1 ? "" : "s");
  if (const size_t in_table = report.sizes.back().rules; report.stopped && rules > in_table)
    found += fmt::format(" ({} beyond the sizes that were finished)", rules - in_table);
  if (report.exhaustive) return fmt::format("{}, proved on all {} inputs.", found, report.points);
  if (arguments.no_prove)
    return fmt::format("{}, tested on {} points and not proved.", found, report.points);
  const auto tested = std::ranges::count(report.rules, Status::Tested, &Rule::status);
  if (tested == 0) return found + (rules == 0 ? "." : ", all proved.");
  return fmt::format(
      "{}, of which {} only tested, on {} points. More --steps, or a --prover, may decide more.",
      found, tested, report.points);
}

void summarise(const Report& report, const Arguments& arguments) {
  if (!arguments.quiet && !report.sizes.empty()) {
    tell(summary_table(report) + describe_evidence(report, arguments));
    if (report.exhausted) {
      tell("Larger sizes have no more classes or rules.");
    } else if (!arguments.discovery.max_size && !report.stopped) {
      tell(fmt::format("To go on, pass --max-size {}.", report.sizes.size()));
    }
  }
  if (report.undecided_terms > 0) {
    tell(fmt::format(
        "warning: {} left out, undecided against the constraints. More --steps may decide more.",
        db::counted(report.undecided_terms, "term")));
  }
  if (report.unchecked > 0) {
    tell(fmt::format(
        "warning: {} unchecked, since the rewriter refused them: {}\n  They count as terms that it "
        "leaves as they are.",
        db::counted(report.unchecked, "term"), shortened(report.unchecked_example)));
  }
  if (!report.stopped) return;
  const std::string place =
      report.stopped_in_widths
          ? fmt::format("after size {}, while its rules were tried at other widths",
                        report.sizes.back().size)
          : fmt::format("at size {}", report.sizes.size());
  tell(fmt::format("{} {}. What was found until then is written.",
                   describe_stop(*report.stopped, arguments.limits), place));
}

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
std::string options_json(const Arguments& arguments) {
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

/// Says what storing the run has changed, and returns the exit code.
ExitCode conclude(const db::Recorder::Outcome& stored, const Report& report,
                  const Arguments& arguments) {
  const db::News& news = stored.news;
  tell_bad_news(news);
  if (!arguments.quiet) {
    std::string changes = db::counted(stored.run.new_rules, "new rule");
    for (const auto& [rules, what] : {std::pair{&news.implemented, "now implemented"},
                                      {&news.regressed, "regressed"},
                                      {&news.proved, "now proved"},
                                      {&news.refuted, "refuted"}}) {
      if (!rules->empty()) changes += fmt::format(", {} {}", rules->size(), what);
    }
    tell(fmt::format("Stored as run {} of {}: {}.", stored.run.number,
                     shortened(arguments.database), changes));
  }
  if (stored.failure) std::rethrow_exception(stored.failure);
  if (stored.stopped && !report.stopped) {
    tell(describe_stop(*stored.stopped, arguments.limits) +
         " before the rules of earlier runs were tried again.");
  }
  const bool fails = arguments.fail_on_regression && !news.regressed.empty();
  return fails && stored.stopped != StopReason::Interrupt ? kFaultFound : exit_code(stored.stopped);
}

/// All but the rules.
DiscoveryOptions discovery_options(const Arguments& arguments, const Budget& budget) {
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
  explicit EnumRun(Arguments& arguments)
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

  Arguments& arguments_;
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

ExitCode run(Arguments& arguments) {
  arguments.limits.interrupt = &catch_interrupts(Waiting::GoesOn);
  return EnumRun(arguments).run();
}

}  // namespace
}  // namespace rulesmith

int main(int argc, char** argv) {
  using namespace rulesmith;
  Arguments arguments;
  return run_command(
      {"rewrite-enum",
       "Finds the rewrite rules that a rewriter is missing on the terms of a grammar.", kExamples},
      {argv, static_cast<size_t>(argc)}, [&](CLI::App& app) { declare_options(app, arguments); },
      [&] { return run(arguments); });
}
