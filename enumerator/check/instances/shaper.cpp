#include "enumerator/check/instances/shaper.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "solver/term/sort_rules.h"

namespace rulesmith {

using Kind = Pattern::Kind;

Shaper::Shaper(TermStore& terms, const RewriteRule& rule, std::span<const Role> roles,
               uint64_t seed)
    : terms_(terms), rule_(rule), roles_(roles), random_(seed) {
  for (const Pattern* conjunct : rule.conjuncts())
    std::ranges::copy(definitions_in(*conjunct), std::back_inserter(definitions_));
}

const Bindings& Shaper::propose(uint32_t scale) {
  scale_ = scale;
  bindings_.assign(rule_.parameters.size(), {});
  planned_lengths_.clear();
  return complete_bindings();
}

const Bindings& Shaper::propose(const Plan& plan) {
  assert(plan.choices.size() == rule_.parameters.size());
  scale_ = 4;
  bindings_.assign(rule_.parameters.size(), {});
  planned_lengths_.clear();
  for (uint32_t parameter = 0; parameter < plan.choices.size(); ++parameter) {
    planned_lengths_.push_back(plan.choices[parameter].length);
    follow(parameter, plan.choices[parameter]);
  }
  return complete_bindings();
}

/// Binds the parameter if the choice tells its value or its sort.
void Shaper::follow(uint32_t parameter, const Plan::Choice& choice) {
  const Parameter& declared = rule_.parameters[parameter];
  if (choice.number) {
    bindings_[parameter] = Binding::to(terms_.constant(*choice.number));
    return;
  }
  const bool is_exact_list = declared.is_list && declared.sort.family == GradualSort::Family::Exact;
  if (choice.width == 0 && !choice.is_total_width && !is_exact_list) return;
  const Sort sort =
      is_exact_list ? declared.sort.sort : Sort::bit_vector(std::max(choice.width, 1U));
  std::vector<Sort> sorts(declared.is_list ? choice.length : 1, sort);
  if (choice.is_total_width && !sorts.empty()) {
    const uint32_t share = choice.width / choice.length;
    std::ranges::fill(sorts, Sort::bit_vector(share));
    sorts.front() = Sort::bit_vector(share + choice.width % choice.length);
  }
  bindings_[parameter].sort = sort;
  bind_variables(parameter, sorts);
}

const Bindings& Shaper::complete_bindings() {
  shape(rule_.lhs, std::nullopt);
  // A number on the left may have been guessed before those that define it were.
  for (size_t round = 0; round < std::min<size_t>(definitions_.size(), 8); ++round) {
    for (const Definition& definition : definitions_) {
      if (roles_[definition.parameter] == Role::Number) compute(definition.parameter);
    }
  }
  if (rule_.condition) shape(*rule_.condition, Sort::boolean());
  shape(rule_.rhs, sort_of(rule_.lhs));
  return bindings_;
}

TermId Shaper::build(const Pattern& pattern) {
  return instantiate(terms_, pattern, bindings_, [&](Operator head, Terms arguments) {
    const TermId made = terms_.make(head, arguments);
    if (head.op == Op::IntToBv && terms_.op(arguments[0]) == Op::BvToNat) {
      const TermId inner = terms_.argument(arguments[0], 0);
      // This undoes what Role::Bits did, and must not assume the rule that says so of a variable.
      const auto is_bits = [&](size_t i) {
        return roles_[i] == Role::Bits && bindings_[i].is_bound &&
               bindings_[i].terms[0] == arguments[0];
      };
      for (size_t i = 0; i < roles_.size(); ++i) {
        if (is_bits(i) && terms_.sort(inner) == terms_.sort(made)) return inner;
      }
    }
    // Other solvers do not read these, so they should not be in a counterexample if that can be
    // helped.
    const bool is_power = head.op == Op::Pow2 || head.op == Op::Log2 || head.op == Op::IsPow2;
    const std::optional<Value> value = is_power ? value_if_fixed(terms_, made) : std::nullopt;
    return value ? terms_.constant(*value) : made;
  });
}

bool Shaper::is_closed(const Pattern& pattern) const {
  if (pattern.is(Kind::Parameter)) return bindings_[pattern.parameter].is_bound;
  return std::ranges::all_of(pattern.children,
                             [&](const Pattern& child) { return is_closed(child); });
}

/// An empty list has none.
Shaper::Wanted Shaper::sort_of(const Pattern& pattern) {
  if (rule_.is_list(pattern) && bindings_[pattern.parameter].terms.empty()) return std::nullopt;
  return terms_.sort(build(pattern));
}

Shaper::Wanted Shaper::bits(int64_t width) {
  return width >= 1 && width <= Sort::kMaxWidth
             ? Wanted(Sort::bit_vector(static_cast<uint32_t>(width)))
             : std::nullopt;
}

uint32_t Shaper::any_width() {
  return random_.one_in(2) ? scale_ : static_cast<uint32_t>(random_.between(1, scale_));
}

Integer Shaper::any_value(uint32_t width) {
  Integer power = Integer::power_of_two(random_.below(width));
  switch (random_.below(7)) {
    case 0: return Integer(random_.between(-2, 2)).low_bits(width);
    case 1: return power;
    case 2: return (-power).low_bits(width);
    case 3: return (power + random_.between(-1, 1)).low_bits(width);
    case 4: return random_.bits(width);
    default: return Integer(random_.between(0, width + 1)).low_bits(width);
  }
}

Sort Shaper::choose_sort(const GradualSort& family, Wanted wanted) {
  if (family.family == GradualSort::Family::Exact) return family.sort;
  if (wanted && family.admits(*wanted)) return *wanted;
  const std::array plain{Sort::boolean(), Sort::integer(), Sort::real(), Sort::string(),
                         Sort::bit_vector(any_width())};
  if (family.family == GradualSort::Family::BitVec) return plain.back();
  if (family.family == GradualSort::Family::Seq) return Sort::string();
  if (family.family == GradualSort::Family::Any && !random_.one_in(6)) return random_.pick(plain);
  const Sort index = random_.pick(std::array{Sort::boolean(), Sort::integer(), plain.back()});
  return Sort::array(index,
                     random_.pick(std::array{Sort::boolean(), Sort::integer(), plain.back()}));
}

void Shaper::bind_variables(uint32_t parameter, std::span<const Sort> sorts) {
  const Parameter& declared = rule_.parameters[parameter];
  Binding& binding = bindings_[parameter];
  binding.is_bound = true;
  for (const Sort sort : sorts) {
    const size_t place = binding.terms.size();
    const auto [found, is_new] = variables_.try_emplace({parameter, place, sort.code()});
    if (is_new) {
      std::string name =
          declared.is_list ? fmt::format("{}_{}", declared.name, place + 1) : declared.name;
      // Solvers refuse a variable that is named like an operator.
      while (find_operator(name, 2) ||
             (name != declared.name &&
              std::ranges::count(rule_.parameters, name, &Parameter::name) > 0))
        name += '!';
      found->second = terms_.variable(std::move(name), sort);
    }
    binding.terms.push_back(found->second);
  }
}

bool Shaper::compute(uint32_t parameter) {
  for (const auto [defined, value] : definitions_) {
    if (defined != parameter || !is_closed(*value)) continue;
    const std::optional<Value> number = value_if_fixed(terms_, build(*value));
    if (!number || number->kind() != SortKind::Int) continue;
    bindings_[parameter] = Binding::to(terms_.constant(*number));
    return true;
  }
  return false;
}

int64_t Shaper::suggest(const Pattern& pattern, const Integer& suggestion) {
  if (pattern.is(Kind::Parameter) && !is_closed(pattern) &&
      roles_[pattern.parameter] == Role::Number && !compute(pattern.parameter)) {
    bindings_[pattern.parameter] = Binding::to(terms_.constant(suggestion));
  }
  shape(pattern, Sort::integer());
  const std::optional<Value> value = value_if_fixed(terms_, build(pattern));
  if (!value || value->kind() != SortKind::Int) return 0;
  return std::clamp<Integer>(value->integer(), -1, kMaxIndex).to_int64().value_or(0);
}

void Shaper::shape(const Pattern& pattern, Wanted wanted) {
  if (is_closed(pattern)) return;
  if (pattern.is(Kind::Parameter)) return shape_parameter(pattern.parameter, wanted);
  if (pattern.is(Kind::Bits)) return shape_bits(pattern, wanted);
  if (!pattern.is(Kind::Application)) return shape(pattern.children[0], std::nullopt);
  if (pattern.op == Op::Extract) return shape_extract(pattern, wanted);
  if (pattern.op == Op::Concat) return shape_concat(pattern, wanted);
  if (pattern.index_count() > 0) return shape_indexed(pattern, wanted);
  if (info(pattern.op).theory == Theory::Arrays) return shape_access(pattern, wanted);
  shape_by_signature(pattern, wanted);
}

void Shaper::shape_parameter(uint32_t parameter, Wanted wanted) {
  if (roles_[parameter] == Role::Number) {
    suggest(Pattern::of_parameter(parameter), random_.between(-1, scale_ + 1));
    return;
  }
  const Parameter& declared = rule_.parameters[parameter];
  bindings_[parameter].sort = choose_sort(declared.sort, wanted);
  size_t count = 1;
  if (declared.is_list)
    count =
        planned_lengths_.empty() ? random_.below(kLongestList + 1) : planned_lengths_[parameter];
  bind_variables(parameter, std::vector(count, bindings_[parameter].sort));
}

void Shaper::shape_bits(const Pattern& pattern, Wanted wanted) {
  const Pattern& value = pattern.children[0];
  const Wanted sort = bits(
      suggest(pattern.children[1], wanted && wanted->width() > 0 ? wanted->width() : any_width()));
  if (!sort) throw SortError("a width is not positive");
  if (!value.is(Kind::Parameter) || is_closed(value) || roles_[value.parameter] != Role::Bits) {
    suggest(value, any_value(sort->width()));
    return;
  }
  bind_variables(value.parameter, std::array{*sort});
  TermId& bound = bindings_[value.parameter].terms.front();
  bound = terms_.make(Op::BvToNat, {bound});
}

void Shaper::shape_indexed(const Pattern& pattern, Wanted wanted) {
  const Pattern& index = pattern.children.front();
  const Pattern& argument = pattern.children.back();
  const int64_t total = wanted ? wanted->width() : 0;
  switch (pattern.op) {
    case Op::ZeroExtend:
    case Op::SignExtend:
      shape(argument, total == 0
                          ? std::nullopt
                          : bits(total - (is_closed(index) ? suggest(index, 0)
                                                           : random_.between(0, total - 1))));
      suggest(index,
              total == 0 ? random_.between(0, scale_ + 1) : total - sort_of(argument)->width());
      return;
    case Op::Repeat: {
      const int64_t width = is_closed(argument) ? sort_of(argument)->width() : 0;
      const int64_t times =
          suggest(index, total > 0 && width > 0 ? total / width : random_.between(1, 4));
      return shape(argument, bits(total / std::max<int64_t>(times, 1)));
    }
    case Op::IntToBv: suggest(index, total > 0 ? total : any_width()); break;
    case Op::RotateLeft:
    case Op::RotateRight: suggest(index, random_.between(0, int64_t{2} * scale_)); break;
    default:
      for (const Pattern& count : pattern.indices()) suggest(count, random_.between(0, 4));
  }
  shape(argument, info(pattern.op).parameters() == "V"
                      ? wanted
                      : fixed_sort(info(pattern.op).parameters()[0]));
}

void Shaper::shape_extract(const Pattern& pattern, Wanted wanted) {
  const Pattern& high = pattern.children[0];
  const Pattern& low = pattern.children[1];
  int64_t length = wanted ? wanted->width() : 0;
  const int64_t least = std::max(length, is_closed(high) ? suggest(high, 0) + 1 : 0);
  shape(pattern.children[2],
        least == 0 ? std::nullopt : bits(least + (random_.one_in(4) ? 0 : any_width())));
  const int64_t width = std::max(sort_of(pattern.children[2])->width(), 1U);
  if (is_closed(high)) {
    const int64_t top = suggest(high, 0);
    suggest(low, length > 0 ? top - length + 1 : random_.between(0, std::max<int64_t>(top, 0)));
    return;
  }
  // The ends of the range are where the slips are.
  const auto up_to = [&](int64_t most) -> int64_t {
    if (most <= 0) return 0;
    return random_.one_in(3) ? most * random_.between(0, 1) : random_.between(0, most);
  };
  const int64_t bottom = suggest(low, up_to(width - std::max<int64_t>(length, 1)));
  if (length == 0) length = 1 + up_to(width - bottom - 1);
  suggest(high, bottom + length - 1);
}

/// The operands that can have any width share out what the others leave of the whole.
void Shaper::shape_concat(const Pattern& pattern, Wanted wanted) {
  const auto is_free = [&](const Pattern& child) {
    return !is_closed(child) && (child.is(Kind::Parameter) || child.is(Kind::Bits));
  };
  int64_t left = wanted ? wanted->width() : 0;
  int64_t open = 0;
  std::vector<int64_t> counts;
  for (const Pattern& child : pattern.children) {
    const bool free = is_free(child);
    open += counts.emplace_back(free ? (rule_.is_list(child) ? random_.between(0, kLongestList) : 1)
                                     : 0);
    if (free) continue;
    shape(child, std::nullopt);
    const TermList parts =
        rule_.is_list(child) ? bindings_[child.parameter].terms : TermList{build(child)};
    for (const TermId part : parts) left -= terms_.sort(part).width();
  }
  const auto share = [&] {
    --open;
    if (left <= open) return Sort::bit_vector(any_width());
    const int64_t width = open == 0 ? left : random_.between(1, left - open);
    left -= width;
    return *bits(width);
  };
  for (size_t i = 0; i < counts.size(); ++i) {
    const Pattern& child = pattern.children[i];
    if (!is_free(child)) continue;
    std::vector<Sort> sorts(static_cast<size_t>(counts[i]));
    std::ranges::generate(sorts, share);
    if (!rule_.is_list(child)) {
      shape(child, sorts.front());
      continue;
    }
    for (Sort& sort : sorts) sort = choose_sort(rule_.parameters[child.parameter].sort, sort);
    bindings_[child.parameter].sort = Sort::bit_vector(scale_);
    bind_variables(child.parameter, sorts);
  }
}

void Shaper::shape_access(const Pattern& pattern, Wanted wanted) {
  const Pattern& index = pattern.children[1];
  Sort array =
      choose_sort({GradualSort::Family::Array}, pattern.op == Op::Store ? wanted : std::nullopt);
  if (is_closed(index)) array = Sort::array(*sort_of(index), array.element());
  if (pattern.op == Op::Select && wanted) array = Sort::array(array.index(), *wanted);
  if (pattern.op == Op::Store && is_closed(pattern.children[2]))
    array = Sort::array(array.index(), *sort_of(pattern.children[2]));
  shape(pattern.children[0], array);
  array = *sort_of(pattern.children[0]);
  if (!array.is(SortKind::Array))
    throw SortError(fmt::format("argument 1 of '{}' must be an array", info(pattern.op).name()));
  shape(index, array.index());
  shape(pattern.children.back(), array.element());
}

void Shaper::shape_by_signature(const Pattern& pattern, Wanted wanted) {
  const OpInfo& row = info(pattern.op);
  const std::string_view letters = row.parameters();
  std::vector<const Pattern*> sharing;
  for (size_t i = 0; i < pattern.children.size(); ++i) {
    const Wanted fixed = fixed_sort(letters[std::min(i, letters.size() - 1)]);
    if (fixed) {
      shape(pattern.children[i],
            fixed == Sort::real() && random_.one_in(3) ? Sort::integer() : fixed);
    } else {
      sharing.push_back(&pattern.children[i]);
    }
  }
  // Whatever has the least freedom goes first, and tells the others their sort.
  std::ranges::stable_sort(sharing, {}, [&](const Pattern* child) {
    const bool is_exact =
        child->is(Kind::Parameter) &&
        rule_.parameters[child->parameter].sort.family == GradualSort::Family::Exact;
    return std::pair(!is_closed(*child) && !is_exact, !child->is(Kind::Application));
  });
  Wanted shared = row.signature.back() == letters.back() ? wanted : std::nullopt;
  if (!shared && letters.back() == 'N') shared = random_.one_in(2) ? Sort::integer() : Sort::real();
  if (!shared && letters.back() != 'T') shared = bits(any_width());
  for (const Pattern* child : sharing) {
    shape(*child, shared);
    if (const Wanted found = sort_of(*child)) shared = found;
  }
  // An empty list is of the sort of its neighbours.
  for (const Pattern* child : sharing) {
    if (rule_.is_list(*child) && shared) bindings_[child->parameter].sort = *shared;
  }
}

}  // namespace rulesmith
