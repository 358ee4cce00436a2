#include "enumerator/terms/sampling/open_results.h"

#include "enumerator/terms/sampling/value_source.h"

namespace rulesmith {

OpenResults seeded_open_results(uint64_t seed) {
  return [seed](Operator head, Values arguments, Sort result) -> Value {
    const Value& first = arguments.front();
    if (is_extremum(head.op)) {
      return Float::zero(result.format(), is_open_zero_negative(seed, head.op, result,
                                                                first.floating().is_negative()));
    }

    uint64_t hash = first.kind() == SortKind::Int ? first.integer().hash() : first.hash();
    for (const Value& argument : arguments.subspan(1)) hash = mix(hash, argument.hash());
    if (is_drawn_by_seed(head.op)) {
      // The first index of a selector is the code of a sort, which is not the same in every run.
      Random random(mix(mix(seed, head.indices[head.op == Op::Call ? 0 : 1]), hash));
      return ValueSource(random).edge(result);
    }
    return Value::of_number(result, result_at_zero_divisor(seed + head.indices[0], head.op, hash));
  };
}

}  // namespace rulesmith
