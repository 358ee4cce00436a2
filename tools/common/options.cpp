#include "tools/common/options.h"

#include <charconv>
#include <cstdio>

#include <fmt/core.h>

#include "enumerator/runtime/machine.h"
#include "solver/syntax/source.h"
#include "tools/common/output_file.h"
#include "tools/common/self_description.h"

namespace rulesmith {
namespace {

template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

int parse_and_run(const CommandInfo& command, std::span<char*> words,
                  absl::FunctionRef<void(CLI::App&)> declare, absl::FunctionRef<ExitCode()> run) {
  CLI::App app(command.purpose, command.name);
  app.footer(command.examples);
  app.set_version_flag("--version",
                       fmt::format("{} (Rulesmith) {}", command.name, RULESMITH_VERSION));
  app.option_defaults()->take_last();
  declare(app);
  if (const std::string_view only = words.size() == 2 ? words[1] : "";
      only == "--print-man-page" || only == "--print-completion") {
    OutputFile("-").write(only == "--print-man-page" ? man_page(app) : bash_completion(app));
    return kDone;
  }
  try {
    app.parse(static_cast<int>(words.size()), words.data());
  } catch (const CLI::Success& request) {
    return app.exit(request);
  }
  return run();
}

}  // namespace

int run_command(const CommandInfo& command, std::span<char*> words,
                absl::FunctionRef<void(CLI::App&)> declare,
                absl::FunctionRef<ExitCode()> run) noexcept {
  enlarge_stack();
  try {
    return parse_and_run(command, words, declare, run);
  } catch (const CLI::ParseError& error) {
    std::fprintf(stderr, "%s: %s\nTry '%s --help'.\n", command.name, error.what(), command.name);
  } catch (const InputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
  } catch (const std::bad_alloc&) {
    std::fprintf(stderr, "%s: out of memory\n", command.name);
    return kLimitReached;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: %s\n", command.name, error.what());
  }
  return kBadInput;
}

uint64_t parse_number(const std::string& option, const std::string& text, uint64_t low,
                      uint64_t high) {
  const std::optional<uint64_t> number = parse_whole<uint64_t>(text);
  if (!number || *number < low || *number > high) {
    throw CLI::ValidationError(
        option, fmt::format("'{}' is not a whole number from {} to {}", text, low, high));
  }
  return *number;
}

void add_seconds(CLI::App& app, const std::string& name, double& target, const std::string& help) {
  const auto set = [name, &target](const std::string& text) {
    target = parse_whole<double>(text).value_or(0);
    if (!(target > 0))
      throw CLI::ValidationError(name,
                                 fmt::format("'{}' is not a positive number of seconds", text));
  };
  app.add_option_function<std::string>(name, set, help)->type_name("SECONDS");
}

void add_file(CLI::App& app, const std::string& name, std::string& target,
              const std::string& help) {
  app.add_option(name, target, help)->type_name("FILE")->check([](const std::string& file) {
    return file.empty() ? "needs a file name" : "";
  });
}

void add_shard(CLI::App& app, std::optional<Shard>& target, const std::string& help) {
  const auto set = [&target](const std::string& text) {
    const size_t slash = std::min(text.find('/'), text.size());
    const auto index = parse_whole<uint32_t>(text.substr(0, slash));
    const auto count = parse_whole<uint32_t>(text.substr(std::min(slash + 1, text.size())));
    if (!index || !count || *index >= *count || *count > Shard::kMost) {
      throw CLI::ValidationError(
          "--shard", fmt::format("'{}' is not I/N with I from 0 to N - 1 and N up to {}, as in 0/4",
                                 text, Shard::kMost));
    }
    target = Shard{*index, *count};
  };
  app.add_option_function<std::string>("--shard", set, help)->type_name("I/N");
}

std::string describe_stop(StopReason reason, const Limits& limits) {
  if (reason == StopReason::Interrupt) return "Interrupted";
  if (reason == StopReason::TimeLimit)
    return fmt::format("Stopped by the time limit of {} s", limits.seconds);
  return fmt::format("Stopped by the memory limit of {} MB", limits.memory_bytes >> 20);
}

void add_limits(CLI::App& app, Limits& limits) {
  const auto set_megabytes = [&limits](const std::string& text) {
    limits.memory_bytes = parse_number("--memory-limit", text, 1, uint64_t{1} << 30) << 20;
  };
  limits.memory_bytes = default_memory_limit();
  add_seconds(app, "--time-limit", limits.seconds, "Stop then, and keep what was found");
  app.add_option_function<std::string>("--memory-limit", set_megabytes,
                                       "Likewise (default: half of the free memory)")
      ->type_name("MB");
}

}  // namespace rulesmith
