#pragma once

#include <optional>
#include <vector>

#include "enumerator/check/generic/generic_claim.h"
#include "enumerator/prove/decide.h"

namespace rulesmith {

/// A value for each of `GenericClaim::sizes`. It is zero in the place of kNoTerm.
using SizeValues = std::vector<Integer>;

/// All values of the sizes at which the claim may be well-sorted and meet its condition, if there
/// are few. Such a rule can be proved an instance at a time. Throws Stopped.
std::optional<std::vector<SizeValues>> list_all_sizes(TermStore& terms, const GenericClaim& generic,
                                                      ProofBudget& budget);

}  // namespace rulesmith
