#include "tools/common/run_flags.h"

#include <algorithm>
#include <optional>
#include <vector>

#include <fmt/core.h>
#include <fmt/format.h>

#include "enumerator/run/job_options.h"
#include "enumerator/targets/external_rewriter.h"
#include "solver/formats/semantics/shipped/semantics_library.h"
#include "tools/common/options.h"

namespace rulesmith {
namespace {

std::string group_names() {
  std::string names;
  for (const GroupInfo& row : all_groups()) {
    if (!names.empty()) names += ", ";
    names += row.name;
  }
  return names;
}

void add_group_list(CLI::App& app, const std::string& flag, std::vector<Group>& groups,
                    const std::string& help) {
  const auto add = [flag, &groups](const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      const std::optional<Group> group = find_group(name);
      if (!group)
        throw CLI::ValidationError(flag, fmt::format("'{}' is not one of {}", name, group_names()));
      groups.push_back(*group);
    }
  };
  app.add_option_function<std::vector<std::string>>(flag, add, help)
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("LIST");
}

/// Whether `text` is `prefix` and then something to run.
bool names_command(const std::string& text, std::string_view prefix) {
  return text.starts_with(prefix) &&
         text.find_first_not_of(' ', prefix.size()) != std::string::npos;
}

}  // namespace

void add_rewriter_flags(CLI::App& app, RewriterConfig& config, ExternalRewriters external,
                        const std::string& purpose) {
  const bool allows_commands = external == ExternalRewriters::Allowed;
  const std::string choices =
      allows_commands ? "none|std|ext|cmd:COMMAND|batch:COMMAND|llvm:COMMAND" : "none|std|ext";
  const auto set_name = [=, &config](const std::string& name) {
    const bool is_builtin = name == "none" || name == "std" || name == "ext";
    const bool is_command = names_command(name, kCommandPrefix) ||
                            names_command(name, kBatchPrefix) || names_command(name, kLlvmPrefix);
    if (!is_builtin && !(allows_commands && is_command))
      throw CLI::ValidationError("--rewriter", fmt::format("'{}' is not one of {}", name, choices));
    config.name = name;
  };
  const char* default_name = allows_commands ? "ext" : "what solves fastest";
  app.add_option_function<std::string>("--rewriter", set_name,
                                       fmt::format("{} (default: {})", purpose, default_name))
      ->type_name(choices);

  add_group_list(app, "--with", config.with, "Groups of ext to add: " + group_names());
  add_group_list(app, "--without", config.without, "Groups to leave out");
  if (allows_commands) {
    add_seconds(
        app, "--rewriter-timeout", config.timeout,
        fmt::format("How long a command may take for one term or a small batch (default: {})",
                    ExternalCommand().seconds));
  }

  app.add_option("--rules", config.rule_files,
                 "More rules on top of it, in any rule language; may be repeated")
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("FILE");
  const auto set_sort = [&config](const std::string& text) { config.sort = parse_sort(text); };
  app.add_option_function<std::string>("--sort", set_sort, "The sort of the variables in egg rules")
      ->type_name("SORT");
  app.add_option("--semantics", config.semantics,
                 fmt::format("What more operators mean: a file, or one of {}; may be repeated",
                             fmt::join(shipped_semantics(), ", ")))
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("FILE|NAME");
}

void add_prover_flags(CLI::App& app, RunConfig& config, std::string_view claim) {
  const auto set_prover = [&config](const std::string& text) {
    if (!names_command(text, kCommandPrefix))
      throw CLI::ValidationError("--prover", "expected cmd:COMMAND, such as 'cmd:z3 -in'");
    config.prover = text;
  };
  app.add_option_function<std::string>(
         "--prover", set_prover,
         fmt::format("Another solver, for the {}s that stay undecided", claim))
      ->type_name("cmd:COMMAND");
  add_seconds(
      app, "--prover-timeout", config.prover_timeout,
      fmt::format("How long it may take for one {} (default: {})", claim, kDefaultProverTimeout));
}

void add_max_size(CLI::App& app, RunConfig& config) {
  add_number(app, "--max-size", config.max_size, 0, kMaxSize,
             "The most operators in a term (default: what fits in a few seconds)");
}

void add_function(CLI::App& app, RunConfig& config) {
  app.add_option("--function", config.function, "The synth-fun to take (default: the first)")
      ->type_name("NAME");
}

void add_shard(CLI::App& app, RunConfig& config, const std::string& help) {
  const auto set = [&config](const std::string& text) {
    const size_t slash = std::min(text.find('/'), text.size());
    const auto index = parse_whole<uint32_t>(text.substr(0, slash));
    const auto count = parse_whole<uint32_t>(text.substr(std::min(slash + 1, text.size())));
    if (!index || !count || *index >= *count || *count > Shard::kMost) {
      throw CLI::ValidationError(
          "--shard", fmt::format("'{}' is not I/N with I from 0 to N - 1 and N up to {}, as in 0/4",
                                 text, Shard::kMost));
    }
    config.shard = Shard{*index, *count};
  };
  app.add_option_function<std::string>("--shard", set, help)->type_name("I/N");
}

void add_jobs(CLI::App& app, RunConfig& config) {
  constexpr uint64_t kMostThreads = 1024;
  add_number(app, "-j,--jobs", config.jobs, 1, kMostThreads, "Threads (default: all cores)");
}

void add_limits(CLI::App& app, RunConfig& config) {
  add_seconds(app, "--time-limit", config.time_limit, "Stop then, and keep what was found");
  add_number(app, "--memory-limit", config.memory_limit, 1, uint64_t{1} << 30,
             "Likewise (default: half of the free memory)");
  app.get_option("--memory-limit")->type_name("MB");
}

}  // namespace rulesmith
