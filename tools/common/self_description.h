#pragma once

#include <string>

#include <CLI/CLI.hpp>

// What is installed beside a command is made from its options, and so cannot fall behind them.

namespace rulesmith {

std::string man_page(const CLI::App& app);
std::string bash_completion(const CLI::App& app);

}  // namespace rulesmith
