#pragma once

#include <string>
#include <string_view>

#include "enumerator/run/run_config.h"

// A run's configuration as the database stores it: a JSON object with a member for the rewriter,
// and for each other setting that was given and bears on the rules. A member has the name of its
// flag, with `_` for `-`. Its value is `true`, a string (also for a number), or an array of
// strings.

namespace rulesmith {

/// Equal configurations give equal text, which is how the shards of one job are recognised.
std::string config_to_json(const RunConfig& config);

/// Members and names of groups that this version does not know are passed over. Throws
/// std::runtime_error if the text is damaged.
RunConfig config_from_json(std::string_view text);

}  // namespace rulesmith
