#pragma once

#include <map>

#include "enumerator/terms/sampling/random.h"
#include "solver/term/term_store.h"

namespace rulesmith::test {

/// The built-in operators that a grammar may have.
std::vector<Op> every_operator();

/// Seeded random values and well-sorted terms. The values are drawn independently of the product's
/// own samplers, and crowd around the borders between representations.
class RandomTerms {
 public:
  struct Shape {
    std::vector<uint32_t> widths{1, 2, 3, 4, 8};
    std::vector<FloatFormat> formats{{2, 3}, {3, 5}, kFloat32, kFloat64};
    /// If this is zero, all leaves are constants.
    int variables_per_sort = 0;
    /// Whether terms made earlier become arguments.
    bool nested = true;
    /// Whether values may be far too large for a machine word or a short string.
    bool huge = true;
  };

  RandomTerms(TermStore& terms, uint64_t seed, Shape shape)
      : terms_(terms), random_(seed), shape_(std::move(shape)) {}

  Value value(Sort sort);
  /// A term with `op` at its root.
  TermId application(Op op);
  const std::vector<TermId>& variables() const { return variables_; }
  Random& random() { return random_; }

 private:
  Integer integer();
  String string();
  Float floating(FloatFormat format);
  TermId conversion(Op op);
  Sort any_sort(char letter);
  TermId remember(TermId term);
  Operator with_indices(Op op, Sort first);
  TermId small_exponent(TermId number);
  TermId argument(Sort sort);
  TermId leaf(Sort sort);

  TermStore& terms_;
  Random random_;
  Shape shape_;
  std::vector<TermId> variables_;
  // The keys are the codes of sorts.
  std::map<uint32_t, std::vector<TermId>> variables_by_sort_;
  std::map<uint32_t, std::vector<TermId>> earlier_by_sort_;
  std::map<TermId, int> depths_;
};

}  // namespace rulesmith::test
