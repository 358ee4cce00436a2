#pragma once

#include <cstddef>
#include <cstdint>

#include "solver/rewriter/ext/bv/order/bit_evaluator.h"
#include "solver/rewriter/ext/bv/order/sample_set.h"

namespace rulesmith::ext {

/// The values of terms over one or two bit-vector variables, on fixed points.
class Samples {
 public:
  static constexpr size_t kMostVariables = 2;
  static constexpr size_t kValues = 16;
  using Points = SampleSet;
  static_assert(Points::kPoints == kValues * kValues);

  enum class Spread : uint8_t {
    /// Each variable takes the values near the ends of its signed and its unsigned range, and a few
    /// between them.
    Grid,
    /// The values look random. Many are less than the width, so that shifts leave something.
    Scattered,
  };

  /// The variables may be any terms of at most 64 bits that have no circuit.
  Samples(const TermStore& terms, Terms variables, Spread spread);

  Points where(TermId formula) { return evaluator_.word(formula)[0]; }
  /// Where `op`, which is Equal, BvUlt or BvSlt, holds of two terms.
  Points where(Op op, TermId a, TermId b) {
    return evaluator_.compare(op, evaluator_.word(a), evaluator_.word(b));
  }
  /// Whether the variable with this number makes a difference to being among `points` of the grid.
  static bool depends_on(const Points& points, size_t variable);

 private:
  struct Sets {
    using Bit = Points;
    static Bit constant(bool truth) { return truth ? ~Bit() : Bit(); }
    static Bit choose(const Bit& condition, const Bit& then, const Bit& otherwise) {
      return (condition & then) | (~condition & otherwise);
    }
  };

  Sets sets_;
  BitEvaluator<Sets> evaluator_;
};

}  // namespace rulesmith::ext
