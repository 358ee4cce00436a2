#include "solver/formats/semantics/lowered_case.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <string>
#include <utility>

#include "solver/formats/rare/coercions.h"
#include "solver/term/sort_rules.h"

namespace rulesmith {
namespace {

/// The conjuncts of `formula` that `known` does not have.
Pattern without(const Pattern& formula, const Pattern& known) {
  std::vector<Pattern> rest;
  for (const Pattern& conjunct : conjuncts_in(formula)) {
    if (std::ranges::count(conjuncts_in(known), conjunct) == 0) rest.push_back(conjunct);
  }
  return conjunction(rest);
}

Pattern implication(const Pattern& premise, const Pattern& conclusion) {
  if (conjuncts_in(premise).empty() || conjuncts_in(conclusion).empty()) return conclusion;
  return Pattern::apply(Op::Implies, {premise, conclusion});
}

/// Evaluates what has no variable. Throws SortError if the rule is ill-sorted.
void fold(RewriteRule& rule) {
  TermBuilder builder(rule.parameters);
  const TermStore& terms = builder.terms();
  const TermId lhs = builder.build(rule.lhs);
  const TermId rhs = builder.build(rule.rhs);
  const TermId condition = builder.build(*rule.condition);
  if (terms.sort(lhs) != terms.sort(rhs) || terms.sort(condition) != Sort::boolean())
    throw SortError("the sides differ in their sorts");
  rule.lhs = builder.pattern_of(lhs);
  rule.rhs = builder.pattern_of(rhs);
  rule.condition = builder.pattern_of(condition);
}

}  // namespace

LoweredCase::LoweredCase(const Semantics& semantics, const RuleCase& given) : case_(given) {
  const RewriteRule& rule = given.rule;
  if (!rule.unsupported.empty()) throw Unsupported(rule.unsupported);
  Lowering lowering(semantics, rule.parameters);

  if (rule.condition) {
    const Meaning guard = lowering.lower(*rule.condition);
    guard_ = conjunction(std::array{guard.is_safe, guard.is_defined, guard.value});
  }
  const TypeDefinition* type = semantics.find_type(given.type.name);
  const auto observed = [&](const Pattern& side) {
    return type != nullptr && type->observed ? substituted(*type->observed, {&side, 1}) : side;
  };
  lhs_ = lowering.lower(observed(rule.lhs));
  rhs_ = lowering.lower(observed(rule.rhs));

  std::vector<Pattern> domains;
  domains.reserve(given.types.size() + 1);
  for (size_t i = 0; i < given.types.size(); ++i)
    domains.push_back(lowering.membership(given.types[i], Pattern::of_parameter(i)));
  domains.push_back(lowering.arbitrary_domain());
  domain_ = conjunction(domains);
  // What the types of the variables say is no further condition.
  for (Pattern* formula : {&guard_, &lhs_.is_defined, &rhs_.is_defined})
    *formula = without(*formula, domain_);

  parameters_.assign(lowering.parameters().begin(), lowering.parameters().end());
  // No condition can speak of these, so they are not among the constants that `--repair` looks at.
  for (const RuleCase::Unknown& unknown : given.unknowns)
    parameters_[unknown.parameter].is_constant = false;
  is_exact_ = std::ranges::all_of(parameters_, [](const Parameter& parameter) {
    return parameter.sort.is_exact() && !parameter.is_list;
  });
  // A term cannot show that matching binds the value of an `@bv`.
  lhs_.value.for_each([&](const Pattern& part) {
    is_exact_ &= !part.is(Pattern::Kind::Bits) || !part.children[0].is(Pattern::Kind::Parameter);
  });
}

Pattern LoweredCase::refinement() const {
  const Pattern sides = Pattern::apply(Op::Equal, {lhs_.value, rhs_.value});
  const Pattern is_kept =
      implication(lhs_.is_defined, conjunction(std::array{rhs_.is_defined, sides}));
  return implication(lhs_.is_safe, conjunction(std::array{rhs_.is_safe, is_kept}));
}

void LoweredCase::add_witness(std::span<const Value> values) {
  assert(values.size() == case_.free_choices.size());
  std::vector<Pattern> images;
  images.reserve(parameters_.size());
  for (size_t i = 0; i < parameters_.size(); ++i) images.push_back(Pattern::of_parameter(i));
  for (size_t i = 0; i < values.size(); ++i)
    images[case_.free_choices[i]] = Pattern::constant(values[i]);
  witnessed_.push_back(substituted(refinement(), images));
}

Pattern LoweredCase::or_witnessed(Pattern formula) const {
  for (const Pattern& holds : witnessed_)
    formula = Pattern::apply(Op::Or, {holds, std::move(formula)});
  return formula;
}

RewriteRule LoweredCase::equality() const {
  // As a premise, that no witness does would make a sound rule vacuous.
  Pattern right = rhs_.value;
  for (const Pattern& holds : witnessed_)
    right = Pattern::apply(Op::Ite, {holds, lhs_.value, std::move(right)});
  return make_rule(
      std::array{domain_, guard_, lhs_.is_safe, lhs_.is_defined, rhs_.is_safe, rhs_.is_defined},
      lhs_.value, std::move(right));
}

std::optional<RewriteRule> LoweredCase::definedness() const {
  return obligation(lhs_.is_defined, conjunction(std::array{rhs_.is_safe, rhs_.is_defined}));
}

std::optional<RewriteRule> LoweredCase::safety() const {
  const Pattern is_safe = without(rhs_.is_safe, lhs_.is_safe);
  if (conjuncts_in(lhs_.is_defined).empty() || conjuncts_in(is_safe).empty()) return std::nullopt;
  // As a premise, that the left side is undefined could make the rule vacuous.
  return obligation(Pattern::constant(true), Pattern::apply(Op::Or, {lhs_.is_defined, is_safe}));
}

std::optional<RewriteRule> LoweredCase::obligation(const Pattern& premise,
                                                   const Pattern& wanted) const {
  const Pattern premises = conjunction(std::array{domain_, guard_, lhs_.is_safe, premise});
  const Pattern rest = without(wanted, premises);
  if (conjuncts_in(rest).empty()) return std::nullopt;

  // Gradual sorts, and the range of an `@bv`, are what the sides make them. So both sides must stay
  // in the rule, the left one on the left, though only in formulas that always hold.
  const auto mention = [](const Pattern& term) { return Pattern::apply(Op::Equal, {term, term}); };
  const Pattern sides = Pattern::apply(Op::Equal, {lhs_.value, rhs_.value});
  RewriteRule rule = make_rule({&premises, 1}, mention(lhs_.value),
                               conjunction(std::array{or_witnessed(rest), mention(sides)}));
  if (rule.lhs == rule.rhs) return std::nullopt;
  return rule;
}

RewriteRule LoweredCase::for_repair(bool keeps_guard) const {
  const Pattern truth = Pattern::constant(true);
  const Pattern is_total = conjunction(
      std::array{domain_, lhs_.is_safe, lhs_.is_defined, rhs_.is_safe, rhs_.is_defined});
  if (is_total == truth && !keeps_guard) return equality();

  const Pattern premises =
      conjunction(std::array{domain_, keeps_guard ? guard_ : truth, lhs_.is_safe});
  const Pattern sides = Pattern::apply(Op::Equal, {lhs_.value, rhs_.value});
  const Pattern is_kept =
      implication(lhs_.is_defined, conjunction(std::array{rhs_.is_defined, sides}));
  const Pattern claim = conjunction(std::array{without(rhs_.is_safe, premises), is_kept});
  RewriteRule rule =
      make_rule(std::array{keeps_guard ? truth : guard_}, implication(premises, claim), truth);

  // A repair does not repeat the left side. But a claim about constants alone is its own best
  // condition.
  bool has_variable = false;
  rule.lhs.for_each([&](const Pattern& part) {
    has_variable |= part.is(Pattern::Kind::Parameter) && !parameters_[part.parameter].is_constant;
  });
  if (!has_variable) std::swap(rule.lhs, rule.rhs);
  return rule;
}

std::vector<RewriteRule> LoweredCase::for_rewriting() const {
  if (!case_.unknowns.empty()) throw Unsupported(case_.unknowns.front().cause);
  const auto is_arbitrary = [&](const Pattern& part) {
    return part.is(Pattern::Kind::Parameter) && part.parameter >= case_.rule.parameters.size();
  };
  const auto is_about_variables = [&](const Pattern& conjunct) {
    bool has_variable = false;
    conjunct.for_each([&](const Pattern& part) {
      has_variable |= part.is(Pattern::Kind::Parameter) && !is_arbitrary(part);
    });
    return has_variable || !is_indeterminate(conjunct);
  };

  RewriteRule rule = equality();
  std::vector<Pattern> kept;
  for (const Pattern* conjunct : rule.conjuncts()) {
    if (is_about_variables(*conjunct)) kept.push_back(*conjunct);
  }
  rule.condition.reset();
  if (!kept.empty()) rule.condition = conjunction(kept);
  // Operators that the language tells apart may mean the same, so only an order prevents loops.
  rule.is_equation = true;
  if (rule.condition == Pattern::constant(false)) return {};
  if (!is_exact_) return {rule};

  TermBuilder builder(parameters_);
  RewriteRule as_written = rule;
  as_written.lhs = builder.pattern_of(builder.build_as_written(lhs_.value));
  if (as_written.lhs == rule.lhs) return {rule};
  return {rule, as_written};
}

bool LoweredCase::is_indeterminate(const Pattern& pattern) const {
  if (pattern.is(Pattern::Kind::Parameter)) {
    return pattern.parameter >= case_.rule.parameters.size() ||
           std::ranges::count(case_.unknowns, pattern.parameter, &RuleCase::Unknown::parameter) > 0;
  }
  return std::ranges::any_of(pattern.children,
                             [&](const Pattern& child) { return is_indeterminate(child); });
}

RewriteRule LoweredCase::make_rule(std::span<const Pattern> premises, Pattern lhs,
                                   Pattern rhs) const {
  RewriteRule rule{.name = case_.rule.name,
                   .file = case_.rule.file,
                   .line = case_.rule.line,
                   .parameters = parameters_,
                   .condition = conjunction(premises),
                   .lhs = std::move(lhs),
                   .rhs = std::move(rhs)};
  add_coercions(rule);
  try {
    if (is_exact_) fold(rule);
  } catch (const SortError& error) {
    // An Int parameter may be an index, and then only the instances of the rule are terms.
    const auto is_number = [](const Parameter& each) { return each.sort.sort == Sort::integer(); };
    if (std::ranges::none_of(parameters_, is_number))
      throw Unsupported(std::string("an ill-sorted term: ") + error.what());
  }
  if (conjuncts_in(*rule.condition).empty()) rule.condition.reset();
  return rule;
}

}  // namespace rulesmith
