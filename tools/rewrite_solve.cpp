#include <filesystem>

#include <fmt/core.h>

#include "enumerator/run/grammar_file.h"
#include "enumerator/run/job_options.h"
#include "enumerator/run/rule_files.h"
#include "enumerator/runtime/machine.h"
#include "enumerator/synthesis/synthesis.h"
#include "solver/rewriter/trace/step_counts.h"
#include "solver/rewriter/user_rules.h"
#include "solver/smt/script.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/problem.h"
#include "tools/common/messages.h"
#include "tools/common/options.h"
#include "tools/common/run_flags.h"
#include "tools/solve/solving.h"

namespace rulesmith {
namespace {

constexpr const char* kSolveExamples = R"(Examples:
  rewrite-solve problem.smt2 --time-limit 10 --check-models
      Answers each command of the script.
  echo '(declare-const x Int) (simplify (- (+ x 1) x))' | rewrite-solve -
      Over a pipe, each command is answered as it arrives.
  rewrite-solve problem.sy --stream --time-limit 5
      Synthesises the functions of a SyGuS problem, and goes on to further solutions.

Exit codes: 0 done, 1 a model failed its check, 2 bad usage or an (error ...) response,
3 a limit was reached, 130 interrupted.)";

struct SolveArguments {
  std::string file = "-";
  ScriptOptions script{.solver = {.bit_blasting = BitBlasting::Auto}};
  SynthesisOptions synthesis{.threads = available_cores()};
  std::string language;
  RunConfig config{.rewriter = {.default_groups = Groups::for_solving()}};
  bool statistics = false;
  bool trace = false;
};

/// Adds a flag that switches off a setting which is on by default.
void add_opt_out(CLI::App& app, const std::string& name, bool& setting, const std::string& help) {
  app.add_flag_callback(name, [&setting] { setting = false; }, help);
}

void declare_options(CLI::App& app, SolveArguments& arguments) {
  app.add_option("FILE", arguments.file,
                 "An SMT-LIB 2.6 script or a SyGuS problem (default: -, standard input)")
      ->type_name("");
  add_choice<std::string>(app, "--language", arguments.language,
                          {{"smtlib", "smtlib"}, {"sygus", "sygus"}},
                          "What FILE is (default: by its name, or else by its commands)");
  app.add_flag("--stream", arguments.synthesis.streams,
               "Go on to further solutions of a SyGuS problem");
  add_number(app, "-j,--jobs", arguments.synthesis.threads, 1, 1024,
             "Threads for synthesis (default: all cores)");
  app.add_flag("--check-models", arguments.script.check_models,
               "Make it an error if a model fails an assertion");
  app.add_flag("--stats", arguments.statistics, "Print counters to standard error at the end");
  add_rewriter_flags(app, arguments.config.rewriter, ExternalRewriters::Refused,
                     "For (simplify t) and the assertions");
  app.add_flag("--trace-rewrites", arguments.trace,
               "Print each step of the rewriter, with its name, to standard error");
  add_limits(app, arguments.config);
  SolverOptions& solver = arguments.script.solver;
  add_opt_out(app, "--no-difference-logic", solver.difference_logic, "Always use the simplex");
  add_opt_out(app, "--no-ackermann", solver.ackermann, "Leave all congruences to the search");
  add_opt_out(app, "--no-simplification", solver.simplification,
              "Never simplify extension terms by the assignment");
  add_opt_out(app, "--no-refinement", solver.refinement, "Reduce extension terms at once");
  add_choice<BitBlasting>(
      app, "--bit-blasting", solver.bit_blasting,
      {{"auto", BitBlasting::Auto}, {"eager", BitBlasting::Eager}, {"lazy", BitBlasting::Lazy}},
      "When products and divisions get their circuits (default: auto)");
  add_opt_out(app, "--no-simulation", solver.simulation,
              "Never evaluate a circuit on all of its inputs");
  add_opt_out(app, "--no-symmetry-breaking", solver.symmetry_breaking,
              "Never assume an order among constants that are treated alike");
  add_opt_out(app, "--no-cadical", solver.cadical, "Search with MiniSat only");
  app.add_flag_callback(
      "--no-model-repair", [&solver] { solver.work_before_repair = UINT64_MAX; },
      "Search anew in each check, and never from the last model");
  add_opt_out(app, "--no-e-matching", solver.e_matching,
              "Instantiate quantifiers from models only");
  add_opt_out(app, "--no-solved-instances", solver.solved_instances,
              "Instantiate with the values of a counterexample, not with terms");
  add_opt_out(app, "--no-example-pruning", arguments.synthesis.prunes_by_examples,
              "Synthesise by plain enumeration, pruned by the rewriter alone");
}

void print_step(const RewriteStep& step) {
  constexpr size_t kMostSymbols = 200;
  const auto text = [&](TermId term) {
    return printable(to_outline(step.terms, term, kMostSymbols));
  };
  const std::string_view indent = step.depth > 0 ? "  " : "";
  tell(fmt::format("{}{}: {} --> {}", indent, step.label(), text(step.before), text(step.after)));
}

/// Has the rewriter of `simplify`, and those inside the solver, report as the flags ask.
void add_listeners(SolveArguments& arguments) {
  ScriptOptions& script = arguments.script;
  StepListeners& listeners = script.solver.normaliser.listeners;
  if (arguments.statistics) {
    listeners.counts = std::make_shared<StepCounts>();
    script.rewriter = with_counts(script.rewriter, listeners.counts);
  }
  if (arguments.trace) {
    listeners.tracer = print_step;
    script.rewriter = with_explanations(script.rewriter, print_step);
  }
}

void choose_rewriters(SolveArguments& arguments, const Budget& budget) {
  const RewriterConfig& config = arguments.config.rewriter;
  const std::shared_ptr<const RuleSet> rules = read_user_rules(config, std::nullopt, tell).directed;
  ScriptOptions& script = arguments.script;
  script.rewriter = with_rules(make_rewriter(config, budget), rules);
  add_listeners(arguments);
  if (config.name == "none")
    script.solver.normaliser.pattern_rules = script.solver.quantifier_rewriting = false;
  if (!rules->empty() || !config.groups().empty()) script.solver.first_rewriter = script.rewriter;

  // A rewriter that the user names is the only one. By default, hard checks also get all of `ext`.
  if (!config.name.empty()) return;
  Groups groups = Groups::all();
  for (const Group group : config.without) groups.set(group, false);
  script.solver.second_rewriter = ext_rewriter_with(groups);
}

bool is_sygus(CommandStream& commands, const SolveArguments& arguments) {
  if (!arguments.language.empty()) return arguments.language == "sygus";
  const std::string& name = arguments.file;
  if (has_sygus_extension(name)) return true;
  return !name.ends_with(".smt2") && turns_out_sygus(commands);
}

ExitCode run(SolveArguments& arguments) {
  CommandStream commands(arguments.file);
  Limits limits = limits_of(arguments.config);
  limits.interrupt = &catch_interrupts(Waiting::IsCutShort);
  commands.end_on(*limits.interrupt);
  const Budget budget(limits);
  choose_rewriters(arguments, budget);
  if (is_sygus(commands, arguments)) {
    SolverOptions& verifier = arguments.synthesis.solver;
    verifier = arguments.script.solver;
    // Most candidates are wrong, and a counterexample needs the circuits.
    if (verifier.bit_blasting == BitBlasting::Auto) verifier.bit_blasting = BitBlasting::Eager;
    arguments.synthesis.rewriter = arguments.script.rewriter;
    // A file's size is known beforehand, so one that is too large is not read.
    const bool is_file = std::filesystem::is_regular_file(arguments.file) && arguments.file != "-";
    const auto read = [&] {
      return with_semantics(is_file ? Source::read(arguments.file) : commands.whole(),
                            arguments.config.rewriter);
    };
    return solve_sygus(read, arguments.synthesis, arguments.statistics, budget);
  }
  if (arguments.synthesis.streams)
    throw CLI::ValidationError("--stream", "it is for SyGuS problems");
  return solve_script(commands, arguments.script, arguments.statistics, budget);
}

}  // namespace
}  // namespace rulesmith

int main(int argc, char** argv) {
  using namespace rulesmith;
  SolveArguments arguments;
  return run_command(
      {"rewrite-solve", "An SMT solver with quantifiers, and a synthesiser for SyGuS problems.",
       kSolveExamples},
      {argv, static_cast<size_t>(argc)}, [&](CLI::App& app) { declare_options(app, arguments); },
      [&] { return run(arguments); });
}
