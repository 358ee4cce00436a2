#pragma once

#include <optional>
#include <vector>

#include "enumerator/prove/claim.h"

// Carries a claim about floats of one format over to other formats and rounding modes, as resize.h
// does for widths. Defined functions must be unfolded.

namespace rulesmith {

/// The formats of the floats in `claim`, as they first occur.
std::vector<FloatFormat> formats_in(const TermStore& terms, const Claim& claim);
/// The rounding modes that `claim` names, likewise.
std::vector<RoundingMode> modes_in(const TermStore& terms, const Claim& claim);

/// `claim` in `format`. NaN, the infinities, the largest finite floats and the least subnormals
/// keep those roles, and any other constant keeps its value. Nothing if `format` lacks such a
/// value, or the claim has several formats or an operator that names one.
std::optional<Claim> reformat(TermStore& terms, const Claim& claim, FloatFormat format);

/// `claim` with `mode` in place of each mode that it names.
Claim with_mode(TermStore& terms, const Claim& claim, RoundingMode mode);

}  // namespace rulesmith
