#include "tools/common/options.h"

#include <cstdio>

#include <fmt/core.h>

#include "enumerator/run/run_config.h"
#include "enumerator/runtime/machine.h"
#include "solver/syntax/source.h"
#include "tools/common/output_file.h"
#include "tools/common/self_description.h"

namespace rulesmith {
namespace {

int parse_and_run(const CommandInfo& command, std::span<char*> words,
                  absl::FunctionRef<void(CLI::App&)> declare, absl::FunctionRef<ExitCode()> run) {
  CLI::App app(command.purpose, command.name);
  app.footer(command.examples);
  app.set_version_flag("--version",
                       fmt::format("{} (Rulesmith) {}", command.name, RULESMITH_VERSION));
  app.option_defaults()->take_last();
  declare(app);

  // The build asks each command for its man page and its completion, with no other argument.
  const std::string_view only_flag = words.size() == 2 ? words[1] : "";
  if (only_flag == "--print-man-page" || only_flag == "--print-completion") {
    OutputFile("-").write(only_flag == "--print-man-page" ? man_page(app) : bash_completion(app));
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
  const auto print_usage_error = [&](const std::exception& error) {
    std::fprintf(stderr, "%s: %s\nTry '%s --help'.\n", command.name, error.what(), command.name);
  };

  enlarge_stack();
  try {
    return parse_and_run(command, words, declare, run);
  } catch (const CLI::ParseError& error) {
    print_usage_error(error);
  } catch (const UsageError& error) {
    print_usage_error(error);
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

void add_word(CLI::App& app, const std::string& name, std::string& target,
              std::span<const std::string_view> words, const std::string& help) {
  std::vector<std::pair<std::string, std::string>> choices;
  for (const std::string_view word : words) choices.emplace_back(word, word);
  add_choice(app, name, target, choices, help);
}

void add_seconds(CLI::App& app, const std::string& name, std::optional<double>& target,
                 const std::string& help) {
  const auto set = [name, &target](const std::string& text) {
    target = parse_whole<double>(text);
    const bool is_positive = target.value_or(0) > 0;
    if (!is_positive)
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

std::string describe_stop(StopReason reason, const Limits& limits) {
  if (reason == StopReason::Interrupt) return "Interrupted";
  if (reason == StopReason::TimeLimit)
    return fmt::format("Stopped by the time limit of {} s", limits.seconds);
  return fmt::format("Stopped by the memory limit of {} MB", limits.memory_bytes >> 20);
}

}  // namespace rulesmith
