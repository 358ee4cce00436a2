#include "solver/syntax/declarations.h"

#include <algorithm>
#include <array>
#include <vector>

#include <fmt/core.h>

#include "solver/syntax/literals.h"

// The declaring commands, as both the solver and the reader of problems run them.

namespace rulesmith {
namespace {

void read_sort_declaration(TermParser& parser, const SExpr& command) {
  constexpr uint32_t kLargestArity = 100;
  if (command.size() == 2) {
    parser.sorts().declare(command[1], 0);
    return;
  }
  parser.expect(command, 3, "(declare-sort name arity)");
  parser.sorts().declare(command[1],
                         parse_bounded(parser.source(), command[2], "an arity", 0, kLargestArity));
}

}  // namespace

bool read_logic(TermParser& parser, std::string_view logic) {
  const auto has = [&](std::string_view part) {
    return logic.find(part) != std::string_view::npos;
  };
  if (has("LRA") || has("NRA") || has("RDL")) parser.read_numerals_as_reals();
  // Finite fields, relations and complements of sets, higher order, separation and transcendentals.
  return std::ranges::none_of(std::array{"FF", "FS", "HO_", "SEP", "NRAT"}, has);
}

bool read_sorts(TermParser& parser, const SExpr& command) {
  const std::string_view name = command.size() > 0 ? command[0].name() : "";
  if (name == "declare-sort") {
    read_sort_declaration(parser, command);
  } else if (name == "define-sort") {
    parser.define_sort(command);
  } else if (name == "declare-datatype" || name == "declare-datatypes") {
    read_datatypes(parser, command);
  } else {
    return false;
  }
  return true;
}

std::variant<TermId, Operator> read_declaration(TermParser& parser, const SExpr& command) {
  const bool is_constant = command.opens_with("declare-const");
  parser.expect(command, is_constant ? 3 : 4,
                is_constant ? "(declare-const name sort)" : "(declare-fun name (sort ...) sort)");
  if (!is_constant && !command[2].is_list()) {
    parser.source().fail(command[2].text(), "expected the sorts of the arguments, or ()");
  }
  const std::string_view name = parser.new_name(command[1]);
  const Sort result = parser.sort(command.items().back());
  if (is_constant || command[2].size() == 0) return parser.bind_variable(name, result);
  return parser.declare_function(command[1], command[2], result);
}

void read_definition(TermParser& parser, const SExpr& command) {
  const bool is_constant = command.opens_with("define-const");
  parser.expect(command, is_constant ? 4 : 5,
                is_constant ? "(define-const name sort term)"
                            : "(define-fun name ((parameter sort) ...) sort term)");
  const std::string_view name = parser.new_name(command[1]);
  const Sort result = parser.sort(command[command.size() - 2]);

  std::vector<TermId> parameters;
  TermId body = kNoTerm;
  {
    const TermParser::Scope scope(parser);
    if (!is_constant) parameters = parser.parameters(command[2]);
    body = parser.term(command.items().back(), result, fmt::format("the body of '{}'", name));
  }

  if (parameters.empty()) {
    parser.bind(name, body);
    return;
  }
  parser.take_names();
  parser.add_function(command[1], parameters, result, body);
}

uint32_t read_level_count(const TermParser& parser, const SExpr& command) {
  constexpr uint32_t kMostAtOnce = 1000000;
  if (command.size() == 1) return 1;
  parser.expect(command, 2, fmt::format("({} numeral)", command[0].name()));
  return parse_bounded(parser.source(), command[1], "a count of levels", 0, kMostAtOnce);
}

}  // namespace rulesmith
