#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <CLI/CLI.hpp>

#include "enumerator/run/run_config.h"

// The flags that several commands have, each of which sets a part of the RunConfig.

namespace rulesmith {

/// Whether `--rewriter` may name another program.
enum class ExternalRewriters : uint8_t { Allowed, Refused };

/// `--rewriter`, `--with`, `--without`, `--rules` and `--sort`, and if other programs are allowed,
/// `--rewriter-timeout`. `purpose` is the help for the first.
void add_rewriter_flags(CLI::App& app, RewriterConfig& config, ExternalRewriters external,
                        const std::string& purpose);

/// `--prover` and `--prover-timeout`. `claim` is the command's word for what the prover is asked.
void add_prover_flags(CLI::App& app, RunConfig& config, std::string_view claim);

void add_max_size(CLI::App& app, RunConfig& config);
void add_function(CLI::App& app, RunConfig& config);
void add_shard(CLI::App& app, RunConfig& config, const std::string& help);
void add_jobs(CLI::App& app, RunConfig& config);
/// `--time-limit` and `--memory-limit`.
void add_limits(CLI::App& app, RunConfig& config);

}  // namespace rulesmith
