#include "enumerator/run/grammar_file.h"

#include <algorithm>
#include <iterator>
#include <vector>

#include <fmt/core.h>

#include "enumerator/run/rule_files.h"
#include "enumerator/terms/grammar/problem_grammar.h"
#include "solver/formats/semantics/grammar_definitions.h"
#include "solver/formats/semantics/shipped/semantics_library.h"
#include "solver/syntax/problem.h"
#include "solver/syntax/sygus.h"

namespace rulesmith {
namespace {

const SynthFunction& choose_function(const SygusProblem& problem, const Source& source,
                                     const std::string& name, Warn warn) {
  const std::vector<SynthFunction>& functions = problem.functions;
  if (name.empty()) {
    if (functions.size() > 1) {
      warn(source.describe(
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

}  // namespace

Source read_grammar_source(const std::string& name, Warn warn) {
  Source source = Source::read(name);
  if (!is_problem(source)) return source;

  TermStore terms;
  const Problem problem = read_problem(source, terms);
  if (!problem.warning.empty()) warn(problem.warning);
  return {source.name(), grammar_of_problem(source, terms, problem.terms)};
}

std::vector<std::string> semantics_for(const Source& grammar, const RewriterConfig& config) {
  std::vector<std::string> names = semantics_of_rule_files(config);
  std::ranges::move(semantics_named_in(grammar), std::back_inserter(names));
  std::ranges::copy(config.semantics, std::back_inserter(names));
  return names;
}

Source with_semantics(Source grammar, const RewriterConfig& config) {
  const std::vector<std::string> names = semantics_for(grammar, config);
  if (names.empty()) return grammar;
  return with_definitions(grammar, *SemanticsLibrary(names).load());
}

GrammarFile::GrammarFile(const Source& source, const std::string& function, Constraints constraints,
                         Warn warn) {
  const SygusProblem problem = read_sygus(source, terms);
  const SynthFunction& chosen = choose_function(problem, source, function, warn);
  grammar = build_grammar(chosen, source, terms);
  symbols = chosen.grammar;
  line = source.position_of(chosen.place).line;
  if (problem.constraints.empty() || constraints == Constraints::Ignored) return;
  if (constraints == Constraints::IgnoredWithWarning || !chosen.call) {
    warn(source.describe(problem.first_constraint,
                         "warning: constraints are ignored; only the grammar is used"));
    return;
  }

  size_t shared = 0;  // How many constraints also call another function.
  specification = synthesis::specification_of(problem, *chosen.call, terms, shared);
  if (specification->conjuncts.empty()) specification.reset();
  if (shared > 0) {
    warn(source.describe(
        problem.first_constraint,
        fmt::format("warning: constraints that call another synth-fun than '{}' are ignored",
                    chosen.name)));
  }
}

Sort GrammarFile::variable_sort() const {
  for (const Production* production : grammar.productions()) {
    if (grammar.is_variable(production->label)) return terms.sort(production->leaf);
  }
  return grammar.symbols.empty() ? Sort::integer() : grammar.symbols[kStart].sort;
}

}  // namespace rulesmith
