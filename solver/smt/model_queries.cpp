#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include "solver/smt/model_values.h"
#include "solver/smt/responses.h"
#include "solver/smt/session.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

// The commands of Session that ask about a model: `get-value`, `get-model` and `get-assignment`.

namespace rulesmith {

/// The model that `command` asks about. After `unknown` this is the last candidate, which need not
/// satisfy the assertions. Throws InputError or LimitError if there is no model.
Model& Session::model_for(const SExpr& command) {
  if (state_->answer != Answer::Unknown) require_answer(command, Answer::Sat);
  if (state_->solver->has_model()) return state_->solver->model();
  const std::string message =
      source_.describe(command[0].text(), "the check gave up before it had a candidate model");
  if (outcome_.stopped) throw LimitError(message);
  throw InputError(message);
}

/// Reads an element of a declared sort as a model prints it, `(as @U_0 U)`, or as `@U_0` alone.
/// Returns nothing if `expr` has another form, and throws InputError if `model` lacks the element.
std::optional<TermId> Session::element(const SExpr& expr, const Model& model) {
  const TermParser& parser = state_->parser;
  const bool has_sort = expr.size() == 3 && expr.opens_with("as");
  const SExpr& symbol = has_sort ? expr[1] : expr;
  const std::string_view name = symbol.name();
  if (!symbol.is_symbol() || !name.starts_with('@') || parser.find_binding(name))
    return std::nullopt;

  const size_t underscore = name.rfind('_');
  if (underscore == std::string_view::npos) return std::nullopt;
  uint32_t number = 0;
  const auto [end, error] = std::from_chars(name.begin() + underscore + 1, name.end(), number);
  if (error != std::errc() || end != name.end()) return std::nullopt;

  const SExpr named_sort(SExpr::Kind::Symbol, name.substr(1, underscore - 1));
  const Sort sort = parser.sort(has_sort ? expr[2] : named_sort);
  if (!sort.is(SortKind::Uninterpreted)) return std::nullopt;
  const Abstract value{sort, number};
  const Model::Universe* universe = model.universe_of(sort);
  const bool is_outside = universe != nullptr && std::ranges::count(*universe, value) == 0;
  if (name != name_of(value) || is_outside)
    source_.fail(symbol.text(), fmt::format("the model has no such element of {}", sort.name()));
  return state_->terms.constant(value);
}

/// The value of `term` in `model`. If it has none, an error is reported at `place`.
std::string Session::value_text(TermId term, Model& model, Place place) {
  // The check has proved the quantified assertions, so they need not be decided again.
  const bool is_proved = state_->answer == Answer::Sat && state_->terms.is_quantified(term) &&
                         std::ranges::count(state_->solver->assertions(), term) > 0;
  if (is_proved) return "true";

  try {
    return to_smtlib(value_in(model, state_->terms, term, options_.solver, limits()));
  } catch (const Unevaluable& error) {
    source_.fail(place, error.what());
  }
}

/// The value of a declared or defined function in `model`, as a `lambda`.
std::string Session::function_text(Operator call, Model& model, Place place) {
  TermStore& terms = state_->terms;
  TermList parameters;
  for (const TermId own : terms.function(call).parameters)
    parameters.push_back(terms.variable(fmt::format("x!{}", parameters.size()), terms.sort(own)));
  TermId body = unfold_call(terms, call, parameters);
  if (body == kNoTerm) body = terms.make(call, parameters);
  try {
    return fmt::format("(lambda {} {})", sorted_variables(terms, parameters),
                       to_shared_smtlib(terms, interpreted_in(model, terms, body, parameters)));
  } catch (const Unevaluable& error) {
    source_.fail(place, error.what());
  }
}

Session::Response Session::get_value(const SExpr& command) {
  TermParser& parser = state_->parser;
  parser.expect(command, 2, "(get-value (term ...))");
  if (command[1].size() == 0) source_.fail(command[1].text(), "expected a list of terms");
  Model& model = model_for(command);
  const auto read_element = [&](const SExpr& expr) { return element(expr, model); };
  std::vector<std::string> pairs;
  for (const SExpr& expr : command[1].items()) {
    const auto call = expr.is_symbol() ? parser.find_function(expr.name()) : std::nullopt;
    const std::string value = call
                                  ? function_text(*call, model, expr.text())
                                  : value_text(parser.term(expr, read_element), model, expr.text());
    pairs.push_back(fmt::format("({} {})", on_one_line(expr), value));
  }
  declare_named_terms();
  return list_response(pairs);
}

Session::Response Session::get_model(const SExpr& command) {
  state_->parser.expect(command, 1, "(get-model)");
  return model_response(state_->terms, model_for(command), state_->declared);
}

Session::Response Session::get_assignment(const SExpr& command) {
  state_->parser.expect(command, 1, "(get-assignment)");
  Model& model = model_for(command);
  std::vector<std::string> pairs;
  pairs.reserve(state_->named.size());
  for (const auto& [term, name] : state_->named)
    pairs.push_back(fmt::format("({} {})", name, value_text(term, model, command.text())));
  return list_response(pairs);
}

}  // namespace rulesmith
