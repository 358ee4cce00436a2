#pragma once

#include "rewrite-db/review/evidence.h"

namespace rulesmith {

/// Names, on standard error, the stored rules that have regressed or been refuted.
void tell_bad_news(const db::News& news);

}  // namespace rulesmith
