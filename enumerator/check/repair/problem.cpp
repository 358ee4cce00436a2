#include "enumerator/check/repair/problem.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include <fmt/core.h>

#include "solver/eval/instantiate.h"
#include "solver/formats/rare/rare.h"
#include "solver/term/sort_rules.h"
#include "solver/term/transform.h"

namespace rulesmith::repair {
namespace {

template <class Test>
bool has_part(const Pattern& pattern, const Test& test) {
  bool found = false;
  pattern.for_each([&](const Pattern& part) { found |= test(part); });
  return found;
}

bool has_parameter(const Pattern& pattern, size_t parameter) {
  const Pattern wanted = Pattern::of_parameter(parameter);
  return has_part(pattern, [&](const Pattern& part) { return part == wanted; });
}

bool equates_widths(const Pattern& conjunct) {
  const auto is_width = [](const Pattern& side) { return side.is(Pattern::Kind::Width); };
  return conjunct.applies(Op::Equal) && std::ranges::all_of(conjunct.children, is_width);
}

/// The variable inside what a parameter is bound to, which is `(bv2nat v)` for a BitsValue.
TermId inside_conversion(const TermStore& terms, TermId bound) {
  return terms.op(bound) == Op::BvToNat ? terms.argument(bound, 0) : bound;
}

}  // namespace

RepairProblem::RepairProblem(TermStore& terms, const RewriteRule& rule, uint64_t seed)
    : terms_(terms), rule_(rule), bare_(rule), definitions_(rule.parameters.size()) {
  assert(rule.unsupported.empty());
  split_condition();
  kinds_ = parameter_kinds(bare_);
  choose_subjects();
  choose_instances(seed);
}

void RepairProblem::split_condition() {
  bare_.condition.reset();
  const std::vector<ParameterKind> kinds = parameter_kinds(bare_);
  const auto is_list = [&](const Pattern& part) { return rule_.is_list(part); };

  for (const Pattern* conjunct : rule_.conjuncts()) {
    bool is_kept = equates_widths(*conjunct) || has_part(*conjunct, is_list);
    for (const auto [parameter, value] : definitions_in(*conjunct)) {
      if (is_kept || has_parameter(*value, parameter)) continue;
      const bool is_computed =
          !has_parameter(rule_.lhs, parameter) && definitions_[parameter] == nullptr;
      if (is_computed) definitions_[parameter] = value;
      is_kept = is_computed || kinds[parameter] == ParameterKind::Size;
    }
    if (is_kept) {
      add_conjunct(bare_, *conjunct);
    } else {
      open_conjuncts_.push_back(*conjunct);
    }
  }
}

void RepairProblem::choose_subjects() {
  const bool has_constants = rule_has_constants(rule_);
  for (size_t i = 0; i < kinds_.size(); ++i) {
    const Parameter& parameter = rule_.parameters[i];
    const bool is_matched =
        kinds_[i] != ParameterKind::Unused && definitions_[i] == nullptr && !parameter.is_list;
    is_subject_.push_back(is_matched && (parameter.is_constant || !has_constants));
    if (is_subject_[i]) subjects_.push_back(Pattern::of_parameter(i));
  }
}

/// At a narrow width, the tuples for which a rule holds are dense enough to be found by chance.
void RepairProblem::choose_instances(uint64_t seed) {
  constexpr uint32_t kWidestNarrow = 9;
  const auto is_wide = [](const Instance& instance) {
    return !instance.widths.empty() && *instance.widths.rbegin() > kWidestNarrow;
  };
  Instances drawn = instances_of(terms_, bare_, seed);
  has_one_instance_ = drawn.is_complete;
  if (!std::ranges::all_of(drawn.all, is_wide)) std::erase_if(drawn.all, is_wide);

  // An instance is only one example for a condition on sizes, so that needs more of them.
  const size_t most = std::ranges::count(kinds_, ParameterKind::Size) > 0 ? 64 : 12;
  const size_t count = std::min(most, drawn.all.size());
  for (size_t i = 0; i < count; ++i) intern(drawn.all[i * drawn.all.size() / count].bindings);
}

bool RepairProblem::is_about_subjects(const Pattern& pattern) const {
  return !has_part(pattern, [&](const Pattern& part) {
    return part.is(Pattern::Kind::Parameter) && !is_subject_[part.parameter];
  });
}

bool RepairProblem::is_size(const Pattern& pattern) const {
  if (pattern.is(Pattern::Kind::Width)) return true;
  return pattern.is(Pattern::Kind::Parameter) && kinds_[pattern.parameter] == ParameterKind::Size;
}

RewriteRule RepairProblem::with_condition(const Pattern& condition) const {
  RewriteRule repaired = bare_;
  if (condition.applies(Op::And)) {
    for (const Pattern& conjunct : condition.children) add_conjunct(repaired, conjunct);
  } else if (condition != Pattern::constant(true)) {
    add_conjunct(repaired, condition);
  }
  return repaired;
}

std::optional<TermId> RepairProblem::build(const Pattern& pattern, const Bindings& bindings) const {
  const auto is_unbound = [&](const Pattern& part) {
    return part.is(Pattern::Kind::Parameter) && !bindings[part.parameter].is_bound;
  };
  if (has_part(pattern, is_unbound)) return std::nullopt;
  try {
    return instantiate(terms_, pattern, bindings, terms_.maker());
  } catch (const SortError&) {
    return std::nullopt;
  }
}

TermId RepairProblem::variable_for(size_t parameter, size_t place, Sort sort) {
  const auto [found, is_new] = variables_.try_emplace({parameter, place, sort.code()});
  if (is_new) {
    const Parameter& declared = rule_.parameters[parameter];
    found->second = terms_.variable(
        declared.is_list ? fmt::format("{}_{}", declared.name, place + 1) : declared.name, sort);
  }
  return found->second;
}

/// Under another condition a parameter can be of another kind: `(= c 0)` binds `c` to a number.
std::optional<Bindings> RepairProblem::with_own_variables(const Bindings& given) {
  Bindings own(given.size());
  for (size_t i = 0; i < given.size(); ++i) {
    if (kinds_[i] == ParameterKind::Unused) continue;
    if (!given[i].is_bound) return std::nullopt;
    own[i] = given[i];
    if (kinds_[i] == ParameterKind::Size) continue;

    for (size_t place = 0; place < own[i].terms.size(); ++place) {
      TermId& bound = own[i].terms[place];
      const TermId inner = inside_conversion(terms_, bound);
      const TermId variable = variable_for(i, place, terms_.sort(inner));
      bound = inner == bound ? variable : terms_.make(Op::BvToNat, {variable});
    }
  }

  // Random values would not meet a definition, so the parameter is replaced by its value.
  for (size_t i = 0; i < own.size(); ++i) {
    if (definitions_[i] == nullptr || kinds_[i] != ParameterKind::Variable) continue;
    const std::optional<TermId> value = build(*definitions_[i], own);
    if (value) own[i] = Binding::to(*value);
  }
  return own;
}

std::optional<size_t> RepairProblem::intern(const Bindings& given) {
  std::optional<Bindings> bindings = with_own_variables(given);
  if (!bindings) return std::nullopt;
  for (size_t i = 0; i < instances_.size(); ++i) {
    if (std::ranges::equal(instances_[i].bindings, *bindings, {}, &Binding::terms, &Binding::terms))
      return i;
  }

  const std::optional<TermId> lhs = build(bare_.lhs, *bindings);
  const std::optional<TermId> rhs = build(bare_.rhs, *bindings);
  const std::optional<TermId> kept =
      build(bare_.condition.value_or(Pattern::constant(true)), *bindings);
  if (!lhs || !rhs || !kept || terms_.sort(*lhs) != terms_.sort(*rhs)) return std::nullopt;

  const Claim claim = as_memberships(terms_, make_claim(terms_, {*lhs, *rhs}, *kept));
  BareInstance instance{std::move(*bindings), claim};
  for (const Pattern& subject : subjects_) {
    const TermId inner = inside_conversion(terms_, instance.bindings[subject.parameter].terms[0]);
    if (terms_.op(inner) == Op::Variable) instance.subjects.push_back(inner);
  }
  for (const TermId variable : claim.variables) {
    if (std::ranges::count(instance.subjects, variable) == 0) instance.others.push_back(variable);
  }
  const uint32_t width = extent_of(terms_, claim).width;
  instance.is_narrowest = !has_one_instance_ && width > 0 && width <= 2;
  instances_.push_back(std::move(instance));
  return instances_.size() - 1;
}

std::optional<SplitPoint> RepairProblem::locate(const Instance& instance, const Point& point) {
  const std::vector<TermId>& variables = instance.claim.variables;
  assert(point.values.size() == variables.size());
  // Each example takes thousands of operations, which is too slow on such vectors.
  constexpr uint32_t kWidestToLearnFrom = 2048;
  if (!has_one_instance_ && extent_of(terms_, instance.claim).width > kWidestToLearnFrom)
    return std::nullopt;
  const std::optional<size_t> found = intern(instance.bindings);
  if (!found) return std::nullopt;
  const BareInstance& bare = instances_[*found];

  std::map<TermId, Value> values;
  for (size_t i = 0; i < bare.bindings.size(); ++i) {
    if (definitions_[i] != nullptr) continue;
    for (size_t place = 0; place < bare.bindings[i].terms.size(); ++place) {
      const TermId own = inside_conversion(terms_, bare.bindings[i].terms[place]);
      const TermId given = inside_conversion(terms_, instance.bindings[i].terms[place]);
      const auto position = std::ranges::find(variables, given);
      if (position != variables.end()) values[own] = point.values[position - variables.begin()];
      if (terms_.is_constant(given)) values[own] = terms_.value(given);
    }
  }

  const auto tuple_of = [&](Terms wanted) {
    Tuple tuple;
    for (const TermId variable : wanted) {
      const bool is_known = values.contains(variable);
      tuple.push_back(is_known ? values[variable] : Value::numbered(terms_.sort(variable), 0));
    }
    return tuple;
  };
  return SplitPoint{*found, tuple_of(bare.subjects), tuple_of(bare.others)};
}

}  // namespace rulesmith::repair
