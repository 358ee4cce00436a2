#include "enumerator/check/lint/examples.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "enumerator/check/instances/instances.h"
#include "solver/formats/rare/rare.h"
#include "solver/formats/semantics/lowered_case.h"
#include "solver/formats/semantics/phrase.h"

namespace rulesmith::lint {
namespace {

bool has_parameter(const Pattern& pattern, uint32_t number) {
  bool found = false;
  pattern.for_each([&](const Pattern& part) { found |= part == Pattern::of_parameter(number); });
  return found;
}

Phrase phrase_of(const Semantics& semantics, const Pattern& term, const RewriteRule& scope,
                 const Type& type) {
  if (term.is(Pattern::Kind::Constant)) return {.value = term.value, .type = type};
  if (term.is(Pattern::Kind::Parameter)) return {.name = scope.parameters[term.parameter].name};
  if (!term.applies(Op::Call))
    return {.name = to_rare(scope, term, RealSpelling::SmtLib, &semantics)};

  Phrase phrase{&semantics.operation(term.parameter)};
  for (size_t i = 0; i < term.children.size(); ++i)
    phrase.operands.push_back(
        phrase_of(semantics, term.children[i], scope, phrase.operation->operand_types[i]));
  return phrase;
}

}  // namespace

ExampleSource::ExampleSource(const RuleTable& table, const Entry& entry, uint64_t seed)
    : table_(table),
      entry_(entry),
      random_(mix(seed, entry.rank)),
      parameters_(entry.rule().parameters),
      sizes_(parameters_.size()) {
  const auto is_fixed = [](const Parameter& parameter) {
    return parameter.sort.is_exact() &&
           (parameter.sort.sort != Sort::integer() || parameter.is_constant);
  };
  const bool has_own_types = entry.stated->semantics && !entry.stated->text.empty();
  const auto is_exact = [](const Parameter& parameter) { return parameter.sort.is_exact(); };
  for (Parameter& parameter : parameters_) parameter.is_list = false;
  if (std::ranges::all_of(parameters_, is_fixed) ||
      (has_own_types && std::ranges::all_of(parameters_, is_exact)))
    return;

  // Of the rule's instances, take the narrowest in which small numbers do not wrap around.
  constexpr uint32_t kRoomyWidth = 8;
  constexpr size_t kMostInstances = 24;
  TermStore terms;
  RewriteRule plain = entry.stated->semantics
                          ? LoweredCase(table.semantics(), *entry.given).equality()
                          : entry.rule();
  for (Parameter& parameter : plain.parameters) parameter.is_list = false;
  const std::vector<Instance> instances = instances_of(terms, plain, seed, kMostInstances).all;
  if (instances.empty()) return;
  const auto roomy = std::ranges::find_if(instances, [](const Instance& instance) {
    return instance.widths.empty() || *instance.widths.begin() >= kRoomyWidth;
  });
  const Bindings& bindings = (roomy == instances.end() ? instances.back() : *roomy).bindings;
  for (size_t i = 0; i < parameters_.size(); ++i) {
    if (bindings[i].terms.size() != 1) continue;
    const TermId term = bindings[i].terms.front();
    parameters_[i].sort = {.sort = terms.sort(term)};
    if (terms.is_constant(term)) sizes_[i] = Pattern::constant(terms.value(term));
    // The value of an `@bv` is a constant, though it is not marked as one.
    parameters_[i].is_constant |= terms.op(term) == Op::BvToNat;
  }
}

std::optional<Pattern> ExampleSource::draw_literal(const GradualSort& sort) {
  constexpr auto kNumbers =
      std::to_array<int64_t>({2, 3, 4, 5, 6, 8, 12, 16, 1, -1, -2, -3, -4, 0});
  if (!sort.is_exact()) return std::nullopt;
  if (sort.sort == Sort::boolean()) return Pattern::constant(random_.one_in(2));
  if (!sort.sort.is_numeric() && !sort.sort.is(SortKind::BitVec)) return std::nullopt;
  return Pattern::constant(Value::of_number(sort.sort, random_.pick(kNumbers)));
}

std::optional<Example> ExampleSource::draw() { return draw({}, nullptr); }

std::optional<Example> ExampleSource::draw_feeding(const Pattern& part, const Entry& next) {
  Shapes shapes;
  if (!find_shapes(part, next.rule().lhs, next.rule(), shapes) || shapes.empty())
    return std::nullopt;
  return draw(shapes, &next.rule());
}

/// Returns false if the two clash. Whether a repeated variable can agree is left to the rewriting.
bool ExampleSource::find_shapes(const Pattern& own, const Pattern& other, const RewriteRule& next,
                                Shapes& shapes) const {
  if (table_.is_computed(parameters_, own) || own.is(Pattern::Kind::Constant))
    return !other.is(Pattern::Kind::Application) || table_.is_computed(next.parameters, other);
  if (other.is(Pattern::Kind::Parameter) && !next.parameters[other.parameter].is_constant)
    return true;
  if (own.is(Pattern::Kind::Parameter)) {
    shapes.emplace(own.parameter, &other);
    return true;
  }
  const auto agree = [&](const Pattern& first, const Pattern& second) {
    return find_shapes(first, second, next, shapes);
  };
  return own.kind == other.kind && own.op == other.op && own.parameter == other.parameter &&
         std::ranges::equal(own.children, other.children, agree);
}

std::optional<Example> ExampleSource::draw(const Shapes& shapes, const RewriteRule* next) {
  constexpr int kMostDraws = 30;
  const RewriteRule& rule = entry_.rule();
  Example example{{}, parameters_};
  for (size_t i = 0; next != nullptr && i < next->parameters.size(); ++i) {
    Parameter& added = example.unknowns.emplace_back(next->parameters[i]);
    added.is_list = false;
    if (!added.sort.is_exact() && !parameters_.empty())
      added.sort = parameters_[shapes.begin()->first].sort;
    while (std::ranges::count(example.unknowns, added.name, &Parameter::name) > 1)
      added.name += '1';
  }

  for (int draws = 0; draws < kMostDraws; ++draws) {
    Fit own{sizes_};
    Fit other{};
    for (uint32_t i = 0; i < example.unknowns.size(); ++i) {
      const Parameter& unknown = example.unknowns[i];
      const bool is_own = i < parameters_.size();
      // A condition in SMT-LIB may speak of any variable, and then only literals show that it
      // holds.
      const bool is_tested = is_own && !entry_.stated->semantics && rule.condition && draws > 0 &&
                             has_parameter(*rule.condition, i);
      std::optional<Pattern> term =
          unknown.is_constant || is_tested ? draw_literal(unknown.sort) : Pattern::of_parameter(i);
      if (!is_own) {
        other.bindings.push_back(std::move(term));
      } else if (!own.bindings[i]) {
        own.bindings[i] = std::move(term);
      }
    }
    for (const auto& [variable, shape] : shapes)
      own.bindings[variable] = table_.built(*next, other, *shape, example.unknowns);

    const std::optional<Pattern> guard = RuleTable::guard_under(entry_, own);
    if (!guard || table_.truth_of(*guard, example.unknowns) != true) continue;
    std::optional<Pattern> term = table_.built(rule, own, rule.lhs, example.unknowns);
    if (!term) continue;
    example.term = std::move(*term);
    return example;
  }
  return std::nullopt;
}

std::string spell_example(const RuleTable& table, const Pattern& term,
                          std::span<const Parameter> unknowns) {
  const RewriteRule scope{.name = "", .parameters = {unknowns.begin(), unknowns.end()}};
  const Phrase phrase = phrase_of(table.semantics(), term, scope, {});
  const auto write = table.format().write_example;
  return write != nullptr ? write(table.semantics(), phrase) : spell(table.semantics(), phrase);
}

}  // namespace rulesmith::lint
