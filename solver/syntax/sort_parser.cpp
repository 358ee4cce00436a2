#include "solver/syntax/sort_parser.h"

#include <algorithm>

#include <fmt/core.h>

#include "solver/syntax/literals.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/spelling.h"

namespace rulesmith {
namespace {

constexpr size_t kDeepestSort = 100;
constexpr size_t kLongestSort = 10000;  // Definitions can double a sort's length at each step.

constexpr auto kTheorySorts = std::to_array<std::pair<std::string_view, Sort>>({
    {"Bool", Sort::boolean()},
    {"Int", Sort::integer()},
    {"Real", Sort::real()},
    {"String", Sort::string()},
    {"RegLan", Sort::regex()},
});

/// No name has a backslash outside bars, nor may have one inside.
std::string placeholder(size_t position) { return fmt::format("\\{}\\", position); }

Sort instantiate(Sort sort, std::span<const Sort> arguments) {
  if (sort.is(SortKind::Array))
    return Sort::array(instantiate(sort.index(), arguments),
                       instantiate(sort.element(), arguments));
  if (!sort.is(SortKind::Uninterpreted)) return sort;
  const std::string pattern = sort.name();
  std::string name;
  for (size_t place = 0; place < pattern.size();) {
    size_t position = 0;
    while (position < arguments.size() &&
           !pattern.substr(place, 16).starts_with(placeholder(position)))
      ++position;
    if (position == arguments.size()) {
      name += pattern[place++];
      continue;
    }
    if (pattern == placeholder(position)) return arguments[position];
    name += arguments[position].name();
    place += placeholder(position).size();
  }
  return Sort::uninterpreted(name);
}

}  // namespace

Sort SortParser::parse(const SExpr& expr, std::span<const SExpr> parameters, size_t depth) const {
  if ((expr.size() == 3 && expr.opens_with("_") && expr[1].text() == "BitVec") ||
      (expr.size() == 2 && expr.opens_with("BitVec"))) {
    return Sort::bit_vector(
        parse_bounded(source_, expr.items().back(), "a width", 1, Sort::kMaxWidth));
  }
  if (depth == kDeepestSort)
    source_.refuse(expr.text(), fmt::format("a sort nests at most {} deep", depth));
  const std::string_view name = expr.size() > 1 ? expr[0].name() : expr.name();
  if (const auto found = std::ranges::find(parameters, name, &SExpr::name);
      found != parameters.end()) {
    return Sort::uninterpreted(placeholder(static_cast<size_t>(found - parameters.begin())));
  }
  const std::optional<Template> found = find(name);
  const bool is_array = with_arrays_ && name == "Array" && !found;
  if (!found && !is_array) {
    std::vector<std::string_view> known;
    known.reserve(kTheorySorts.size() + named_.size());
    for (const auto& entry : kTheorySorts) known.push_back(entry.first);
    for (const auto& entry : named_) known.emplace_back(entry.first);
    throw UnsupportedInput(source_.describe(
        expr.text(), fmt::format("unknown sort '{}'", expr.text()),
        did_you_mean(name, known,
                     fmt::format("the sorts are Bool, Int, Real, String, RegLan{} and (_ BitVec n)",
                                 with_arrays_ ? ", (Array I E)" : ""))));
  }
  std::vector<Sort> arguments;
  for (size_t i = 1; i < expr.size(); ++i)
    arguments.push_back(parse(expr[i], parameters, depth + 1));
  const size_t arity = is_array ? 2 : found->arity;
  if (arguments.size() != arity)
    source_.fail(expr.text(), fmt::format("the sort '{}' takes {} arguments", name, arity));
  if (arity == 0) return found->sort;
  const Sort sort =
      is_array ? Sort::array(arguments[0], arguments[1]) : instantiate(found->sort, arguments);
  if (sort.name().size() > kLongestSort)
    source_.fail(expr.text(), "this sort is too long to write out");
  return sort;
}

std::optional<SortParser::Template> SortParser::find(std::string_view name) const {
  if (const auto own = named_.find(std::string(name)); own != named_.end()) return own->second;
  for (const auto& [spelling, sort] : kTheorySorts) {
    if (spelling == name) return Template{sort};
  }
  return std::nullopt;
}

/// A logic without some theory leaves the names of its sorts free. Every logic has Bool.
void SortParser::add(const SExpr& name, Template named) {
  if (!name.is_symbol()) source_.fail(name.text(), "expected a name here");
  if (name.name() == "Bool" || !named_.emplace(name.name(), named).second) {
    source_.fail(name.text(), fmt::format("the sort '{}' exists already", name.name()));
  }
  added_.emplace_back(name.name());
}

void SortParser::declare(const SExpr& name, uint32_t arity) {
  std::string spelling = quote_symbol(name.name());
  for (size_t position = 0; position < arity; ++position) spelling += ' ' + placeholder(position);
  add(name, {Sort::uninterpreted(arity == 0 ? spelling : fmt::format("({})", spelling)), arity});
}

void SortParser::define(const SExpr& name, std::span<const SExpr> parameters, const SExpr& body) {
  add(name, {parse(body, parameters, 0), parameters.size()});
}

void SortParser::forget_since(size_t mark) {
  for (; added_.size() > mark; added_.pop_back()) named_.erase(added_.back());
}

}  // namespace rulesmith
