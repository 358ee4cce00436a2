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
      const Source source = Source::read(name);
      const Format format = arguments.format ? *arguments.format : format_of(source);
      if (format == Format::Sygus) {
        GrammarJob& job = grammars.emplace_back(
            source.name(),
            GrammarFile(source, arguments.function, GrammarFile::Constraints::IgnoredWithWarning),
            nullptr);
        job.rules = arguments.rewriter.read(job.file.variable_sort()).directed;
        continue;
      }
      std::vector<RewriteRule> read = read_rules(source, format, arguments.rewriter.sort());
      // A check that passes because its file came out empty would mislead.
      if (read.empty()) source.fail(source.text().substr(0, 0), "this file has no rules");
      std::ranges::move(read, std::back_inserter(rules));
    }
    if (!arguments.shard) return;
    if (!grammars.empty() && !arguments.grammar.max_size)
      throw CLI::ValidationError("--shard", "on a grammar it needs --max-size");
    std::vector<RewriteRule> all = std::exchange(rules, {});
    for (size_t i = 0; i < all.size(); ++i) {
      if (arguments.shard->owns(i)) rules.push_back(std::move(all[i]));
    }
  }

  std::vector<RewriteRule> rules;
  std::deque<GrammarJob> grammars;
};

void check_all(const CheckArguments& arguments, Inputs& inputs, const Budget& budget,
               CheckReport& report) {
  Progress progress;
  const ProgressBar bar(progress);
  Workers workers(arguments.threads, budget, progress);
  try {
    check_rules(inputs.rules, arguments.rules, workers, report);
    for (auto& [name, file, rules] : inputs.grammars) {
      GrammarCheckOptions options = arguments.grammar;
      options.rewriter = with_rules(arguments.rewriter.base(budget), rules);
      options.sampling.seed = arguments.rules.seed;
      options.shard = arguments.shard.value_or(Shard());
      options.file = name;
      options.line = file.line;
      check_grammar(file.grammar, file.terms, options, workers, report);
    }
  } catch (const Stopped& stopped) {
    report.stopped = stopped.reason;
  } catch (const std::bad_alloc&) {
    report.stopped = StopReason::MemoryLimit;
  }
  for (size_t i = report.grammars.size(); i < inputs.grammars.size(); ++i)
    report.grammars.push_back({.file = inputs.grammars[i].name, .unfinished = {{.size = 0}}});
}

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

ExitCode run(CheckArguments& arguments) {
  if (arguments.files.empty() && !arguments.builtin)
    throw CLI::ValidationError("FILE or --builtin is required");
  std::vector<std::string> read = arguments.files;
  read.insert(read.end(), arguments.rewriter.rule_files().begin(),
              arguments.rewriter.rule_files().end());
  const auto json = optional_output(arguments.json, read);
  const auto junit = optional_output(arguments.junit, read);
  const auto cache_file = optional_output(arguments.cache, read);
  Inputs inputs(arguments);
  if (inputs.grammars.empty() && !arguments.rewriter.rule_files().empty()) {
    throw CLI::ValidationError(
        "--rules",
        "it adds to the rewriter that a grammar checks; to check rules, give their file alone");
  }
  std::optional<Baseline> baseline;
  if (!arguments.baseline.empty()) baseline.emplace(Source::read(arguments.baseline));
  ProofCache cache;
  if (cache_file) arguments.rules.cache = &cache;
  if (cache_file && std::filesystem::exists(arguments.cache))
    cache.read(Source::read(arguments.cache));

  arguments.limits.interrupt = &catch_interrupts(Waiting::GoesOn);
  CheckReport report;
  report.shard = arguments.shard;
  try {
    check_all(arguments, inputs, Budget(arguments.limits), report);
  } catch (const RewriterFailure&) {
    // The faults that it showed before it broke are real, but a summary would read as a pass.
    report.grammars.clear();
    print(report, arguments);
    throw;
  }
  for (Finding& finding : report.findings) finding.in_baseline = baseline && baseline->has(finding);
  print(report, arguments);
  if (json) json->write(to_json(report));
  if (junit) junit->write(to_junit(report, arguments.policy));
  if (cache_file) cache_file->write(cache.to_json());
  const bool fails = report.stopped != StopReason::Interrupt && arguments.policy.fails(report);
  return fails ? kFaultFound : exit_code(report.stopped);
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
