#pragma once

#include <string>
#include <vector>

#include "tools/enum/run.h"

// Whether rewrite-enum runs on a grammar or on a workload, and which flags go with each.

namespace rulesmith {

/// Returns the files of the workload, or none for a run on a grammar. Sets `improving` where other
/// arguments imply it. Throws UsageError if some flags do not go together.
std::vector<std::string> settle_mode(EnumArguments& arguments);

/// What reports call the input: the name of its file or folder, or of the first of several.
std::string name_of_input(const std::vector<std::string>& files);

}  // namespace rulesmith
