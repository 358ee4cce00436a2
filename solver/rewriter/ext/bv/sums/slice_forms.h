#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include <absl/container/node_hash_map.h>

#include "solver/rewriter/ext/bv/sums/bit_sum.h"
#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// The normal form of terms that cut words apart, put them together and add them up.
///
/// A term is read as a BitSum, and written again from that alone. So it makes no difference where a
/// term was cut, whether a mask, a shift or an extraction did it, or whether the parts were joined
/// by `concat`, `bvor` or `bvadd`. Bitwise operators are applied to each stretch of wires.
///
/// What has no such reading is a source. It is taken as wide as its operands allow, so that
/// x[7:4] & y[7:4] and x[3:0] & y[3:0] are seen to be bits of the one source x & y.
///
/// The functions recurse, and take small terms of at most `BitSum::kMostBits` bits.
class SliceForms {
 public:
  explicit SliceForms(ExtRewriter& ext) : ext_(ext) {}

  /// Whether `term`, a bit-vector or a comparison, is small and narrow enough to be read.
  bool can_read(TermId term);
  /// Whether it can be read, and is made of slices or masks.
  bool applies_to(TermId term);
  BitSum sum_of(TermId term);
  /// The reference stays valid.
  const Wires& wires_of(TermId term);
  /// The one term that stands for a sum. It has slices only where whole words will not do.
  TermId to_term(const BitSum& sum);
  /// `written` as the other steps would have it, so that rewriting it leads back to no other form.
  TermId settle(TermId written);
  /// Whether `result` may replace `term`. A mask such as #x5555 would give a slice for each bit.
  bool is_short_enough(TermId result, TermId term);

 private:
  /// The bits of `source` from `low` on.
  struct Window {
    TermId source;
    uint32_t low;
  };

  // slice_reader.cpp: from terms to sums and wires.
  std::optional<BitSum> sum_by_operands(TermId term);
  std::optional<BitSum> sum_of_product(Terms factors);
  Wires read_wires(TermId term);
  TermId product_as_mask(TermId term);
  Wires wires_of_shift(TermId term);
  Wires wires_of_bitwise(TermId term);
  Wires wires_of_sum(BitSum sum);
  Wires wires_of_source(TermId term);
  Window widest_window(TermId term);

  // slice_forms.cpp: from sums and wires to terms.
  static Wires take_low_wires(BitSum& sum);
  bool is_word(const BitSum& sum, const BitSum::Run& run) const;
  TermId write_runs(const BitSum& sum);
  TermId write_wires(const Wires& wires);
  TermId as_masked_words(const Wires& wires);
  TermId as_shifted_word(const Wires& wires);
  /// How many of the wires, from the first, are copies of it or consecutive bits of its source.
  static uint32_t stretch_of(std::span<const Wire> wires);
  TermId write_stretch(std::span<const Wire> stretch);
  TermId slice(TermId term, uint32_t low, uint32_t length);

  ExtRewriter& ext_;
  absl::node_hash_map<TermId, Wires> wires_;
};

}  // namespace rulesmith::ext
