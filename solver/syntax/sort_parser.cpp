#include "solver/syntax/sort_parser.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "solver/syntax/literals.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/spelling.h"

// A sort with parameters is kept as an ordinary Sort, in which each parameter is an uninterpreted
// sort with a placeholder for its name. An uninterpreted sort is nothing but its name, so applying
// a declared sort such as (List T) to an argument is a replacement in that name.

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
    {"RoundingMode", Sort::rounding_mode()},
    {"Float16", Sort::floating_point(kFloat16)},
    {"Float32", Sort::floating_point(kFloat32)},
    {"Float64", Sort::floating_point(kFloat64)},
    {"Float128", Sort::floating_point(kFloat128)},
});

/// The name that stands for a parameter. It clashes with no other, since SMT-LIB allows no
/// backslash in a symbol.
std::string placeholder(size_t position) { return fmt::format("\\{}\\", position); }

/// The position of the parameter, among the first `count`, whose placeholder `text` starts with.
std::optional<size_t> leading_placeholder(std::string_view text, size_t count) {
  for (size_t position = 0; position < count; ++position) {
    if (text.starts_with(placeholder(position))) return position;
  }
  return std::nullopt;
}

/// `sort` with `arguments` in place of the placeholders.
Sort instantiate(Sort sort, std::span<const Sort> arguments) {
  if (sort.is(SortKind::Array)) {
    return Sort::array(instantiate(sort.index(), arguments),
                       instantiate(sort.element(), arguments));
  }
  if (!sort.is(SortKind::Uninterpreted)) return sort;

  const std::string pattern = sort.name();
  std::string name;
  std::string_view rest = pattern;
  while (!rest.empty()) {
    const std::optional<size_t> position = leading_placeholder(rest, arguments.size());
    if (!position) {
      name += rest.front();
      rest.remove_prefix(1);
      continue;
    }
    if (pattern == placeholder(*position)) return arguments[*position];
    name += arguments[*position].name();
    rest.remove_prefix(placeholder(*position).size());
  }
  return Sort::uninterpreted(name);
}

}  // namespace

Sort SortParser::parse(const SExpr& expr, std::span<const SExpr> parameters, size_t depth) const {
  const bool is_bit_vector = expr.size() == 3 && expr.opens_with("_") && expr[1].text() == "BitVec";
  const bool is_sygus_1_bit_vector = expr.size() == 2 && expr.opens_with("BitVec");
  if (is_bit_vector || is_sygus_1_bit_vector) {
    return Sort::bit_vector(
        parse_bounded(source_, expr.items().back(), "a width", 1, Sort::kMaxWidth));
  }
  if (expr.size() > 1 && expr.opens_with("_") && expr[1].text() == "FloatingPoint") {
    if (expr.size() != 4)
      source_.fail(expr.text(), "expected two widths, as in (_ FloatingPoint 8 24)");
    return Sort::floating_point(parse_format(source_, expr));
  }
  if (depth == kDeepestSort) {
    source_.refuse(expr.text(), fmt::format("a sort nests at most {} deep", depth));
  }

  const std::string_view name = expr.size() > 1 ? expr[0].name() : expr.name();
  const auto parameter = std::ranges::find(parameters, name, &SExpr::name);
  if (parameter != parameters.end()) {
    return Sort::uninterpreted(placeholder(static_cast<size_t>(parameter - parameters.begin())));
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
                     fmt::format("the sorts are Bool, Int, Real, String, RegLan{}, (_ BitVec n), "
                                 "(_ FloatingPoint e s) and RoundingMode",
                                 with_arrays_ ? ", (Array I E)" : ""))));
  }

  std::vector<Sort> arguments;
  for (size_t i = 1; i < expr.size(); ++i) {
    arguments.push_back(parse(expr[i], parameters, depth + 1));
  }
  const size_t arity = is_array ? 2 : found->arity;
  if (arguments.size() != arity) {
    source_.fail(expr.text(), fmt::format("the sort '{}' takes {} arguments", name, arity));
  }
  if (arity == 0) return found->sort;
  const Sort sort =
      is_array ? Sort::array(arguments[0], arguments[1]) : instantiate(found->sort, arguments);
  if (sort.name().size() > kLongestSort) {
    source_.fail(expr.text(), "this sort is too long to write out");
  }
  return sort;
}

std::optional<SortParser::Template> SortParser::find(std::string_view name) const {
  if (const auto own = named_.find(std::string(name)); own != named_.end()) return own->second;
  for (const auto& [spelling, sort] : kTheorySorts) {
    if (spelling == name) return Template{sort};
  }
  return std::nullopt;
}

/// A script may name a sort of its own Int, for example, because its logic may lack that theory.
/// Only Bool is in every logic.
void SortParser::add(const SExpr& name, Template named) {
  if (!name.is_symbol()) source_.fail(name.text(), "expected a name here");
  if (name.name() == "Bool" || named_.contains(std::string(name.name()))) {
    source_.fail(name.text(), fmt::format("the sort '{}' exists already", name.name()));
  }
  named_.emplace(name.name(), named);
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
  while (added_.size() > mark) {
    named_.erase(added_.back());
    added_.pop_back();
  }
}

}  // namespace rulesmith
