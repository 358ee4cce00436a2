#include "solver/rewriter/ext/bv/order/samples.h"

#include <array>
#include <cassert>
#include <cstdint>
#include <utility>

namespace rulesmith::ext {
namespace {

/// The points at which a variable has the value with this number.
const Samples::Points& line_of(size_t variable, size_t value) {
  constexpr size_t kValues = Samples::kValues;
  static const auto kLines = [] {
    std::array<std::array<Samples::Points, kValues>, Samples::kMostVariables> lines;
    for (size_t point = 0; point < kValues * kValues; ++point) {
      lines[0][point / kValues].set(point);
      lines[1][point % kValues].set(point);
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

}  // namespace

Samples::Samples(const TermStore& terms, Terms variables) : evaluator_(terms, sets_) {
  assert(variables.size() <= kMostVariables);
  for (size_t variable = 0; variable < variables.size(); ++variable) {
    const uint32_t width = terms.sort(variables[variable]).width();
    const std::array values = sample_values(width);
    BitEvaluator<Sets>::Word word(width);
    for (size_t value = 0; value < kValues; ++value) {
      for (uint32_t bit = 0; bit < width; ++bit) {
        if ((values[value] >> bit & 1) != 0) word[bit] |= line_of(variable, value);
      }
    }
    evaluator_.assign(variables[variable], word);
  }
}

bool Samples::depends_on(const Points& points, size_t variable) {
  const size_t stride = variable == 0 ? kValues : 1;
  const Points changes = points ^ (points >> stride);
  return (changes & ~line_of(variable, kValues - 1)).any();
}

}  // namespace rulesmith::ext
