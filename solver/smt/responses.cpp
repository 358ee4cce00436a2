#include "solver/smt/responses.h"

#include <vector>

#include <fmt/format.h>

#include "solver/rewriter/trace/step_counts.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"

// Implements the responses as text. No term is made, so printing cannot change a later search.

namespace rulesmith {
namespace {

/// What follows `define-fun` for a declared function: its name, parameters, result sort and body. A
/// table becomes a chain of if-then-else in which the first entry is outermost.
std::string function_text(const TermStore& terms, Model& model, Operator call) {
  const Function& function = terms.function(call);
  std::vector<std::string> parts;
  parts.reserve(function.parameters.size());
  for (const TermId parameter : function.parameters)
    parts.push_back(fmt::format("(x!{} {})", parts.size(), terms.sort(parameter).name()));
  std::string text = fmt::format("{} {} {} ", quote_symbol(function.name), list_response(parts),
                                 function.result.name());
  if (const Model::Definition* definition = model.definition(call))
    return text + to_shared_smtlib(terms, definition->body);

  const Value usual = model.first_value(function.result);
  size_t cases = 0;
  for (const auto& [arguments, result] : model.table(call)) {
    if (result == usual) continue;
    for (size_t i = 0; i < parts.size(); ++i)
      parts[i] = fmt::format("(= x!{} {})", i, to_smtlib(arguments[i]));
    const std::string condition =
        parts.size() == 1 ? parts[0] : fmt::format("(and {})", fmt::join(parts, " "));
    text += fmt::format("(ite {} {} ", condition, to_smtlib(result));
    ++cases;
  }
  return text + to_smtlib(usual) + std::string(cases, ')');
}

}  // namespace

std::string error_response(std::string_view message) {
  std::string text = "(error \"";
  for (const char character : message) text.append(character == '"' ? 2 : 1, character);
  return text + "\")";
}

std::string model_response(const TermStore& terms, Model& model,
                           std::span<const std::variant<TermId, Operator>> declared) {
  std::string text = "(\n";
  for (const Model::Universe& universe : model.universes()) {
    std::vector<std::string> elements;
    for (const Value& element : universe) elements.push_back(to_smtlib(element));
    text += printable(fmt::format("  ; the only elements of {}: {}", universe.front().sort().name(),
                                  fmt::join(elements, " "))) +
            '\n';
  }

  for (const std::variant<TermId, Operator>& symbol : declared) {
    if (const TermId* variable = std::get_if<TermId>(&symbol)) {
      text += fmt::format("  (define-fun {} () {} {})\n", to_smtlib(terms, *variable),
                          terms.sort(*variable).name(), to_smtlib(model.value(*variable)));
    } else {
      text += fmt::format("  (define-fun {})\n",
                          function_text(terms, model, std::get<Operator>(symbol)));
    }
  }
  return text + ')';
}

std::string statistics_response(const Statistics& statistics, uint64_t steps,
                                const SolverOptions& options) {
  std::vector<std::string> lines;
  const auto add = [&](std::string_view name, uint64_t count) {
    if (count > 0 || lines.empty()) lines.push_back(fmt::format(":{} {}", name, count));
  };
  add("steps", steps);
  add("engines", statistics.engines);
  add("repaired-models", statistics.repaired_models);
  add("solved-equalities", statistics.solved_equalities);
  add("decisions", statistics.sat.decisions);
  add("propagations", statistics.sat.propagations);
  add("conflicts", statistics.sat.conflicts);
  add("restarts", statistics.sat.restarts);
  add("cadical-calls", statistics.sat.handovers);
  add("restatements", statistics.restatements);
  add("simulations", statistics.simulations);
  add("symmetry-clauses", statistics.symmetry_clauses);
  add("theory-propagations", statistics.theory_propagations);
  add("final-checks", statistics.final_checks);
  add("pivots", statistics.pivots);
  add("branches", statistics.branches);
  add("witnesses", statistics.witnesses);
  add("matched-instances", statistics.matched_instances);
  add("model-instances", statistics.model_instances);
  for (size_t i = 0; i < kInferenceNames.size(); ++i)
    add(kInferenceNames[i], statistics.inferences[i]);
  if (const std::shared_ptr<StepCounts>& counts = options.normaliser.listeners.counts) {
    for (const auto& [name, count] : counts->taken()) add(fmt::format("rewrite-{}", name), count);
  }
  return fmt::format("({})", fmt::join(lines, "\n "));
}

std::string list_response(std::span<const std::string> items) {
  return fmt::format("({})", fmt::join(items, " "));
}

}  // namespace rulesmith
