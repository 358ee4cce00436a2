#pragma once

#include "rewrite-db/review/evidence.h"

namespace rulesmith {

/// Names, on standard error, the stored rules that have regressed or been refuted. Beyond the first
/// 20 of each kind, the rules are only counted.
void tell_setbacks(const db::StatusChanges& changes);

}  // namespace rulesmith
