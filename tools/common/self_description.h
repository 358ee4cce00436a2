#pragma once

#include <string>

#include <CLI/CLI.hpp>

// Generates a command's manual page and shell completion from its options, so that they cannot get
// out of date.

namespace rulesmith {

/// The manual page, in roff.
std::string man_page(const CLI::App& app);
/// A script that makes bash complete the flags, their choices and the subcommands.
std::string bash_completion(const CLI::App& app);

}  // namespace rulesmith
