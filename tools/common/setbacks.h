#pragma once

#include "rewrite-db/review/evidence.h"

namespace rulesmith {

/// Names, on standard error, the stored rules that have regressed or been refuted.
void tell_setbacks(const db::StatusChanges& changes);

}  // namespace rulesmith
