#include <cstdio>

#include <fmt/core.h>

#include "solver/rewriter/user_rules.h"
#include "solver/smt/script.h"
#include "solver/syntax/printer.h"
#include "tools/common/inputs.h"
#include "tools/common/output_file.h"
#include "tools/common/rewriter_options.h"

namespace rulesmith {
namespace {

constexpr const char* kSolveExamples = R"(Examples:
  rewrite-solve problem.smt2 --time-limit 10 --check-models
      Answers each command of the script.
  echo '(declare-const x Int) (simplify (- (+ x 1) x))' | rewrite-solve -
      Over a pipe, each command is answered as it arrives.

Exit codes: 0 done, 1 a model failed its check, 2 bad usage or an (error ...) response,
3 a limit was reached, 130 interrupted.)";

struct SolveArguments {
  std::string file = "-";
  ScriptOptions script;
  RewriterOptions rewriter{Groups::for_solving()};
  Limits limits;
  bool statistics = false;
  bool trace = false;
};

void declare_options(CLI::App& app, SolveArguments& arguments) {
  app.add_option("FILE", arguments.file, "An SMT-LIB 2.6 script (default: -, standard input)")
      ->type_name("");
  app.add_flag("--check-models", arguments.script.check_models,
               "Make it an error if a model fails an assertion");
  app.add_flag("--stats", arguments.statistics, "Print counters to standard error at the end");
  arguments.rewriter.declare(app, RewriterOptions::Commands::Refused,
                             "For (simplify t) and the assertions");
  app.add_flag("--trace-rewrites", arguments.trace, "Name each rule that fires, on standard error");
  add_limits(app, arguments.limits);
  SolverOptions& solver = arguments.script.solver;
  app.add_flag("!--no-difference-logic", solver.difference_logic, "Always use the simplex");
  app.add_flag("!--no-ackermann", solver.ackermann, "Leave all congruences to the search");
  app.add_flag("!--no-simplification", solver.simplification,
               "Never simplify extension terms by the assignment");
  app.add_flag("!--no-refinement", solver.refinement, "Reduce extension terms at once");
  add_choice<bool>(app, "--bit-blasting", solver.lazy_bit_blasting,
                   {{"eager", false}, {"lazy", true}},
                   "When products and divisions get their circuits (default: eager)");
  app.add_flag("!--no-cadical", solver.cadical, "Search with MiniSat only");
}

void print_step(const RewriteStep& step) {
  if (step.rule == nullptr) return;
  const auto text = [&](TermId term) { return shortened(to_shared_smtlib(step.terms, term)); };
  tell(fmt::format("{}: {} --> {}", step.rule->label(), text(step.before), text(step.after)));
}

void choose_rewriters(SolveArguments& arguments, const Budget& budget) {
  const std::shared_ptr<const RuleSet> rules = arguments.rewriter.read(std::nullopt).directed;
  const Tracer tracer = arguments.trace ? Tracer(print_step) : Tracer();
  ScriptOptions& script = arguments.script;
  script.rewriter = [tracer,
                     make = with_rules(arguments.rewriter.base(budget), rules)](TermStore& terms) {
    std::unique_ptr<Rewriter> rewriter = make(terms);
    rewriter->trace_with(tracer);
    return rewriter;
  };
  script.solver.normaliser.tracer = tracer;
  if (!rules->empty() || !arguments.rewriter.groups().empty())
    script.solver.first_rewriter = script.rewriter;
}

ExitCode run(SolveArguments& arguments) {
  CommandStream commands(arguments.file);
  const std::atomic<bool>& interrupted = catch_interrupts(Waiting::IsCutShort);
  arguments.limits.interrupt = &interrupted;
  const Budget budget(arguments.limits);
  choose_rewriters(arguments, budget);
  arguments.script.should_exit = [&] { return interrupted.load(); };
  arguments.script.should_stop = [&] { return budget.reason_to_stop().has_value(); };
  const ScriptOutcome outcome =
      run_script(commands, arguments.script, [](std::string_view response) {
        std::fwrite(response.data(), 1, response.size(), stdout);
        std::fputc('\n', stdout);
        flush_or_fail(stdout, "standard output");
      });
  if (arguments.statistics) std::fprintf(stderr, "%s\n", outcome.statistics.c_str());
  if (interrupted) return kInterrupted;
  if (outcome.bad_models > 0) return kFaultFound;
  if (outcome.errors > 0) return kBadInput;
  return outcome.stopped ? kLimitReached : kDone;
}

}  // namespace
}  // namespace rulesmith

int main(int argc, char** argv) {
  using namespace rulesmith;
  SolveArguments arguments;
  return run_command(
      {"rewrite-solve", "An SMT solver for functions, arithmetic, bit-vectors, arrays and strings.",
       kSolveExamples},
      {argv, static_cast<size_t>(argc)}, [&](CLI::App& app) { declare_options(app, arguments); },
      [&] { return run(arguments); });
}
