#include "solver/syntax/declared_symbols.h"

#include <algorithm>

#include <fmt/format.h>

#include "solver/syntax/printer.h"
#include "solver/term/datatype.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// The list of constructors, inside a `par` if there are parameters.
std::string body_text(const DatatypeDeclaration& declaration) {
  std::vector<std::string> constructors;
  for (const auto& [name, fields] : declaration.constructors) {
    std::string text = quote_symbol(name);
    for (const Field& field : fields)
      text += fmt::format(" ({} {})", quote_symbol(field.name), field.sort.name());
    constructors.push_back('(' + text + ')');
  }
  std::string body = fmt::format("({})", fmt::join(constructors, " "));
  if (declaration.parameters.empty()) return body;
  std::vector<std::string> parameters(declaration.parameters.size());
  std::ranges::transform(declaration.parameters, parameters.begin(), &Sort::name);
  return fmt::format("(par ({}) {})", fmt::join(parameters, " "), body);
}

}  // namespace

void DeclaredSymbols::add(Sort sort) {
  if (!sort.is_container() && !sort.is_declared()) return;
  const bool is_new = seen_.insert(sort.code()).second;
  if (!is_new || sort.parameter_position()) return;
  for (const Sort argument : sort.arguments()) add(argument);
  if (sort.is_container() || symbols_.contains(sort.symbol())) return;
  if (sort.is(SortKind::Datatype)) {
    add_group(sort);
    return;
  }
  symbols_.insert(sort.symbol());
  sorts_.push_back(sort);
  commands_.push_back(fmt::format("(declare-sort {} {})", sort.symbol(), sort.arguments().size()));
}

void DeclaredSymbols::add_group(Sort datatype) {
  const DatatypeGroup& group = group_of(datatype);
  for (const DatatypeDeclaration& member : group) symbols_.insert(member.symbol);

  std::vector<std::string> heads;
  std::vector<std::string> bodies;
  for (const DatatypeDeclaration& member : group) {
    for (const Constructor& constructor : member.constructors) {
      for (const Field& field : constructor.fields) add(field.sort);
    }
    sorts_.push_back(Sort::datatype(datatype.group(), member.symbol, member.parameters));
    heads.push_back(fmt::format("({} {})", member.symbol, member.parameters.size()));
    bodies.push_back(body_text(member));
  }
  commands_.push_back(
      fmt::format("(declare-datatypes ({}) ({}))", fmt::join(heads, " "), fmt::join(bodies, " ")));
}

void DeclaredSymbols::add(const TermStore& terms, Terms roots) {
  std::set<Operator> calls;
  for_each_subterm(terms, roots, [&](TermId term) {
    add(terms.sort(term));
    if (terms.op(term) == Op::Call) calls.insert(terms.head(term));
  });
  for (const Operator call : calls) add_function(terms, call);
}

void DeclaredSymbols::add_function(const TermStore& terms, Operator call) {
  if (std::ranges::count(functions_, call) > 0) return;
  const Function& function = terms.function(call);
  for (const TermId parameter : function.parameters) add(terms.sort(parameter));
  add(function.result);
  if (function.body != kNoTerm) {
    const bool is_new = defined_.insert(call).second;
    if (is_new) add(terms, {&function.body, 1});
    return;
  }
  functions_.push_back(call);
  commands_.push_back(definition_to_smtlib(terms, call));
}

std::string DeclaredSymbols::script(size_t first) const {
  std::string text;
  for (const std::string& command : commands().subspan(first)) text += command + '\n';
  return text;
}

}  // namespace rulesmith
