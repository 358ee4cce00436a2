#include "enumerator/terms/sampling/open_results.h"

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
    return Value::of_number(result, result_at_zero_divisor(seed + head.indices[0], head.op, hash));
  };
}

}  // namespace rulesmith
