#include "solver/syntax/sort_parser.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include <fmt/core.h>

#include "solver/syntax/literals.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/spelling.h"

// A sort with parameters is kept as an ordinary Sort that has Sort::parameter in it.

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

std::vector<Sort> numbered_parameters(uint32_t count) {
  std::vector<Sort> parameters;
  parameters.reserve(count);
  for (uint32_t position = 0; position < count; ++position)
    parameters.push_back(Sort::parameter(fmt::format("T{}", position), position));
  return parameters;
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
  if (parameter != parameters.end())
    return parameter_named(*parameter, static_cast<size_t>(parameter - parameters.begin()));

  const std::optional<Template> found = find(name);
  if (!found) {
    std::vector<std::string_view> known;
    known.reserve(kTheorySorts.size() + named_.size());
    for (const auto& entry : kTheorySorts) known.push_back(entry.first);
    for (const auto& entry : named_) known.emplace_back(entry.first);
    throw UnsupportedInput(source_.describe(
        expr.text(), fmt::format("unknown sort '{}'", expr.text()),
        did_you_mean(
            name, known,
            "the sorts are Bool, Int, Real, String, RegLan, (Array I E), (Seq E), (Set E), "
            "(_ BitVec n), (_ FloatingPoint e s) and RoundingMode")));
  }
  if (found->may_stand_alone && !expr.is_list()) return found->sort;

  std::vector<Sort> arguments;
  for (size_t i = 1; i < expr.size(); ++i) {
    arguments.push_back(parse(expr[i], parameters, depth + 1));
  }
  if (arguments.size() != found->arity) {
    source_.fail(expr.text(), fmt::format("the sort '{}' takes {} argument{}", name, found->arity,
                                          found->arity == 1 ? "" : "s"));
  }
  if (arguments.empty()) return found->sort;
  const Sort sort = found->sort.instantiated(arguments);
  if (sort.is_compound() && std::ranges::count(sort.parts(), Sort::regex()) > 0)
    source_.refuse(expr.text(), "a regular expression cannot be a part of this sort");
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
  const std::vector<Sort> parameters = numbered_parameters(2);
  if (name == "Array") return Template{Sort::array(parameters[0], parameters[1]), 2};
  if (name == "Seq") return Template{Sort::sequence(parameters[0]), 1};
  if (name == "Set") return Template{Sort::set(parameters[0]), 1};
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

Sort SortParser::parameter_named(const SExpr& name, size_t position) {
  return Sort::parameter(quote_symbol(name.name()), static_cast<uint32_t>(position));
}

void SortParser::declare(const SExpr& name, uint32_t arity, bool may_stand_alone) {
  const Sort sort = Sort::uninterpreted(quote_symbol(name.name()), numbered_parameters(arity));
  add(name, {sort, arity, may_stand_alone});
}

void SortParser::adopt(Sort declared) {
  assert(declared.is_declared());
  const auto arity = static_cast<uint32_t>(declared.arguments().size());
  const SExpr symbol(SExpr::Kind::Symbol, declared.symbol());
  if (named_.contains(std::string(symbol.name()))) return;
  add(symbol, {declared.with_arguments(numbered_parameters(arity)), arity});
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
