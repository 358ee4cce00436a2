// The flags of rewrite-enum. The work itself is in tools/enum/run.h.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "enumerator/prove/strategies.h"
#include "tools/common/options.h"
#include "tools/common/run_flags.h"
#include "tools/enum/run.h"

namespace rulesmith {
namespace {

constexpr const char* kExamples = R"(Examples:
  rewrite-enum grammars/llvm-bytes.sy --max-size 3 --improving --rewriter llvm:opt-22
      What would save InstCombine an instruction, best first.
  rewrite-enum problems/ --improving --rewriter 'cmd:z3 -in'
      Rules for what Z3's simplifier leaves in your own problems.
  rewrite-enum grammars/bvterm4.sy --max-size 2
      The rules up to size 2 that the ext rewriter lacks.
  rewrite-enum grammars/strterm.sy --rewriter none --max-size 1
      Every rule, as for a rewriter that is still to be written.
  rewrite-enum grammars/bvterm32.sy --max-size 9 --time-limit 60 --json rules.json
      Whatever a minute finds, saved as JSON too.
  rewrite-enum grammars/bvterm4.sy --max-size 2 --measure --rewriter 'cmd:z3 -in'
      What Z3's simplifier misses, and how redundant its normal forms are.
  rewrite-enum grammars/intterm.sy --max-size 1 --conditions
      Also the rules that hold under a condition.
  rewrite-enum grammars/byte-ops.sy --max-size 1 --rewriter none --constants 2
      Rules with the symbolic constants c0 and c1, and conditions on them.
  rewrite-enum problem.smt2 --db rules.db
      Rules over the operators and constants of a problem, kept for review with rewrite-db.
  rewrite-enum grammars/bool-3vars.sy --rewriter none --explain '(and a (or b a))' a
      How the rules lead from one term to the other.
  rewrite-enum grammars/strpred.sy --max-size 2 --prover 'cmd:z3 -in' --queries queries
      Give Z3 what our solver cannot decide, and write each rule as an SMT-LIB query.

Each line of output is (rewrite L R) if the rule is proved, or
(candidate-rewrite L R) if it only holds on the sample points.
A rule that holds under the condition C ends in :if C.
Exit codes: 0 done, 1 a regression under --fail-on-regression or no chain for --explain,
2 bad input or usage, 3 stopped by a limit, 130 interrupted.)";

void declare_filters(CLI::App& app, RunConfig& config) {
  const auto set = [&config](const std::vector<std::string>& names) {
    if (std::ranges::count(names, "none") > 0 && names.size() > 1)
      throw CLI::ValidationError("--filter", "'none' stands alone");
    config.filter = names;
  };
  const std::vector<std::string> names(kFilterNames.begin(), kFilterNames.end());
  app.add_option_function<std::vector<std::string>>(
         "--filter", set, "Any of order,congruence,match,derive, or none (default: all)")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->check(CLI::IsMember(names).description(""))
      ->type_name("LIST");
}

void declare_improving(CLI::App& app, RunConfig& config) {
  app.add_flag("--improving", config.improving,
               "List only rules that make the rewriter's own result cheaper, best first");
  app.add_option(
         "--cost", config.cost,
         "What operators cost (default: their :weight, their :cost, or 1); implies --improving")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("OP=N,...");
  app.add_flag("--this-width", config.this_width,
               "Also list rules that are false at another width; implies --improving");
}

void declare_conditions(CLI::App& app, RunConfig& config) {
  app.add_flag("--conditions", config.conditions, "Also find rules that hold under a condition");
  add_number(app, "--constants", config.constants, 0, kMostConstants,
             "Add the symbolic constants c0 to c(N-1) as leaves; implies --conditions");
  const auto set_sorts = [&config](const std::vector<std::string>& names) {
    for (const std::string& name : names)
      config.constant_sort.push_back(parse_sort(name, "--constant-sort"));
  };
  app.add_option_function<std::vector<std::string>>(
         "--constant-sort", set_sorts,
         "The sorts of c0, c1 and so on (default: that of the first variable)")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("SORT,...")
      ->needs("--constants");
  add_file(app, "--predicates", config.predicates,
           "A SyGuS grammar of the atoms of conditions; implies --conditions");
}

void declare_sampling(CLI::App& app, RunConfig& config) {
  std::vector<std::pair<std::string, std::optional<Sampler>>> samplers;
  samplers.reserve(kSamplers.size());
  for (const auto& [name, sampler] : kSamplers) samplers.emplace_back(name, sampler);
  add_choice(app, "--sampler", config.sampler, samplers,
             "How the points are drawn (default: edge)");
  add_number(app, "--samples", config.samples, 1, uint64_t{1} << 30,
             "The number of points; a small domain is always covered");
  add_number(app, "--seed", config.seed, 0, UINT64_MAX, "For drawing the points (default: 0)");
}

void declare_proofs(CLI::App& app, RunConfig& config) {
  app.add_flag("--no-prove", config.no_prove,
               "Call no solver: only a covered domain proves a rule");
  add_number(
      app, "--steps", config.steps, 0, uint64_t{1} << 60,
      fmt::format("The solver's budget for each pair (default: {})", ProofOptions::kDefaultSteps));

  add_prover_flags(app, config, "pair");
  app.get_option("--prover")->excludes("--no-prove");
}

void declare_options(CLI::App& app, EnumArguments& arguments) {
  RunConfig& config = arguments.config;
  app.add_option(
         "FILE", arguments.files,
         "A SyGuS grammar, or an SMT-LIB problem to make one from; - is standard input. Or a "
         "workload for --improving: SMT-LIB problems, LLVM .ll files, and folders of them")
      ->required()
      ->take_all()
      ->type_name("");
  add_max_size(app, config);
  add_rewriter_flags(app, config.rewriter, ExternalRewriters::Allowed,
                     "The rewriter whose missing rules are wanted");
  app.add_flag("--measure", config.measure,
               "Also count its normal forms, and print its redundancy");
  declare_improving(app, config);
  declare_filters(app, config);
  declare_conditions(app, config);
  declare_sampling(app, config);
  declare_proofs(app, config);
  add_function(app, config);
  app.add_flag("--ignore-constraints", config.ignore_constraints,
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
  const auto set_assumption = [&arguments](const std::string& text) {
    arguments.assuming = text;
    arguments.config.conditions = true;
  };
  app.add_option_function<std::string>("--assuming", set_assumption,
                                       "With --explain: where C holds; implies --conditions")
      ->type_name("C")
      ->needs("--explain");
  add_shard(app, config, "Do only part I, from 0, of N; rewrite-db merge joins the parts");
  app.get_option("--shard")->needs("--max-size")->excludes("--explain");
  add_jobs(app, config);
  add_limits(app, config);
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
