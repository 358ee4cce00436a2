#include "enumerator/check/instances/parameter_chooser.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <string>

#include <fmt/core.h>

#include "solver/rewriter/engine/directed_rule.h"

// The part of ParameterChooser that keeps the bindings, draws sorts and values, and builds terms.

namespace rulesmith {

TermId instantiate_for_check(TermStore& terms, const Pattern& pattern,
                             std::span<const ParameterKind> kinds, const Bindings& bindings) {
  const auto is_bits_value = [&](TermId term) {
    for (size_t i = 0; i < kinds.size(); ++i) {
      const Binding& binding = bindings[i];
      if (kinds[i] == ParameterKind::BitsValue && binding.is_bound && binding.terms[0] == term)
        return true;
    }
    return false;
  };
  return instantiate(terms, pattern, bindings, [&](Operator head, Terms arguments) {
    const TermId made = terms.make(head, arguments);

    // A BitsValue parameter is bound to (bv2nat v), so its `@bv` is v itself. The same term over an
    // ordinary variable stays as it is, since the rule under test may be about that very identity.
    if (head.op == Op::IntToBv && terms.op(arguments[0]) == Op::BvToNat) {
      const TermId inner = terms.argument(arguments[0], 0);
      if (is_bits_value(arguments[0]) && terms.sort(inner) == terms.sort(made)) return inner;
    }

    // Other solvers do not read these operators, so they are evaluated where possible, to keep them
    // out of counterexamples.
    const bool is_power = head.op == Op::Pow2 || head.op == Op::Log2 || head.op == Op::IsPow2;
    const std::optional<Value> value = is_power ? value_if_fixed(terms, made) : std::nullopt;
    return value ? terms.constant(*value) : made;
  });
}

TermId with_matched_ranges(TermStore& terms, TermId condition, const RewriteRule& rule,
                           std::span<const ParameterKind> kinds, const Bindings& bindings) {
  for (const Pattern* bits : binding_constants(rule.lhs)) {
    if (kinds[bits->children[0].parameter] != ParameterKind::BitsValue) continue;
    const TermId fits = instantiate_for_check(terms, fits_width(*bits), kinds, bindings);
    if (terms.argument(fits, 0) == terms.argument(fits, 1)) continue;
    condition = condition == terms.constant(true) ? fits : terms.make(Op::And, {condition, fits});
  }
  return condition;
}

ParameterChooser::ParameterChooser(TermStore& terms, const RewriteRule& rule,
                                   std::span<const ParameterKind> kinds, uint64_t seed)
    : terms_(terms),
      rule_(rule),
      kinds_(kinds),
      definitions_(definitions_in_condition(rule)),
      random_(seed) {
  assert(kinds.size() == rule.parameters.size());
}

const Bindings& ParameterChooser::propose(uint32_t scale) {
  assert(scale > 0);
  scale_ = scale;
  bindings_.assign(rule_.parameters.size(), {});
  assigned_lengths_.clear();
  return complete_bindings();
}

const Bindings& ParameterChooser::propose(const SizeAssignment& assignment) {
  constexpr uint32_t kScaleOfOpenWidths = 4;
  assert(assignment.choices.size() == rule_.parameters.size());
  scale_ = kScaleOfOpenWidths;
  bindings_.assign(rule_.parameters.size(), {});
  assigned_lengths_.clear();

  for (uint32_t parameter = 0; parameter < assignment.choices.size(); ++parameter) {
    assigned_lengths_.push_back(assignment.choices[parameter].length);
    bind_as_assigned(parameter, assignment.choices[parameter]);
  }
  return complete_bindings();
}

void ParameterChooser::bind_as_assigned(uint32_t parameter, const SizeAssignment::Choice& choice) {
  if (choice.number) {
    bindings_[parameter] = Binding::to(terms_.constant(*choice.number));
    return;
  }

  const Parameter& declared = rule_.parameters[parameter];
  const bool is_exact_list = declared.is_list && declared.sort.family == GradualSort::Family::Exact;
  if (choice.width == 0 && !choice.is_total_width && !is_exact_list) return;

  const Sort sort =
      is_exact_list ? declared.sort.sort : Sort::bit_vector(std::max(choice.width, 1U));
  std::vector<Sort> sorts(declared.is_list ? choice.length : 1, sort);
  if (choice.is_total_width && !sorts.empty()) {
    // The operands get equal shares of the width, and the first also gets the remainder.
    assert(declared.is_list);
    const uint32_t share = choice.width / choice.length;
    std::ranges::fill(sorts, Sort::bit_vector(share));
    sorts.front() = Sort::bit_vector(share + choice.width % choice.length);
  }
  bindings_[parameter].sort = sort;
  bind_variables(parameter, sorts);
}

const Bindings& ParameterChooser::complete_bindings() {
  constexpr size_t kLongestChainOfDefinitions = 8;
  choose(rule_.lhs, std::nullopt);

  // A size on the left may have been guessed before the parameters that define it were bound.
  const size_t rounds = std::min(definitions_.size(), kLongestChainOfDefinitions);
  for (size_t round = 0; round < rounds; ++round) {
    for (const Definition& definition : definitions_) {
      if (kinds_[definition.parameter] == ParameterKind::Size)
        bind_by_definition(definition.parameter);
    }
  }

  if (rule_.condition) choose(*rule_.condition, Sort::boolean());
  choose(rule_.rhs, sort_of(rule_.lhs));
  return bindings_;
}

void ParameterChooser::bind_variables(uint32_t parameter, std::span<const Sort> sorts) {
  const Parameter& declared = rule_.parameters[parameter];
  // Solvers refuse a variable that is named like an operator or a constant.
  const auto is_taken = [&](const std::string& name) {
    if (find_operator(name, 2) || name == "true" || name == "false") return true;
    return name != declared.name &&
           std::ranges::count(rule_.parameters, name, &Parameter::name) > 0;
  };

  Binding& binding = bindings_[parameter];
  binding.is_bound = true;
  for (const Sort sort : sorts) {
    const size_t place = binding.terms.size();
    const auto [found, is_new] = variables_.try_emplace({parameter, place, sort.code()});
    if (is_new) {
      std::string name =
          declared.is_list ? fmt::format("{}_{}", declared.name, place + 1) : declared.name;
      while (is_taken(name)) name += '!';
      found->second = terms_.variable(std::move(name), sort);
    }
    binding.terms.push_back(found->second);
  }
}

bool ParameterChooser::bind_by_definition(uint32_t parameter) {
  assert(kinds_[parameter] == ParameterKind::Size);
  for (const auto [defined, value] : definitions_) {
    if (defined != parameter || !is_bound(*value)) continue;
    const std::optional<Value> number = value_if_fixed(terms_, build(*value));
    if (!number || number->kind() != SortKind::Int) continue;
    bindings_[parameter] = Binding::to(terms_.constant(*number));
    return true;
  }
  return false;
}

bool ParameterChooser::is_bound(const Pattern& pattern) const {
  if (pattern.is(Pattern::Kind::Parameter)) return bindings_[pattern.parameter].is_bound;
  return std::ranges::all_of(pattern.children,
                             [&](const Pattern& child) { return is_bound(child); });
}

ParameterChooser::SortHint ParameterChooser::sort_of(const Pattern& pattern) {
  if (rule_.is_list(pattern) && bindings_[pattern.parameter].terms.empty()) return std::nullopt;
  return terms_.sort(build(pattern));
}

TermId ParameterChooser::build(const Pattern& pattern) {
  return instantiate_for_check(terms_, pattern, kinds_, bindings_);
}

Sort ParameterChooser::random_sort(const GradualSort& family, SortHint wanted) {
  if (family.family == GradualSort::Family::Exact) return family.sort;
  if (wanted && family.admits(*wanted)) return *wanted;
  if (family.family == GradualSort::Family::Float) return random_float_sort();

  const Sort bits = Sort::bit_vector(random_width());
  if (family.family == GradualSort::Family::BitVec) return bits;
  if (family.family == GradualSort::Family::Seq) return Sort::string();
  if (family.family == GradualSort::Family::Any && !random_.one_in(6)) {
    const std::array scalars{Sort::boolean(), Sort::integer(), Sort::real(), Sort::string(), bits};
    return random_.pick(scalars);
  }

  const std::array components{Sort::boolean(), Sort::integer(), bits};
  const Sort index = random_.pick(components);
  if (family.family == GradualSort::Family::Sequence) return Sort::sequence(index);
  if (family.family == GradualSort::Family::Set) return Sort::set(index);
  const bool is_nested = random_.one_in(8);
  const Sort element = is_nested ? random_sort({GradualSort::Family::Array}, std::nullopt)
                                 : random_.pick(components);
  return Sort::array(index, element);
}

uint32_t ParameterChooser::random_width() {
  return random_.one_in(2) ? scale_ : static_cast<uint32_t>(random_.between(1, scale_));
}

/// At the scale of a standard format, mostly that one. Otherwise a tiny format, which the solver
/// decides at once and in which rounding is coarse.
Sort ParameterChooser::random_float_sort() {
  for (const FloatFormat format : {kFloat16, kFloat32, kFloat64}) {
    if (scale_ == format.width() && !random_.one_in(4)) return Sort::floating_point(format);
  }
  const int64_t most = std::clamp<int64_t>(scale_, FloatFormat::kFewestBits, 5);
  const auto draw = [&] {
    return static_cast<uint32_t>(random_.between(FloatFormat::kFewestBits, most));
  };
  return Sort::floating_point({draw(), draw()});
}

Integer ParameterChooser::random_value(uint32_t width) {
  assert(width > 0);
  Integer power = Integer::power_of_two(random_.below(width));
  switch (random_.below(7)) {
    case 0: return Integer(random_.between(-2, 2)).low_bits(width);
    case 1: return power;
    case 2: return (-power).low_bits(width);
    case 3: return (power + random_.between(-1, 1)).low_bits(width);
    case 4: return random_.bits(width);
    // Two times in seven, the value is of the size of a shift amount.
    default: return Integer(random_.between(0, width + 1)).low_bits(width);
  }
}

}  // namespace rulesmith
