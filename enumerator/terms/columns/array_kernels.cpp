#include <cstdint>

#include "enumerator/terms/columns/dispatch.h"

// Kernels for packed arrays, in which a read and a write are shifts and masks. An index has at most
// six bits, so its lane is a byte.

namespace rulesmith {
namespace {

template <class Element>
void read_packed(const KernelCall& call) {
  const uint32_t width = call.signature.result.width();
  const uint64_t mask = (uint64_t{1} << width) - 1;
  const auto* __restrict arrays = static_cast<const uint64_t*>(call.arguments[0]);
  const auto* __restrict indices = static_cast<const uint8_t*>(call.arguments[1]);
  auto* __restrict result = static_cast<Element*>(call.result);
  for (size_t i = 0, points = call.points; i < points; ++i)
    result[i] = static_cast<Element>(arrays[i] >> uint64_t{indices[i]} * width & mask);
}

template <class Element>
void write_packed(const KernelCall& call) {
  const uint32_t width = call.signature.arguments[2].width();
  const uint64_t mask = (uint64_t{1} << width) - 1;
  const auto* __restrict arrays = static_cast<const uint64_t*>(call.arguments[0]);
  const auto* __restrict indices = static_cast<const uint8_t*>(call.arguments[1]);
  const auto* __restrict elements = static_cast<const Element*>(call.arguments[2]);
  auto* __restrict result = static_cast<uint64_t*>(call.result);
  for (size_t i = 0, points = call.points; i < points; ++i) {
    const uint64_t place = uint64_t{indices[i]} * width;
    result[i] = (arrays[i] & ~(mask << place)) | static_cast<uint64_t>(elements[i]) << place;
  }
}

}  // namespace

Kernel find_array_kernel(const KernelSignature& signature, InstructionSet instructions) {
  const Op op = signature.head.op;
  const Sort array = signature.arguments[0];
  if ((op != Op::Select && op != Op::Store) || !is_packed_array(array)) return nullptr;
  return with_lane(layout_of(array.element()), [&]<class Element>(Element) {
    return op == Op::Select ? compiled_for<read_packed<Element>>(instructions)
                            : compiled_for<write_packed<Element>>(instructions);
  });
}

}  // namespace rulesmith
