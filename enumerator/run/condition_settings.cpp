#include "enumerator/run/condition_settings.h"

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "enumerator/discover/conditions/listed_atoms.h"
#include "enumerator/discover/conditions/side_table.h"
#include "enumerator/run/grammar_file.h"
#include "solver/syntax/sygus.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

/// The sort of the first variable that the grammar uses and that is not Boolean. Failing that, the
/// sort of the start symbol.
Sort default_constant_sort(const Grammar& grammar, const TermStore& terms) {
  for (Label label = 0; label < grammar.variables.size(); ++label) {
    const Sort sort = terms.sort(grammar.variables[label]);
    const bool is_used = std::ranges::count(grammar.productions(), label, &Production::label) > 0;
    if (is_used && sort != Sort::boolean()) return sort;
  }
  return grammar.symbols[kStart].sort;
}

std::vector<Sort> constant_sorts(const RunConfig& config, const Grammar& grammar,
                                 const TermStore& terms) {
  const uint32_t count = config.constants.value_or(0);
  std::vector<Sort> sorts = config.constant_sort;
  if (sorts.size() > count) {
    throw UsageError(fmt::format("--constant-sort: {} sorts are too many for --constants {}",
                                 sorts.size(), count));
  }
  sorts.resize(count, sorts.empty() ? default_constant_sort(grammar, terms) : sorts.back());

  for (size_t i = 0; i < sorts.size(); ++i) {
    if (sorts[i] == Sort::regex())
      throw UsageError("--constants: a symbolic constant cannot be a regular expression");
    if (std::ranges::count(grammar.symbols, sorts[i], &NonTerminal::sort) == 0) {
      throw UsageError(
          fmt::format("--constant-sort: the grammar has no terms of sort {}", sorts[i].name()));
    }
    const std::string name = fmt::format("c{}", i);
    const auto has_name = [&](TermId variable) { return terms.name(variable) == name; };
    const auto calls_name = [&](const Production* production) {
      return production->head.op == Op::Call && terms.function(production->head).name == name;
    };
    if (std::ranges::any_of(grammar.variables, has_name) ||
        std::ranges::any_of(grammar.productions(), calls_name)) {
      throw UsageError(fmt::format(
          "--constants: the grammar already has the name {}, which a constant needs; rename it",
          name));
    }
  }
  return sorts;
}

/// The variable among `known` that the parameter at `position` of `function` stands for.
TermId counterpart_of(const SynthFunction& function, size_t position, Terms known,
                      const Source& source, const TermStore& terms) {
  const TermId parameter = function.parameters[position];
  const std::string& name = terms.name(parameter);
  const Place place = function.call ? function.parameter_places[position] : function.place;
  const auto found =
      std::ranges::find_if(known, [&](TermId variable) { return terms.name(variable) == name; });
  if (found == known.end()) {
    std::string names;
    for (const TermId variable : known) names += ' ' + terms.name(variable);
    source.fail(
        place,
        fmt::format("'{}' is neither a variable of the grammar nor a symbolic constant", name),
        "a predicate may speak of:" + names);
  }
  if (terms.sort(*found) != terms.sort(parameter)) {
    source.fail(place, fmt::format("'{}' has the sort {} here, but {} in the rules", name,
                                   terms.sort(parameter).name(), terms.sort(*found).name()));
  }
  return *found;
}

}  // namespace

std::optional<Vocabulary> vocabulary_for(const RunConfig& config, const Grammar& grammar,
                                         TermStore& terms, const Budget& budget) {
  if (!config.wants_conditions()) return std::nullopt;
  const std::vector<Sort> sorts = constant_sorts(config, grammar, terms);
  if (grammar.variables.size() + sorts.size() > SideTable::kMostVariables) {
    throw UsageError(
        fmt::format("--conditions: a grammar may have at most {} variables and constants",
                    SideTable::kMostVariables));
  }

  Vocabulary vocabulary = default_vocabulary(grammar, terms, sorts);
  if (!config.predicates.empty())
    use_predicates(with_semantics(Source::read(config.predicates), config.rewriter), grammar, terms,
                   budget, vocabulary);
  return vocabulary;
}

void use_predicates(const Source& source, const Grammar& grammar, TermStore& terms,
                    const Budget& budget, Vocabulary& vocabulary) {
  const SygusProblem problem = read_sygus(source, terms);
  const SynthFunction& function = problem.functions.front();
  if (function.result != Sort::boolean()) {
    source.fail(function.place, fmt::format("a predicate must have the sort Bool, but '{}' has {}",
                                            function.name, function.result.name()));
  }

  std::vector<TermId> known = grammar.variables;
  known.insert(known.end(), vocabulary.constants.begin(), vocabulary.constants.end());
  std::vector<TermId> counterparts;
  counterparts.reserve(function.parameters.size());
  for (size_t i = 0; i < function.parameters.size(); ++i)
    counterparts.push_back(counterpart_of(function, i, known, source, terms));

  // The file's definitions are unfolded, since their names may mean other things in the grammar.
  vocabulary.atoms = atoms_of(build_grammar(function, source, terms), terms, budget);
  for (Atom& atom : vocabulary.atoms) {
    atom.formula = substitute(terms, inline_definitions(terms, atom.formula), function.parameters,
                              counterparts);
  }
}

}  // namespace rulesmith
