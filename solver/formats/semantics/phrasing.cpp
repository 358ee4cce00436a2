#include "solver/formats/semantics/phrasing.h"

#include <algorithm>
#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/semantics/lowering.h"
#include "solver/term/sort_rules.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

/// What a cover costs for each unit of an operator's own cost, which counts only at run time. Each
/// operator costs one more, so that the shortest text wins a tie.
constexpr size_t kRunTimeCost = 100;
/// For a likeness, and for a literal in a type of another sort.
constexpr size_t kInexactCost = 10;
/// As in Go's `(Const8 [int8(uint8(c) >> 1)])`.
constexpr int kMostConversionsInARow = 2;

}  // namespace

/// The search for the covers of the terms of one rule.
class Phraser::Cover {
 public:
  Cover(const Phraser& phraser, std::span<const Parameter> parameters, std::span<const Type> types)
      : phraser_(phraser), builder_(parameters), terms_(builder_.terms()), types_(types) {}

  Sort sort_of(const Pattern& pattern) { return terms_.sort(term_of(pattern)); }

  Phrase phrase(const Pattern& pattern, const Type& wanted) {
    const TermId term = term_of(pattern);
    if (std::optional<Choice> choice = best(term, wanted, kMostConversionsInARow))
      return std::move(choice->phrase);
    throw Unsupported(obstacle_in(term, wanted));
  }

 private:
  struct Choice {
    size_t cost;
    Phrase phrase;
  };

  TermId term_of(const Pattern& pattern) {
    try {
      const TermId folded = builder_.build(pattern);
      const Pattern binary = in_binary_form(builder_.pattern_of(folded));
      return builder_.build(binary);
    } catch (const SortError&) {
      throw Unsupported("a rule whose sorts are not fixed");
    }
  }

  /// The innermost operator for which no type has a cover, or else the one at the root.
  std::string obstacle_in(TermId term, const Type& wanted) const {
    for (const TermId argument : terms_.arguments(term)) {
      const auto is_cover = [&](const auto& entry) {
        return std::get<0>(entry.first) == argument && entry.second;
      };
      const auto was_tried = [&](const auto& entry) {
        return std::get<0>(entry.first) == argument;
      };
      if (std::ranges::any_of(known_, was_tried) && std::ranges::none_of(known_, is_cover))
        return obstacle_in(argument, wanted);
    }
    const std::string sort = terms_.sort(term).name();
    if (terms_.is_constant(term)) return "this constant of sort " + sort;
    if (terms_.op(term) == Op::Variable && wanted.is_constant && !terms_.is_symbolic_constant(term))
      return "a guard on a value that is no constant";
    if (terms_.op(term) == Op::Variable)
      return fmt::format("the variable {} of sort {} in this place", terms_.name(term), sort);
    return fmt::format("{} of sort {} in this place", info(terms_.op(term)).name(), sort);
  }

  std::optional<Choice> best(TermId term, const Type& wanted, int conversions) {
    const std::tuple key{term, wanted.text(), conversions};
    if (const auto found = known_.find(key); found != known_.end()) return found->second;

    std::optional<Choice> cheapest = leaf(term, wanted);
    const auto try_tiles = [&](Op root, int conversions_below) {
      const auto tiles = phraser_.tiles_.find(root);
      if (tiles == phraser_.tiles_.end()) return;
      for (const Tile& tile : tiles->second) {
        std::optional<Choice> choice = by_tile(tile, term, wanted, conversions_below);
        if (choice && (!cheapest || choice->cost < cheapest->cost)) cheapest = std::move(choice);
      }
    };
    if (terms_.op(term) != Op::Variable) try_tiles(terms_.op(term), kMostConversionsInARow);
    if (conversions > 0) try_tiles(Op::Variable, conversions - 1);
    return known_[key] = std::move(cheapest);
  }

  std::optional<Choice> leaf(TermId term, const Type& wanted) const {
    const Sort sort = terms_.sort(term);
    if (terms_.is_constant(term)) {
      const bool fits = wanted.sort.admits(sort);
      if (wanted.name.empty() ? !fits : !wanted.is_constant) return std::nullopt;
      return Choice{fits ? 0 : kInexactCost,
                    {.value = terms_.value(term), .type = wanted, .sort = sort}};
    }
    const Terms variables = builder_.variables();
    const auto found = std::ranges::find(variables, term);
    if (found == variables.end()) return std::nullopt;
    const Type& type = types_[static_cast<size_t>(found - variables.begin())];
    if (!wanted.accepts(type) || (wanted.is_constant && !type.is_constant)) return std::nullopt;
    return Choice{0, {.name = terms_.name(term), .type = type, .sort = sort}};
  }

  std::optional<Choice> by_tile(const Tile& tile, TermId term, const Type& wanted,
                                int conversions) {
    const Operation& operation = *tile.operation;
    const Type type = operation.result_type.value_or(Type{.sort = {.sort = terms_.sort(term)}});
    if (!wanted.accepts(type)) return std::nullopt;
    Bindings bindings(operation.parameters.size());
    if (!match(tile.pattern, term, bindings) || !complete(tile, term, bindings))
      return std::nullopt;

    Choice choice{1, {.operation = &operation, .type = type, .sort = terms_.sort(term)}};
    if (!type.is_constant) choice.cost += kRunTimeCost * operation.cost;
    if (tile.is_likeness) choice.cost += kInexactCost;
    for (size_t i = 0; i < operation.arity(); ++i) {
      const TermId operand = bindings[i].terms.front();
      if (operand == term && !tile.pattern.is(Pattern::Kind::Parameter)) return std::nullopt;
      std::optional<Choice> inner = best(operand, operation.operand_types[i], conversions);
      if (!inner) return std::nullopt;
      choice.cost += inner->cost;
      choice.phrase.operands.push_back(std::move(inner->phrase));
    }
    return choice;
  }

  /// Binds the parameters that stand as operands. Indices and constants are left to `complete`.
  bool match(const Pattern& pattern, TermId term, Bindings& bindings) const {
    if (pattern.is(Pattern::Kind::Parameter)) {
      bindings[pattern.parameter] = Binding::to(term);
      return true;
    }
    if (terms_.is_constant(term)) return true;
    const auto matches = [&](const Pattern& operand, TermId argument) {
      return match(operand, argument, bindings);
    };
    return pattern.applies(terms_.op(term)) &&
           std::ranges::equal(pattern.arguments(), terms_.arguments(term), matches);
  }

  /// An Int operand that is still unbound is a width, such as the type of an instruction. Tries the
  /// widths at hand, until the tile comes out as `term`.
  bool complete(const Tile& tile, TermId term, Bindings& bindings) {
    const Operation& operation = *tile.operation;
    std::vector<uint32_t> widths;
    std::vector<size_t> unbound;
    if (terms_.sort(term).is(SortKind::BitVec)) widths.push_back(terms_.sort(term).width());
    for (size_t i = 0; i < operation.arity(); ++i) {
      if (bindings[i].is_bound) {
        const uint32_t width = terms_.sort(bindings[i].terms.front()).width();
        if (width > 0) widths.push_back(width);
      } else if (operation.operand_types[i].sort == GradualSort{.sort = Sort::integer()}) {
        unbound.push_back(i);
      } else {
        return false;
      }
    }
    if (unbound.empty()) return comes_out_as(tile, bindings, term);

    widths.push_back(1);
    return std::ranges::any_of(widths, [&](uint32_t width) {
      for (const size_t i : unbound) bindings[i] = Binding::to(terms_.constant(Integer(width)));
      return comes_out_as(tile, bindings, term);
    });
  }

  bool comes_out_as(const Tile& tile, const Bindings& bindings, TermId term) {
    const auto make = [&](Operator head, Terms arguments) {
      return make_folded(terms_, head, arguments);
    };
    try {
      return instantiate(terms_, tile.pattern, bindings, make) == term;
    } catch (const SortError&) {
      return false;
    }
  }

  const Phraser& phraser_;
  TermBuilder builder_;
  TermStore& terms_;
  std::span<const Type> types_;
  std::map<std::tuple<TermId, std::string, int>, std::optional<Choice>> known_;
};

Type usual_type(const Semantics& semantics, Sort sort, bool is_constant) {
  for (const TypeDefinition& definition : semantics.types()) {
    if (definition.type.sort.admits(sort) && definition.type.is_constant == is_constant)
      return definition.type;
  }
  return {.sort = {.sort = sort}, .is_constant = is_constant};
}

Phraser::Phraser(const Semantics& semantics, TypeChoice choose)
    : semantics_(semantics), choose_(std::move(choose)) {
  if (!choose_) {
    choose_ = [&semantics](Sort sort, bool is_constant) {
      return usual_type(semantics, sort, is_constant);
    };
  }
  for (const Operation& operation : semantics.operations()) {
    if (operation.is_macro) continue;
    if (operation.arbitrary_count() == 0)
      add_tile(operation, operation.value, /*is_likeness=*/false);
    for (const Pattern& likeness : operation.likenesses) add_tile(operation, likeness, true);
  }
}

void Phraser::add_tile(const Operation& operation, const Pattern& pattern, bool is_likeness) {
  Tile tile{&operation, {}, is_likeness};
  try {
    // No rule has the whole of a large meaning, such as that of a count of leading zeros.
    constexpr size_t kLargestTile = 200;
    tile.pattern = in_binary_form(
        Lowering(semantics_, operation.parameters, kLargestTile).lower(pattern).value);
  } catch (const Unsupported&) {
    return;
  }

  bool has_only_operands = true;
  tile.pattern.for_each([&](const Pattern& part) {
    has_only_operands &= !part.is(Pattern::Kind::Parameter) || part.parameter < operation.arity();
  });
  // A constant is written as a literal, and not as one of the helpers that happen to equal it.
  const bool is_conversion = tile.pattern.is(Pattern::Kind::Parameter);
  if (!has_only_operands || (!is_conversion && !tile.pattern.is(Pattern::Kind::Application)))
    return;
  tiles_[is_conversion ? Op::Variable : tile.pattern.op].push_back(std::move(tile));
}

PhrasedRule Phraser::phrase(const RewriteRule& rule) const {
  PhrasedRule result;
  std::vector<Type> types;
  for (const Parameter& parameter : rule.parameters) {
    types.push_back(choose_(parameter.sort.sort, parameter.is_constant));
    result.variables.push_back(
        {.name = parameter.name, .type = types.back(), .sort = parameter.sort.sort});
  }

  Cover cover(*this, rule.parameters, types);
  const Type type = choose_(cover.sort_of(rule.lhs), /*is_constant=*/false);
  result.lhs = cover.phrase(rule.lhs, type);
  result.rhs = cover.phrase(rule.rhs, type);
  if (rule.condition) result.guards = phrase_guard(*rule.condition, rule.parameters, types);
  return result;
}

Phrase Phraser::phrase_term(const Pattern& term, const Type& wanted,
                            std::span<const Parameter> parameters,
                            std::span<const Type> types) const {
  return Cover(*this, parameters, types).phrase(term, wanted);
}

std::vector<Phrase> Phraser::phrase_guard(const Pattern& condition,
                                          std::span<const Parameter> parameters,
                                          std::span<const Type> types) const {
  Cover cover(*this, parameters, types);
  const Type type = choose_(Sort::boolean(), /*is_constant=*/true);
  std::vector<Phrase> guards;
  for (const Pattern& conjunct : conjuncts_in(condition))
    guards.push_back(cover.phrase(conjunct, type));
  return guards;
}

}  // namespace rulesmith
