#include "solver/formats/semantics/grammar_definitions.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/semantics/lowering.h"
#include "solver/formats/semantics/shipped/semantics_library.h"
#include "solver/formats/semantics/typing.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/sexpr.h"
#include "solver/syntax/sygus.h"
#include "solver/term/sort_rules.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

constexpr const char* kIsDefined = ".is-defined";
constexpr const char* kIsSafe = ".is-safe";

/// Defines the operators that the parser meets, and notes where it meets them.
class OperatorDefiner {
 public:
  OperatorDefiner(const Source& source, const Semantics& semantics, TermStore& terms)
      : source_(source), semantics_(semantics), terms_(terms) {}

  /// As TermParser::OtherOperators.
  std::optional<Operator> define(const SExpr& name, Terms arguments) {
    const std::vector<uint32_t> overloads = semantics_.overloads(name.name());
    if (overloads.empty()) return std::nullopt;

    std::vector<Parameter> parameters;
    std::vector<Typed> operands;
    for (const TermId argument : arguments) {
      const GradualSort sort{.sort = terms_.sort(argument)};
      operands.push_back({Pattern::of_parameter(parameters.size()), {.sort = sort}});
      parameters.push_back({fmt::format("a{}", parameters.size()), sort});
    }
    std::optional<Typed> call = resolve_call(semantics_, parameters, overloads, operands);
    const bool is_built_in = find_operator(name.name(), arguments.size()).has_value();
    if (is_built_in && (!call || is_smt_libs_own(name.name(), call->pattern))) return std::nullopt;
    if (!call) {
      source_.fail(name.text(), describe_misfit(name.name(), operands),
                   "it takes " + signature_of(semantics_.operation(overloads.front())));
    }

    // A number that serves as a width must be in the definition.
    std::optional<Function> function = function_for(name, parameters, call->pattern);
    for (size_t i = 0; i < arguments.size() && !function; ++i) {
      if (!terms_.is_constant(arguments[i]) || terms_.sort(arguments[i]) != Sort::integer())
        continue;
      call->pattern.children[i] = Pattern::constant(terms_.value(arguments[i]));
      function = function_for(name, parameters, call->pattern);
    }
    if (!function) source_.fail(name.text(), describe_misfit(name.name(), operands));
    renamings_[name.text().data()] = {name.text().size(), function->name};
    return function->call;
  }

  std::string expanded_text() const {
    std::string text = commands_;
    const char* copied = source_.text().data();
    for (const auto& [place, renaming] : renamings_) {
      text.append(copied, place);
      text += quote_symbol(renaming.name);
      copied = place + renaming.length;
    }
    return text.append(copied, source_.text().end());
  }

 private:
  struct Function {
    std::string name;
    Operator call;
  };
  struct Renaming {
    size_t length;
    std::string name;
  };

  /// Whether the operator of `call` means just what SMT-LIB's operator `name` does.
  bool is_smt_libs_own(std::string_view name, const Pattern& call) const {
    const Operation& operation = semantics_.operation(call.parameter);
    return !operation.defined_when && !operation.traps_when &&
           operation.value ==
               Pattern::apply(find_operator(name, operation.arity()).value(), call.children);
  }

  /// Nothing if `call` is ill-sorted.
  std::optional<Function> function_for(const SExpr& name, const std::vector<Parameter>& parameters,
                                       const Pattern& call) {
    std::string suffix;
    for (size_t i = 0; i < parameters.size(); ++i) {
      const Sort sort = parameters[i].sort.sort;
      std::string word = sort.is(SortKind::BitVec) ? std::to_string(sort.width()) : sort.name();
      if (call.children[i].is(Pattern::Kind::Constant))
        word = "to" + call.children[i].value.integer().to_string();
      suffix += '.' + word;
    }
    const std::string key = std::string(name.name()) + suffix;
    if (const auto found = functions_.find(key); found != functions_.end()) return found->second;

    std::vector<Parameter> with_flags = parameters;
    std::vector<Meaning> operands;
    for (size_t i = 0; i < parameters.size(); ++i) {
      operands.push_back({call.children[i], Pattern::of_parameter(with_flags.size())});
      with_flags.push_back({fmt::format("d{}", i), {.sort = Sort::boolean()}});
    }
    Lowering lowering(semantics_, with_flags);
    const Meaning meaning = lowering.lower_call(call.parameter, operands);
    if (lowering.parameters().size() > with_flags.size())
      source_.fail(name.text(),
                   fmt::format("'{}' has an arbitrary value, so it is no function", name.name()));
    const Meaning on_values = lowering.lower(call);
    const bool is_partial =
        semantics_.operation(call.parameter).defined_when ||
        !conjuncts_in(conjunction(std::array{on_values.is_defined, on_values.is_safe})).empty();

    TermList variables;
    Bindings bindings;
    for (const Parameter& parameter : with_flags) {
      variables.push_back(terms_.variable(parameter.name, parameter.sort.sort));
      bindings.push_back(Binding::to(variables.back()));
    }
    const auto term_of = [&](const Pattern& part) {
      return instantiate(terms_, part, bindings, terms_.maker());
    };
    try {
      const std::array bodies{term_of(meaning.is_defined), term_of(meaning.is_safe),
                              term_of(meaning.value)};
      const bool keeps_name =
          !find_operator(name.name(), parameters.size()) && names_.emplace(name.name()).second;
      const std::string own_name = keeps_name ? std::string(name.name()) : key;
      if (is_partial) {
        add_definition(own_name + kIsDefined, variables, bodies[0]);
        add_definition(own_name + kIsSafe, variables, bodies[1]);
      }
      const Function function{
          own_name, add_definition(own_name, Terms(variables).first(parameters.size()), bodies[2])};
      return functions_.emplace(key, function).first->second;
    } catch (const SortError&) {
      return std::nullopt;
    }
  }

  Operator add_definition(const std::string& name, Terms variables, TermId body) {
    const Operator call = define_function(terms_, name, variables, body);
    commands_ += definition_to_smtlib(terms_, call) + ' ';
    return call;
  }

  const Source& source_;
  const Semantics& semantics_;
  TermStore& terms_;
  /// By the name with all sorts added.
  std::map<std::string, Function> functions_;
  /// The names that a function has as they are.
  std::set<std::string> names_;
  std::string commands_;
  /// By the place of the name in the source.
  std::map<const char*, Renaming> renamings_;
};

}  // namespace

std::optional<PartialFunctions> partial_functions_of(const TermStore& terms, Operator call) {
  // They are the two functions before it.
  const uint32_t number = call.indices[0];
  if (call.op != Op::Call || number < 2) return std::nullopt;
  const PartialFunctions functions{{Op::Call, number - 2}, {Op::Call, number - 1}};
  const Function& function = terms.function(call);
  const auto is_companion = [&](Operator other, const char* suffix) {
    const Function& companion = terms.function(other);
    return companion.name == function.name + suffix && companion.body != kNoTerm &&
           companion.parameters.size() == 2 * function.parameters.size();
  };
  if (!is_companion(functions.is_defined, kIsDefined) || !is_companion(functions.is_safe, kIsSafe))
    return std::nullopt;
  return functions;
}

std::vector<std::string> semantics_named_in(const Source& grammar) {
  std::vector<std::string> names;
  if (grammar.text().find(":semantics") == Place::npos) return names;
  const Document document(grammar);
  for (const SExpr& command : document.commands()) {
    if (!command.opens_with("set-info") || command.size() != 3 || command[1].text() != ":semantics")
      continue;
    if (std::ranges::count(shipped_semantics(), command[2].name()) == 0)
      grammar.fail(command[2].text(), "no shipped semantics has this name",
                   "--semantics takes a file");
    names.emplace_back(command[2].name());
  }
  return names;
}

Source with_definitions(const Source& grammar, const Semantics& semantics) {
  TermStore terms;
  OperatorDefiner definer(grammar, semantics, terms);
  try {
    read_sygus(grammar, terms,
               [&](const SExpr& name, Terms arguments) { return definer.define(name, arguments); });
  } catch (const Unsupported& lacking) {
    grammar.refuse(grammar.text().substr(0, 0), fmt::format("this grammar has {}", lacking.what()));
  }
  return {grammar.name(), definer.expanded_text()};
}

}  // namespace rulesmith
