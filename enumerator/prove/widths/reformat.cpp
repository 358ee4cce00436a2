#include "enumerator/prove/widths/reformat.h"

#include <algorithm>
#include <array>

#include <absl/container/flat_hash_map.h>

#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

std::array<TermId, 3> roots_of(const Claim& claim) {
  return {claim.lhs, claim.rhs, claim.condition};
}

std::optional<Float> in_format(const Float& number, FloatFormat format) {
  const bool is_negative = number.is_negative();
  if (number == Float::largest(number.format(), is_negative))
    return Float::largest(format, is_negative);
  if (number.magnitude() == 1) return Float::of_rank(format, number.rank());

  const Float below = number.converted(format, RoundingMode::Down);
  return below == number.converted(format, RoundingMode::Up) ? std::optional(below) : std::nullopt;
}

/// `claim` with each leaf replaced by what `image_of` gives for it.
template <class ImageOf>
Claim with_leaves(TermStore& terms, const Claim& claim, const ImageOf& image_of) {
  absl::flat_hash_map<TermId, TermId> images;
  std::array<TermId, 3> roots = roots_of(claim);
  for (TermId& root : roots) {
    root = fold(terms, root, images, [&](TermId part, Terms arguments) {
      return arguments.empty() ? image_of(part) : terms.make(terms.head(part), arguments);
    });
  }
  return make_claim(terms, {roots[0], roots[1]}, roots[2]);
}

}  // namespace

std::vector<FloatFormat> formats_in(const TermStore& terms, const Claim& claim) {
  std::vector<FloatFormat> formats;
  for_each_subterm(terms, roots_of(claim), [&](TermId part) {
    const Sort sort = terms.sort(part);
    if (sort.is(SortKind::Float) && std::ranges::count(formats, sort.format()) == 0)
      formats.push_back(sort.format());
  });
  return formats;
}

std::vector<RoundingMode> modes_in(const TermStore& terms, const Claim& claim) {
  std::vector<RoundingMode> modes;
  for_each_subterm(terms, roots_of(claim), [&](TermId part) {
    if (terms.is_constant(part) && terms.sort(part) == Sort::rounding_mode())
      modes.push_back(terms.value(part).mode());
  });
  return modes;
}

std::optional<Claim> reformat(TermStore& terms, const Claim& claim, FloatFormat format) {
  const auto is_tied = [&](TermId part) {
    if (!terms.sort(part).is(SortKind::Float))
      return terms.op(part) == Op::Call || terms.sort(part).is(SortKind::Array);
    if (terms.is_constant(part)) return !in_format(terms.value(part).floating(), format);
    return terms.op(part) == Op::Call || info(terms.op(part)).signature.ends_with('f');
  };
  if (formats_in(terms, claim).size() != 1 || any_subterm(terms, roots_of(claim), is_tied))
    return std::nullopt;

  const Sort sort = Sort::floating_point(format);
  return with_leaves(terms, claim, [&](TermId leaf) {
    if (!terms.sort(leaf).is(SortKind::Float)) return leaf;
    if (terms.is_constant(leaf))
      return terms.constant(in_format(terms.value(leaf).floating(), format).value());
    return terms.is_symbolic_constant(leaf) ? terms.symbolic_constant(terms.name(leaf), sort)
                                            : terms.variable(terms.name(leaf), sort);
  });
}

Claim with_mode(TermStore& terms, const Claim& claim, RoundingMode mode) {
  return with_leaves(terms, claim, [&](TermId leaf) {
    const bool is_mode = terms.is_constant(leaf) && terms.sort(leaf) == Sort::rounding_mode();
    return is_mode ? terms.constant(mode) : leaf;
  });
}

}  // namespace rulesmith
