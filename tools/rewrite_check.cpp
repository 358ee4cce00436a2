// The flags of rewrite-check. The work itself is in tools/check/run.h.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include "enumerator/check/rule_check.h"
#include "enumerator/run/check_job.h"
#include "enumerator/run/job_options.h"
#include "solver/formats/registry.h"
#include "tools/check/run.h"
#include "tools/common/options.h"
#include "tools/common/run_flags.h"

namespace rulesmith {
namespace {

constexpr const char* kCheckExamples = R"(Examples:
  rewrite-check bv.rare strings.rare --junit rules.xml
      Proves each rule for every width, sort and list, or else tests it.
  rewrite-check bv.rare --repair
      Also prints each wrong rule with a condition that makes it true.
  rewrite-check generic.rules --lint
      The same for Go's rules, as they are, and finds those that loop or are hidden.
  rewrite-check ruler.rules --sort '(_ BitVec 32)'
      The same for egg rules.
  rewrite-check grammars/regex.sy --max-size 3 --rewriter 'cmd:cvc5 --lang smt2 -i --strings-exp'
      Compares every term with what another solver simplifies it to.
  rewrite-check --survey --rewriter 'cmd:z3 -in' --time-limit 600
      The same with no grammar, on every operator that the solver accepts.

A verdict is proved, tested, unsound, vacuous or unsupported.
Exit codes: 0 no fault, 1 a fault, 2 bad input or usage or a broken rewriter, 3 stopped by a limit,
130 interrupted.)";

void add_fail_on(CLI::App& app, FailurePolicy& policy) {
  const auto set = [&policy](const std::vector<std::string>& words) {
    policy = {};
    for (const std::string& word : words) {
      const std::optional<Shortfall> shortfall = find_shortfall(word);
      if (!shortfall) {
        throw CLI::ValidationError("--fail-on",
                                   fmt::format("'{}' is not one of {}", word, shortfall_words()));
      }
      policy.add(*shortfall);
    }
  };
  app.add_option_function<std::vector<std::string>>(
         "--fail-on", set,
         fmt::format("What makes the exit code 1: any of {} (default: unsound)", shortfall_words()))
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("LIST");
}

void declare_options(CLI::App& app, CheckArguments& arguments) {
  RunConfig& config = arguments.config;
  app.add_option("FILE", arguments.files, "Rules, or a SyGuS grammar; - is standard input")
      ->take_all()
      ->type_name("");
  std::vector<std::string_view> formats;
  for (const RuleFormat& format : rule_formats()) formats.push_back(format.name);
  formats.push_back(CheckJob::kGrammarFormat);
  add_word(app, "--format", arguments.format, formats,
           "That of every FILE (default: by name and content)");
  app.add_flag("--builtin", arguments.builtin, "Check the built-in rules");
  app.add_flag("--repair", arguments.repair,
               "Find a condition for each unsound rule, and a weaker one for a sound rule");
  app.add_flag("--lint", arguments.lint,
               "Also find rules that loop, are never needed, or lack a commuted variant");
  add_number(
      app, "--steps", config.steps, 0, UINT64_MAX,
      fmt::format("The solver's steps for one rule (default: {})", RuleCheckOptions().steps));
  add_prover_flags(app, config, "instance");
  add_max_size(app, config);
  add_rewriter_flags(app, config.rewriter, ExternalRewriters::Allowed,
                     "The rewriter to check on a grammar or in a survey");
  add_function(app, config);
  add_number(app, "--samples", config.samples, 1, uint64_t{1} << 30,
             "The number of points for a grammar, or for a term of a survey");
  add_number(app, "--seed", config.seed, 0, UINT64_MAX,
             "For drawing instances and points (default: 0)");
  add_fail_on(app, arguments.fail_on);
  app.add_flag("--strict", arguments.strict, "Fail on anything short of proved");
  add_file(app, "--baseline", arguments.baseline,
           "Fail only on what is not in this earlier JSON report");
  add_file(app, "--cache", arguments.cache, "Skip what this file says is proved, and add to it");
  add_file(app, "--json", arguments.json, "Write the report; with - it replaces the usual output");
  add_file(app, "--junit", arguments.junit, "Write JUnit XML, likewise");
  add_shard(app, config, "Check only part I, from 0, of N");
  add_jobs(app, config);
  add_limits(app, config);
  app.add_flag("-q,--quiet", arguments.quiet, "Print only what fails, and the counts");

  CLI::Option* survey = app.add_flag(
      "--survey", arguments.survey,
      fmt::format("With no FILE: check --rewriter on every operator that it accepts, until "
                  "--time-limit (default: {})",
                  kDefaultSurveySeconds));
  for (const char* other :
       {"FILE", "--builtin", "--repair", "--lint", "--format", "--function", "--cache", "--prover"})
    survey->excludes(other);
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
      [&] {
        arguments.lint |= arguments.fail_on.has(Shortfall::Lint);
        return run_check(arguments);
      });
}
