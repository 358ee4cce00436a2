#include "tools/common/inputs.h"

#include <algorithm>

#include <fmt/core.h>

#include "solver/formats/egg/egg.h"
#include "solver/formats/rare/rare.h"
#include "solver/syntax/problem.h"
#include "solver/syntax/sort_parser.h"

namespace rulesmith {
namespace {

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

}  // namespace

void tell(const std::string& message) { std::fputs((message + '\n').c_str(), stderr); }

Format format_of(const Source& source) {
  const std::string& name = source.name();
  if (has_sygus_extension(name)) return Format::Sygus;
  if (name.ends_with(".rare")) return Format::Rare;
  for (std::string_view rest = source.text(); !rest.empty();) {
    const std::string_view whole = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(whole.size() + 1, rest.size()));
    const auto has = [line = whole.substr(0, whole.find(';'))](std::string_view word) {
      return line.find(word) != std::string_view::npos;
    };
    if (has("define-rule") || has("define-cond-rule")) return Format::Rare;
    if (has("==>") || has("<=>")) return Format::Egg;
    if (std::ranges::any_of(kGrammarCommands, has)) return Format::Sygus;
  }
  if (name.ends_with(".rules") || name.ends_with(".egg")) return Format::Egg;
  source.fail(source.text().substr(0, 0),
              "this is neither a SyGuS grammar nor a file of RARE or egg rules");
}

Sort parse_sort(const std::string& text) {
  const Source source("--sort", text);
  const Document document(source);
  if (document.commands().size() != 1)
    source.fail(source.text(), "expected one sort", "as in --sort '(_ BitVec 32)'");
  return SortParser(source, true).parse(document.commands().front());
}

std::vector<RewriteRule> read_rules(const Source& source, Format format, std::optional<Sort> sort) {
  if (format != Format::Egg) return read_rare(source);
  if (!sort)
    source.fail(source.text().substr(0, 0), "egg rules have no sorts, so they need --sort",
                "as in --sort Bool or --sort '(_ BitVec 32)'");
  return read_egg(source, *sort);
}

GrammarFile::GrammarFile(const Source& source, const std::string& function,
                         Constraints constraints) {
  const SygusProblem problem = read_sygus(source, terms);
  const SynthFunction& chosen = choose_function(problem, source, function);
  grammar = build_grammar(chosen, source, terms);
  line = source.position_of(chosen.place).line;
  if (problem.constraints.empty() || constraints == Constraints::Ignored) return;
  if (constraints == Constraints::IgnoredWithWarning || !chosen.call) {
    tell(source.describe(problem.first_constraint,
                         "warning: constraints are ignored; only the grammar is used"));
    return;
  }
  size_t shared = 0;
  specification = synthesis::specification_of(problem, *chosen.call, terms, shared);
  if (specification->conjuncts.empty()) specification.reset();
  if (shared > 0) {
    tell(source.describe(
        problem.first_constraint,
        fmt::format("warning: constraints that call another synth-fun than '{}' are ignored",
                    chosen.name)));
  }
}

Sort GrammarFile::variable_sort() const {
  for (const Production* production : grammar.productions()) {
    if (grammar.is_variable(production->label)) return terms.sort(production->leaf);
  }
  return grammar.symbols[kStart].sort;
}

}  // namespace rulesmith
