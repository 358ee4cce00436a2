#include <cstdio>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "enumerator/discovery.h"
#include "enumerator/report/writers.h"
#include "enumerator/runtime/machine.h"
#include "tools/common/exit.h"
#include "tools/common/options.h"
#include "tools/common/output_file.h"
#include "tools/common/progress_bar.h"

namespace rulesmith {
namespace {

constexpr const char* kExamples = R"(Examples:
  rewrite-enum grammars/bvterm4.sy --max-size 2
      The rules up to size 2 that the std rewriter lacks.
  rewrite-enum grammars/strterm.sy --rewriter none --max-size 1
      Every rule, as for a rewriter that is still to be written.
  rewrite-enum grammars/bvterm32.sy --max-size 9 --time-limit 60 --json rules.json
      Whatever a minute finds, saved as JSON too.

Each line of output is (rewrite L R) if the rule is proved, or
(candidate-rewrite L R) if it only holds on the sample points.
Exit codes: 0 done, 2 bad input or usage, 3 stopped by a limit, 130 interrupted.)";

struct Arguments {
  std::string grammar;
  std::string function;
  std::string json;
  DiscoveryOptions discovery{.threads = available_cores()};
  Limits limits;
  bool quiet = false;
};

Filters parse_filters(const std::vector<std::string>& names) {
  const auto has = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
  if (has("none") && names.size() > 1)
    throw CLI::ValidationError("--filter", "'none' stands alone");
  return {.order = has("order"), .congruence = has("congruence"), .match = has("match")};
}

void declare_options(CLI::App& app, Arguments& arguments) {
  DiscoveryOptions& options = arguments.discovery;
  app.add_option("GRAMMAR", arguments.grammar,
                 "A SyGuS file, of version 1 or 2.1; - is standard input")
      ->required()
      ->type_name("");
  add_number(app, "--max-size", options.max_size, 0, kMaxSize,
             "The most operators in a term (default: what fits in a few seconds)");
  add_rewriter(app, options.rewriter, "The rewriter whose missing rules are wanted (default: std)");
  app.add_option_function<std::vector<std::string>>(
         "--filter", [&](const auto& names) { options.filters = parse_filters(names); },
         "Any of order,congruence,match, or none (default: all)")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->check(CLI::IsMember({"order", "congruence", "match", "none"}).description(""))
      ->type_name("LIST");
  add_choice<Sampler>(
      app, "--sampler", options.sampling.sampler,
      {{"edge", Sampler::Edge}, {"random", Sampler::Random}, {"grammar", Sampler::Grammar}},
      "How the points are drawn (default: edge)");
  add_number(app, "--samples", options.sampling.count, 1, uint64_t{1} << 30,
             "The number of points; a small domain is always covered");
  add_number(app, "--seed", options.sampling.seed, 0, UINT64_MAX,
             "For drawing the points (default: 0)");
  app.add_flag("--no-prove")->description("Call no solver: only a covered domain proves a rule");
  app.add_option("--function", arguments.function, "The synth-fun to take (default: the first)")
      ->type_name("NAME");
  app.add_option("--json", arguments.json, "Write the report; with - it replaces the usual output")
      ->type_name("FILE")
      ->check([](const std::string& name) { return name.empty() ? "needs a file name" : ""; });
  add_number(app, "-j,--jobs", options.threads, 1, 1024, "Threads (default: all cores)");
  add_limits(app, arguments.limits);
  app.add_flag("-q,--quiet", arguments.quiet, "Leave out the summary");
}

void tell(const std::string& message) { std::fputs((message + '\n').c_str(), stderr); }

const SynthFunction& choose_function(const SygusProblem& problem, const Source& source,
                                     const std::string& name) {
  const std::vector<SynthFunction>& functions = problem.functions;
  if (name.empty()) {
    if (functions.size() > 1) {
      tell(source.describe(
          functions[1].place,
          fmt::format("warning: only the grammar of '{}' is used", functions[0].name),
          "choose another with --function NAME"));
    }
    return functions.front();
  }
  const auto found = std::ranges::find(functions, name, &SynthFunction::name);
  if (found == functions.end()) {
    source.fail(functions[0].place, fmt::format("no synth-fun is named '{}'", name),
                fmt::format("try --function {}", functions[0].name));
  }
  return *found;
}

std::string describe_evidence(const Report& report) {
  const size_t rules = report.rules.size();
  const std::string found = fmt::format("{} rule{}", rules, rules == 1 ? "" : "s");
  if (report.exhaustive) return fmt::format("{}, proved on all {} inputs.", found, report.points);
  return fmt::format("{}, tested on {} points and not proved.", found, report.points);
}

std::string describe_stop(StopReason reason, const Report& report, const Limits& limits) {
  std::string cause = "Interrupted";
  if (reason == StopReason::TimeLimit)
    cause = fmt::format("Stopped by the time limit of {} s", limits.seconds);
  if (reason == StopReason::MemoryLimit) {
    cause = fmt::format("Stopped by the memory limit of {} MB", limits.memory_bytes >> 20);
  }
  return fmt::format("{} at size {}. What was found until then is written.", cause,
                     report.sizes.size());
}

void summarise(const Report& report, const Arguments& arguments) {
  if (!arguments.quiet && !report.sizes.empty()) {
    tell(summary_table(report) + describe_evidence(report));
    if (report.exhausted) {
      tell("Larger sizes have no more classes or rules.");
    } else if (!arguments.discovery.max_size && !report.stopped) {
      tell(fmt::format("To go on, pass --max-size {}.", report.sizes.size()));
    }
  }
  if (report.stopped) tell(describe_stop(*report.stopped, report, arguments.limits));
}

ExitCode run(Arguments& arguments) {
  std::optional<OutputFile> json;
  if (!arguments.json.empty()) json.emplace(arguments.json);
  if (std::error_code ignored;
      std::filesystem::equivalent(arguments.json, arguments.grammar, ignored)) {
    throw OutputError(arguments.json + ": --json would overwrite the grammar");
  }
  const Source source = Source::read(arguments.grammar);
  arguments.limits.interrupt = &catch_interrupts(Waiting::GoesOn);
  const Budget budget(arguments.limits);

  TermStore terms;
  const SygusProblem problem = read_sygus(source, terms);
  const Grammar grammar =
      build_grammar(choose_function(problem, source, arguments.function), source, terms);
  if (!problem.constraints.empty()) {
    tell(source.describe(problem.first_constraint,
                         "warning: constraints are ignored; only the grammar is used"));
  }

  const unsigned threads = arguments.discovery.threads;
  Progress progress;
  std::optional<ProgressBar> bar(progress);
  const auto print = [&](std::span<const Rule> rules) {
    if (arguments.json == "-") return;
    bar->hidden_during([&] {
      write_rules({stdout, threads}, terms, rules);
      flush_or_fail(stdout, "standard output");
    });
  };
  const Report report = discover(grammar, terms, arguments.discovery, budget, {print, &progress});
  bar.reset();

  const std::string name = std::filesystem::path(source.name()).filename();
  if (json) json->write([&](std::FILE* file) { write_json({file, threads}, terms, report, name); });
  summarise(report, arguments);
  return exit_code(report.stopped);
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
