#include "solver/rewriter/ext/bv/order/samples.h"

#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <utility>
#include <vector>

namespace rulesmith::ext {
namespace {

/// The points at which a variable has the value with this number.
const Samples::Points& line_of(size_t variable, size_t value) {
  constexpr size_t kValues = Samples::kValues;
  static const auto kLines = [] {
    std::array<std::array<Samples::Points, kValues>, Samples::kMostVariables> lines;
    for (size_t point = 0; point < kValues * kValues; ++point) {
      lines[0][point / kValues].insert(point);
      lines[1][point % kValues].insert(point);
    }
    return lines;
  }();
  return kLines[variable][value];
}

/// Only the low `width` bits of each count.
std::array<uint64_t, Samples::kValues> sample_values(uint32_t width) {
  const uint64_t sign = uint64_t{1} << (width - 1);
  const uint64_t ones = sign + (sign - 1);
  const uint64_t third = ones / 3;
  return {0,
          1,
          2,
          3,
          4,
          third,
          sign - 2,
          sign - 1,
          sign,
          sign + 1,
          ones - third,
          ones - ones / 5 - 1,
          ones - 3,
          ones - 2,
          ones - 1,
          ones};
}

std::vector<Samples::Points> word_on_grid(size_t variable, uint32_t width) {
  const std::array values = sample_values(width);
  std::vector<Samples::Points> word(width);
  for (size_t value = 0; value < values.size(); ++value) {
    for (uint32_t bit = 0; bit < width; ++bit) {
      if ((values[value] >> bit & 1) != 0) word[bit] = word[bit] | line_of(variable, value);
    }
  }
  return word;
}

/// About half of the points, which depend on nothing but `seed`.
Samples::Points random_points(uint64_t seed) {
  return Samples::Points({mix(seed, 0), mix(seed, 1), mix(seed, 2), mix(seed, 3)});
}

/// At half of the points the value is small, at a quarter it is the complement of a small number,
/// and at the rest all its bits are random.
std::vector<Samples::Points> scattered_word(size_t variable, uint32_t width) {
  const auto draw = [&](uint64_t number) { return random_points(mix(variable, number)); };
  const Samples::Points is_large = draw(width);
  const Samples::Points has_random_top = is_large & draw(width + 1);
  const Samples::Points has_ones_on_top = is_large & ~has_random_top;
  const auto bits_of_small = static_cast<uint32_t>(std::bit_width(width - 1));

  std::vector<Samples::Points> word(width);
  for (uint32_t bit = 0; bit < width; ++bit) {
    word[bit] = bit < bits_of_small ? draw(bit) : (draw(bit) & has_random_top) | has_ones_on_top;
  }
  return word;
}

}  // namespace

Samples::Samples(const TermStore& terms, Terms variables, Spread spread)
    : evaluator_(terms, sets_) {
  assert(variables.size() <= kMostVariables);
  const auto make_word = spread == Spread::Grid ? word_on_grid : scattered_word;
  for (size_t i = 0; i < variables.size(); ++i) {
    evaluator_.assign(variables[i], make_word(i, terms.sort(variables[i]).width()));
  }
}

bool Samples::depends_on(const Points& points, size_t variable) {
  const size_t stride = variable == 0 ? kValues : 1;
  const Points changes = points ^ points.moved_down(stride);
  return !(changes & ~line_of(variable, kValues - 1)).empty();
}

}  // namespace rulesmith::ext
