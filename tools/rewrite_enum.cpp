#include <algorithm>

#include <fmt/core.h>

#include "enumerator/runtime/machine.h"
#include "tools/enum/run.h"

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

Filters parse_filters(const std::vector<std::string>& names) {
  const auto has = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
  if (has("none") && names.size() > 1)
    throw CLI::ValidationError("--filter", "'none' stands alone");
  return {.order = has("order"),
          .congruence = has("congruence"),
          .match = has("match"),
          .derive = has("derive")};
}

void declare_proof_options(CLI::App& app, EnumArguments& arguments) {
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

void declare_options(CLI::App& app, EnumArguments& arguments) {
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

}  // namespace
}  // namespace rulesmith

int main(int argc, char** argv) {
  using namespace rulesmith;
  EnumArguments arguments;
  return run_command(
      {"rewrite-enum",
       "Finds the rewrite rules that a rewriter is missing on the terms of a grammar.", kExamples},
      {argv, static_cast<size_t>(argc)}, [&](CLI::App& app) { declare_options(app, arguments); },
      [&] { return run_enumeration(arguments); });
}
