#include <filesystem>

#include <fmt/core.h>

#include "enumerator/check/check_json.h"
#include "enumerator/check/check_writers.h"
#include "enumerator/check/grammar_check.h"
#include "enumerator/check/rule_check.h"
#include "enumerator/runtime/machine.h"
#include "solver/rewriter/builtin_rules.h"
#include "solver/rewriter/user_rules.h"
#include "tools/common/inputs.h"
#include "tools/common/output_file.h"
#include "tools/common/progress_bar.h"
#include "tools/common/rewriter_options.h"
#include "tools/common/watchdog.h"

namespace rulesmith {
namespace {

constexpr const char* kCheckExamples = R"(Examples:
  rewrite-check bv.rare strings.rare --junit rules.xml
      Tests each rule, and proves it where it can.
  rewrite-check ruler.rules --sort '(_ BitVec 32)'
      The same for egg rules.
  rewrite-check grammars/regex.sy --max-size 3 --rewriter 'cmd:cvc5 --lang smt2 -i --strings-exp'
      Compares every term with what another solver simplifies it to.

A verdict is proved, tested, unsound, vacuous or unsupported.
Exit codes: 0 no fault, 1 a fault, 2 bad input or usage or a broken rewriter, 3 stopped by a limit,
130 interrupted.)";

struct CheckArguments {
  std::vector<std::string> files;
  std::optional<Format> format;
  bool builtin = false;
  std::string function;
  RewriterOptions rewriter;
  GrammarCheckOptions grammar;
  RuleCheckOptions rules;
  FailurePolicy policy;
  std::string json;
  std::string junit;
  std::string cache;
  std::string baseline;
  unsigned threads = available_cores();
  std::optional<Shard> shard;
  Limits limits;
  bool quiet = false;
};

void declare_options(CLI::App& app, CheckArguments& arguments) {
  app.add_option("FILE", arguments.files,
                 "RARE or egg rules, or a SyGuS grammar; - is standard input")
      ->take_all()
      ->type_name("");
  add_choice<std::optional<Format>>(
      app, "--format", arguments.format,
      {{"rare", Format::Rare}, {"egg", Format::Egg}, {"sygus", Format::Sygus}},
      "That of every FILE (default: by name and content)");
  app.add_flag("--builtin", arguments.builtin, "Check the built-in rules");
  add_number(app, "--steps", arguments.rules.steps, 0, UINT64_MAX,
             fmt::format("The solver's steps for one rule (default: {})", arguments.rules.steps));
  add_number(app, "--max-size", arguments.grammar.max_size, 0, kMaxSize,
             "The most operators in a term (default: what fits in a few seconds)");
  arguments.rewriter.declare(app, RewriterOptions::Commands::Allowed,
                             "The rewriter to check on a grammar");
  app.add_option("--function", arguments.function, "The synth-fun to take (default: the first)")
      ->type_name("NAME");
  add_number(app, "--samples", arguments.grammar.sampling.count, 1, uint64_t{1} << 30,
             "The number of points for a grammar");
  add_number(app, "--seed", arguments.rules.seed, 0, UINT64_MAX,
             "For drawing instances and points (default: 0)");
  app.add_flag("--strict", arguments.policy.strict, "Fail on anything short of proved");
  add_file(app, "--baseline", arguments.baseline,
           "Fail only on what is not in this earlier JSON report");
  add_file(app, "--cache", arguments.cache, "Skip what this file says is proved, and add to it");
  add_file(app, "--json", arguments.json, "Write the report; with - it replaces the usual output");
  add_file(app, "--junit", arguments.junit, "Write JUnit XML, likewise");
  add_shard(app, arguments.shard, "Check only part I, from 0, of N");
  add_number(app, "-j,--jobs", arguments.threads, 1, 1024, "Threads (default: all cores)");
  add_limits(app, arguments.limits);
  app.add_flag("-q,--quiet", arguments.quiet, "Print only what fails");
}

/// Everything is read before anything is checked, so that a slip in the last file costs no time.
struct Inputs {
  struct GrammarJob {
    std::string name;
    GrammarFile file;
    std::shared_ptr<const RuleSet> rules;
  };

  explicit Inputs(const CheckArguments& arguments) {
    if (arguments.builtin) rules = builtin_rules();
    for (const std::string& name : arguments.files) {
      Source source = Source::read(name);
      const Format format = arguments.format ? *arguments.format : format_of(source);
      if (format == Format::Sygus) {
        grammar_sources.push_back(std::move(source));
        continue;
      }
      std::vector<RewriteRule> read = read_rules(source, format, arguments.rewriter.sort());
      // A check that passes because its file came out empty would mislead.
      if (read.empty()) source.fail(source.text().substr(0, 0), "this file has no rules");
      std::ranges::move(read, std::back_inserter(rules));
    }
    if (!arguments.shard) return;
    if (!grammar_sources.empty() && !arguments.grammar.max_size)
      throw CLI::ValidationError("--shard", "on a grammar it needs --max-size");
    std::vector<RewriteRule> all = std::exchange(rules, {});
    for (size_t i = 0; i < all.size(); ++i) {
      if (arguments.shard->owns(i)) rules.push_back(std::move(all[i]));
    }
  }

  /// This comes last, since it unfolds definitions, which may take any time.
  void build_grammars(const CheckArguments& arguments) {
    for (const Source& source : grammar_sources) {
      GrammarJob& job = grammars.emplace_back(
          source.name(),
          GrammarFile(source, arguments.function, GrammarFile::Constraints::IgnoredWithWarning),
          nullptr);
      job.rules = arguments.rewriter.read(job.file.variable_sort()).directed;
    }
  }

  std::vector<RewriteRule> rules;
  std::vector<Source> grammar_sources;
  std::deque<GrammarJob> grammars;
};

void print(const CheckReport& report, const CheckArguments& arguments) {
  for (const Finding& finding : report.findings) {
    const bool is_replaced = arguments.json == "-" || arguments.junit == "-";
    if (!is_replaced && (!arguments.quiet || arguments.policy.fails(finding)))
      std::fputs(to_text(finding).c_str(), stdout);
  }
  flush_or_fail(stdout, "standard output");
  for (const GrammarSummary& grammar : report.grammars) {
    const bool fails = arguments.policy.fails(grammar);
    if (!arguments.quiet || fails || grammar.unchecked() > 0 || grammar.unfinished)
      std::fputs(to_text(grammar).c_str(), stderr);
    if (fails) tell("  --strict: that is a test, and not a proof");
  }
  if (!arguments.quiet && !report.findings.empty()) tell(tally(report));
  if (report.stopped)
    tell(describe_stop(*report.stopped, arguments.limits) + '.' +
         describe_unfinished_rules(report) + " What was checked until then is written.");
}

/// The report is fit to be written at any time, since the run may be cut off.
class CheckRun {
 public:
  explicit CheckRun(CheckArguments& arguments) : arguments_(arguments), budget_(arguments.limits) {
    std::vector<std::string> read = arguments.files;
    read.insert(read.end(), arguments.rewriter.rule_files().begin(),
                arguments.rewriter.rule_files().end());
    json_ = optional_output(arguments.json, read);
    junit_ = optional_output(arguments.junit, read);
    cache_file_ = optional_output(arguments.cache, read);
    report_.shard = arguments.shard;
  }

  ExitCode run() {
    Watchdog watchdog(budget_, [this](StopReason reason) { return conclude(reason); });
    Inputs inputs(arguments_);
    prepare(inputs);
    inputs.build_grammars(arguments_);
    std::optional<StopReason> stopped;
    try {
      check_all(inputs);
    } catch (const Stopped& stop) {
      stopped = stop.reason;
    } catch (const std::bad_alloc&) {
      stopped = StopReason::MemoryLimit;
    } catch (const RewriterFailure&) {
      // The faults that it showed before it broke are real, but a summary would read as a pass.
      const auto deferred = budget_.defer_cut_off();
      report_.grammars.clear();
      print(report_, arguments_);
      watchdog.settle(kBadInput);
      throw;
    }
    const auto deferred = budget_.defer_cut_off();
    return watchdog.settle(conclude(stopped));
  }

 private:
  void prepare(const Inputs& inputs) {
    if (inputs.grammar_sources.empty() && !arguments_.rewriter.rule_files().empty()) {
      throw CLI::ValidationError(
          "--rules",
          "it adds to the rewriter that a grammar checks; to check rules, give their file alone");
    }
    const auto deferred = budget_.defer_cut_off();
    report_.unfinished_rules = inputs.rules.size();
    for (const Source& source : inputs.grammar_sources) grammar_names_.push_back(source.name());
    if (!arguments_.baseline.empty()) baseline_.emplace(Source::read(arguments_.baseline));
    if (!cache_file_) return;
    arguments_.rules.cache = &cache_.emplace(budget_);
    if (std::filesystem::exists(arguments_.cache)) cache_->read(Source::read(arguments_.cache));
  }

  void check_all(Inputs& inputs) {
    Progress progress;
    const ProgressBar bar(progress);
    Workers workers(arguments_.threads, budget_, progress);
    check_rules(inputs.rules, arguments_.rules, workers, report_);
    for (auto& [name, file, rules] : inputs.grammars) {
      GrammarCheckOptions options = arguments_.grammar;
      options.rewriter = with_rules(arguments_.rewriter.base(budget_), rules);
      options.sampling.seed = arguments_.rules.seed;
      options.shard = arguments_.shard.value_or(Shard());
      options.file = name;
      options.line = file.line;
      check_grammar(file.grammar, file.terms, options, workers, report_);
    }
  }

  ExitCode conclude(std::optional<StopReason> stopped) {
    report_.stopped = stopped;
    for (size_t i = report_.grammars.size(); i < grammar_names_.size(); ++i)
      report_.grammars.push_back({.file = grammar_names_[i], .unfinished = {{.size = 0}}});
    for (Finding& finding : report_.findings)
      finding.in_baseline = baseline_ && baseline_->has(finding);
    print(report_, arguments_);
    if (json_) json_->write(to_json(report_));
    if (junit_) junit_->write(to_junit(report_, arguments_.policy));
    if (cache_) cache_file_->write(cache_->to_json());
    const bool fails = stopped != StopReason::Interrupt && arguments_.policy.fails(report_);
    return fails ? kFaultFound : exit_code(stopped);
  }

  CheckArguments& arguments_;
  Budget budget_;
  std::optional<OutputFile> json_;
  std::optional<OutputFile> junit_;
  std::optional<OutputFile> cache_file_;
  std::optional<Baseline> baseline_;
  std::optional<ProofCache> cache_;  // Once its file has been read.
  std::vector<std::string> grammar_names_;
  CheckReport report_;
};

ExitCode run(CheckArguments& arguments) {
  if (arguments.files.empty() && !arguments.builtin)
    throw CLI::ValidationError("FILE or --builtin is required");
  arguments.limits.interrupt = &catch_interrupts(Waiting::GoesOn);
  return CheckRun(arguments).run();
}

}  // namespace
}  // namespace rulesmith

int main(int argc, char** argv) {
  using namespace rulesmith;
  CheckArguments arguments;
  return run_command(
      {"rewrite-check", "Finds unsound rewrites, in a file of rules or in a rewriter.",
       kCheckExamples},
      {argv, static_cast<size_t>(argc)}, [&](CLI::App& app) { declare_options(app, arguments); },
      [&] { return run(arguments); });
}
