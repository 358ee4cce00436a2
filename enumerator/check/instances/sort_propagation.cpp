#include <algorithm>
#include <array>
#include <cassert>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "enumerator/check/instances/parameter_chooser.h"
#include "solver/term/sort_rules.h"

// The part of ParameterChooser that passes sorts from the root of a pattern down to its parameters.
// Each function reads the sort rule of an operator backwards. If `(zero_extend n x)` should have 8
// bits, it draws a width for `x`, say 5, and then suggests 3 for `n`. A parameter that is bound
// keeps its binding, so the wanted sort may be missed.
//
// In this file a width of 0 means that no particular width is wanted. The letters of signatures are
// explained at OpInfo::signature.

namespace rulesmith {
namespace {

/// The bit-vector sort of `width`, if there is one.
std::optional<Sort> sort_of_width(int64_t width) {
  if (width < 1 || width > Sort::kMaxWidth) return std::nullopt;
  return Sort::bit_vector(static_cast<uint32_t>(width));
}

int64_t wanted_width(std::optional<Sort> wanted) { return wanted ? wanted->width() : 0; }

}  // namespace

void ParameterChooser::choose(const Pattern& pattern, SortHint wanted) {
  if (is_bound(pattern)) return;

  if (pattern.is(Pattern::Kind::Parameter)) {
    choose_parameter(pattern.parameter, wanted);
  } else if (pattern.is(Pattern::Kind::Bits)) {
    choose_in_bits(pattern, wanted);
  } else if (!pattern.is(Pattern::Kind::Application)) {
    assert(pattern.is(Pattern::Kind::Width) || pattern.is(Pattern::Kind::Empty));
    choose(pattern.children[0], pattern.is(Pattern::Kind::Empty) ? wanted : std::nullopt);
  } else if (has_hidden_indices(pattern.op)) {
    const std::vector<Sort> sorts = operand_sorts(pattern.fixed_head());
    for (size_t i = 0; i < sorts.size(); ++i) choose(pattern.children[i], sorts[i]);
  } else if (info(pattern.op).collection_letter() != 0) {
    choose_in_collection(pattern, wanted);
  } else if (pattern.op == Op::Extract) {
    choose_in_extract(pattern, wanted);
  } else if (pattern.op == Op::Concat) {
    choose_in_concat(pattern, wanted);
  } else if (pattern.op == Op::ZeroExtend || pattern.op == Op::SignExtend) {
    choose_in_extension(pattern, wanted);
  } else if (pattern.op == Op::Repeat) {
    choose_in_repeat(pattern, wanted);
  } else if (info(pattern.op).theory == Theory::Floats &&
             (pattern.index_count() > 0 || pattern.op == Op::FpFromFields)) {
    choose_in_conversion(pattern, wanted);
  } else if (pattern.index_count() > 0) {
    choose_in_indexed(pattern, wanted);
  } else if (info(pattern.op).theory == Theory::Arrays) {
    choose_in_array_access(pattern, wanted);
  } else {
    choose_by_signature(pattern, wanted);
  }
}

int64_t ParameterChooser::choose_number(const Pattern& pattern, const Integer& suggestion) {
  const bool is_free_size = pattern.is(Pattern::Kind::Parameter) && !is_bound(pattern) &&
                            kinds_[pattern.parameter] == ParameterKind::Size;
  if (is_free_size) {
    const bool is_defined = bind_by_definition(pattern.parameter);
    if (!is_defined) bindings_[pattern.parameter] = Binding::to(terms_.constant(suggestion));
  }
  choose(pattern, Sort::integer());

  const std::optional<Value> value = value_if_fixed(terms_, build(pattern));
  if (!value || value->kind() != SortKind::Int) return 0;
  return std::clamp<Integer>(value->integer(), -1, kMaxIndex).to_int64().value_or(0);
}

void ParameterChooser::choose_parameter(uint32_t parameter, SortHint wanted) {
  assert(!bindings_[parameter].is_bound);
  if (kinds_[parameter] == ParameterKind::Size) {
    choose_number(Pattern::of_parameter(parameter), random_.between(-1, scale_ + 1));
    return;
  }

  const Parameter& declared = rule_.parameters[parameter];
  bindings_[parameter].sort = random_sort(declared.sort, wanted);
  size_t count = 1;
  if (declared.is_list) {
    count = assigned_lengths_.empty() ? random_.below(kLongestRandomList + 1)
                                      : assigned_lengths_[parameter];
  }
  bind_variables(parameter, std::vector(count, bindings_[parameter].sort));
}

void ParameterChooser::choose_in_bits(const Pattern& pattern, SortHint wanted) {
  const Pattern& value = pattern.children[0];
  const Pattern& width = pattern.children[1];
  const uint32_t suggestion = wanted_width(wanted) > 0 ? wanted->width() : random_width();
  const SortHint sort = sort_of_width(choose_number(width, suggestion));
  if (!sort) throw SortError("a width is not positive");

  const bool becomes_variable = value.is(Pattern::Kind::Parameter) && !is_bound(value) &&
                                kinds_[value.parameter] == ParameterKind::BitsValue;
  if (!becomes_variable) {
    choose_number(value, random_value(sort->width()));
    return;
  }
  bind_variables(value.parameter, std::array{*sort});
  TermId& bound = bindings_[value.parameter].terms.front();
  bound = terms_.make(Op::BvToNat, {bound});
}

void ParameterChooser::choose_in_extension(const Pattern& pattern, SortHint wanted) {
  const Pattern& index = pattern.children.front();
  const Pattern& argument = pattern.children.back();
  const int64_t total = wanted_width(wanted);
  if (total == 0) {
    choose(argument, std::nullopt);
    choose_number(index, random_.between(0, scale_ + 1));
    return;
  }

  const int64_t added = is_bound(index) ? number_of(index) : random_.between(0, total - 1);
  choose(argument, sort_of_width(total - added));
  choose_number(index, total - sort_of(argument)->width());
}

void ParameterChooser::choose_in_repeat(const Pattern& pattern, SortHint wanted) {
  const Pattern& index = pattern.children.front();
  const Pattern& argument = pattern.children.back();
  const int64_t total = wanted_width(wanted);
  const int64_t width = is_bound(argument) ? sort_of(argument)->width() : 0;

  const int64_t suggestion = total > 0 && width > 0 ? total / width : random_.between(1, 4);
  const int64_t times = choose_number(index, suggestion);
  choose(argument, sort_of_width(total / std::max<int64_t>(times, 1)));
}

/// Binds the parameters under an indexed operator whose indices put no constraint on the sort of
/// its argument.
void ParameterChooser::choose_in_indexed(const Pattern& pattern, SortHint wanted) {
  if (pattern.op == Op::IntToBv) {
    const int64_t total = wanted_width(wanted);
    choose_number(pattern.children.front(), total > 0 ? total : random_width());
  } else if (pattern.op == Op::RotateLeft || pattern.op == Op::RotateRight) {
    choose_number(pattern.children.front(), random_.between(0, int64_t{2} * scale_));
  } else {
    for (const Pattern& index : pattern.indices()) choose_number(index, random_.between(0, 4));
  }

  const std::string_view letters = info(pattern.op).parameters();
  choose(pattern.children.back(), letters == "V" ? wanted : fixed_sort(letters[0]));
}

/// Binds the parameters under an operator that makes a float of another sort, or the reverse.
void ParameterChooser::choose_in_conversion(const Pattern& pattern, SortHint wanted) {
  const std::span<const Pattern> arguments = pattern.arguments();
  if (arguments.size() == 2) choose(arguments[0], Sort::rounding_mode());
  if (pattern.op == Op::FpToUbv || pattern.op == Op::FpToSbv) {
    choose(arguments[1], random_float_sort());
    choose_number(pattern.children[0], wanted_width(wanted) > 0 ? wanted->width() : random_width());
    return;
  }

  const FloatFormat format = random_sort({GradualSort::Family::Float}, wanted).format();
  if (pattern.op == Op::FpFromFields) {
    choose(arguments[0], sort_of_width(1));
    choose(arguments[1], sort_of_width(format.exponent_bits));
    choose(arguments[2], sort_of_width(format.fraction_bits()));
    return;
  }
  const int64_t exponent_bits = choose_number(pattern.children[0], format.exponent_bits);
  const int64_t precision = choose_number(pattern.children[1], format.precision);
  const int64_t width = pattern.op == Op::FpFromBits ? exponent_bits + precision : random_width();
  const bool takes_float = pattern.op == Op::ToFp && random_.one_in(2);
  choose(arguments.back(), takes_float ? random_float_sort() : sort_of_width(width));
}

void ParameterChooser::choose_in_extract(const Pattern& pattern, SortHint wanted) {
  const Pattern& high = pattern.children[0];
  const Pattern& low = pattern.children[1];
  const Pattern& argument = pattern.children[2];
  int64_t length = wanted_width(wanted);

  // The argument must have the wanted number of bits, and the bit `high`. Mostly it gets more.
  const int64_t width_for_high = is_bound(high) ? number_of(high) + 1 : 0;
  const int64_t least_width = std::max(length, width_for_high);
  if (least_width == 0) {
    choose(argument, std::nullopt);
  } else {
    const int64_t spare = random_.one_in(4) ? 0 : random_width();
    choose(argument, sort_of_width(least_width + spare));
  }
  const int64_t width = std::max(sort_of(argument)->width(), 1U);

  if (is_bound(high)) {
    const int64_t top = number_of(high);
    choose_number(low,
                  length > 0 ? top - length + 1 : random_.between(0, std::max<int64_t>(top, 0)));
    return;
  }

  // Rules tend to be wrong at the ends of a range, so the ends are drawn more often.
  const auto draw_up_to = [&](int64_t most) -> int64_t {
    if (most <= 0) return 0;
    return random_.one_in(3) ? most * random_.between(0, 1) : random_.between(0, most);
  };
  const int64_t bottom = choose_number(low, draw_up_to(width - std::max<int64_t>(length, 1)));
  if (length == 0) length = 1 + draw_up_to(width - bottom - 1);
  choose_number(high, bottom + length - 1);
}

/// An operand is flexible if it can still have any width. The other operands are bound first, and
/// the flexible ones share out the bits that are left of the wanted width.
void ParameterChooser::choose_in_concat(const Pattern& pattern, SortHint wanted) {
  const auto is_flexible = [&](const Pattern& child) {
    return !is_bound(child) &&
           (child.is(Pattern::Kind::Parameter) || child.is(Pattern::Kind::Bits));
  };

  int64_t bits_left = wanted_width(wanted);
  int64_t shares_left = 0;
  std::vector<int64_t> shares(pattern.children.size());  // A list has a share for each operand.
  for (size_t i = 0; i < shares.size(); ++i) {
    const Pattern& child = pattern.children[i];
    if (is_flexible(child)) {
      shares[i] = rule_.is_list(child) ? random_.between(0, kLongestRandomList) : 1;
      shares_left += shares[i];
      continue;
    }
    choose(child, std::nullopt);
    const TermList operands =
        rule_.is_list(child) ? bindings_[child.parameter].terms : TermList{build(child)};
    for (const TermId operand : operands) bits_left -= terms_.sort(operand).width();
  }

  // Each share leaves at least one bit for each later share, if there are enough bits for that.
  const auto take_share = [&]() -> Sort {
    --shares_left;
    if (bits_left <= shares_left) return Sort::bit_vector(random_width());
    const int64_t width =
        shares_left == 0 ? bits_left : random_.between(1, bits_left - shares_left);
    bits_left -= width;
    return *sort_of_width(width);
  };
  for (size_t i = 0; i < shares.size(); ++i) {
    const Pattern& child = pattern.children[i];
    if (!is_flexible(child)) continue;
    std::vector<Sort> sorts(static_cast<size_t>(shares[i]));
    for (Sort& sort : sorts) sort = take_share();
    if (!rule_.is_list(child)) {
      assert(sorts.size() == 1);
      choose(child, sorts.front());
      continue;
    }
    const GradualSort& family = rule_.parameters[child.parameter].sort;
    for (Sort& sort : sorts) sort = random_sort(family, sort);
    bindings_[child.parameter].sort = random_sort(family, Sort::bit_vector(scale_));
    bind_variables(child.parameter, sorts);
  }
}

void ParameterChooser::choose_in_array_access(const Pattern& pattern, SortHint wanted) {
  const Pattern& array = pattern.children[0];
  const Pattern& index = pattern.children[1];
  const bool is_store = pattern.op == Op::Store;

  // Begins with any array sort, and then puts in what is known of the index and the element.
  Sort sort = random_sort({GradualSort::Family::Array}, is_store ? wanted : std::nullopt);
  if (is_bound(index)) sort = Sort::array(*sort_of(index), sort.element());
  if (pattern.op == Op::Select && wanted) sort = Sort::array(sort.index(), *wanted);
  if (is_store && is_bound(pattern.children[2]))
    sort = Sort::array(sort.index(), *sort_of(pattern.children[2]));
  choose(array, sort);

  const Sort actual = *sort_of(array);
  if (!actual.is(SortKind::Array))
    throw SortError(fmt::format("argument 1 of '{}' must be an array", info(pattern.op).name()));
  choose(index, actual.index());
  if (is_store) choose(pattern.children[2], actual.element());
}

/// One sort of elements settles all operands. It comes from an operand that is bound, from the
/// wanted sort, or else from whatever the first operand turns out to be.
void ParameterChooser::choose_in_collection(const Pattern& pattern, SortHint wanted) {
  const OpInfo& row = info(pattern.op);
  const bool is_set = row.collection_letter() == 'U';
  const auto collection_from = [&](char letter, SortHint sort) -> SortHint {
    if (!sort || fixed_sort(letter)) return std::nullopt;
    if (letter == 'E') return is_set ? Sort::set(*sort) : Sort::sequence(*sort);
    return sort->is_collection() ? sort : std::nullopt;
  };
  const auto letter_at = [&](size_t i) {
    return row.parameters()[std::min(i, row.parameters().size() - 1)];
  };

  SortHint collection = collection_from(row.signature.back(), wanted);
  for (const bool bound : {true, false}) {
    for (size_t i = 0; i < pattern.children.size(); ++i) {
      const Pattern& child = pattern.children[i];
      if (is_bound(child) != bound) continue;
      choose(child, collection ? sort_in(*collection, letter_at(i)) : fixed_sort(letter_at(i)));
      if (const SortHint found = collection_from(letter_at(i), sort_of(child))) collection = found;
    }
  }
}

void ParameterChooser::choose_by_signature(const Pattern& pattern, SortHint wanted) {
  const OpInfo& row = info(pattern.op);
  const std::string_view letters = row.parameters();
  assert(!letters.empty());

  // The arguments whose sort the signature does not fix are taken to share one sort.
  std::vector<const Pattern*> sharing;
  for (size_t i = 0; i < pattern.children.size(); ++i) {
    SortHint fixed = fixed_sort(letters[std::min(i, letters.size() - 1)]);
    if (!fixed) {
      sharing.push_back(&pattern.children[i]);
      continue;
    }
    // An Int may stand where a Real is wanted.
    if (fixed == Sort::real() && random_.one_in(3)) fixed = Sort::integer();
    choose(pattern.children[i], fixed);
  }

  // The argument with the least freedom goes first, and tells the others their sort.
  std::ranges::stable_sort(sharing, {}, [&](const Pattern* child) {
    const bool is_exact =
        child->is(Pattern::Kind::Parameter) &&
        rule_.parameters[child->parameter].sort.family == GradualSort::Family::Exact;
    return std::pair(!is_bound(*child) && !is_exact, !child->is(Pattern::Kind::Application));
  });
  const bool result_shares_sort = row.signature.back() == letters.back();
  SortHint shared = result_shares_sort ? wanted : std::nullopt;
  if (!shared && letters.back() == 'N') shared = random_.one_in(2) ? Sort::integer() : Sort::real();
  if (!shared && letters.back() == 'F') shared = random_float_sort();
  if (!shared && letters.back() != 'T') shared = sort_of_width(random_width());
  for (const Pattern* child : sharing) {
    choose(*child, shared);
    if (const SortHint found = sort_of(*child)) shared = found;
  }

  // An empty list has the sort of its neighbours, if its declaration allows that.
  for (const Pattern* child : sharing) {
    if (rule_.is_list(*child) && shared && rule_.parameters[child->parameter].sort.admits(*shared))
      bindings_[child->parameter].sort = *shared;
  }
}

}  // namespace rulesmith
