#pragma once

#include <algorithm>
#include <charconv>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <CLI/CLI.hpp>
#include <absl/functional/function_ref.h>

#include "enumerator/runtime/budget.h"
#include "tools/common/exit.h"

// The frame of every command's `main`, and the kinds of flags, on top of CLI11. Each `add_`
// function declares a flag that stores its value in `target`, which must outlive the parsing.

namespace rulesmith {

struct CommandInfo {
  const char* name;
  const char* purpose;
  const char* examples;
};

/// The whole of a `main`: parses the options that `declare` adds, calls `run`, and turns bad usage,
/// bad input and lack of memory into a message and an exit code.
int run_command(const CommandInfo& command, std::span<char*> words,
                absl::FunctionRef<void(CLI::App&)> declare,
                absl::FunctionRef<ExitCode()> run) noexcept;

/// The number that all of `text` spells, in decimal.
template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return number;
}

/// The value of `option`. Throws CLI::ValidationError unless it is from `low` to `high`. It reads
/// decimal digits only. CLI11 would take 010 for eight, and -1 for a very large number.
uint64_t parse_number(const std::string& option, const std::string& text, uint64_t low,
                      uint64_t high);

template <class Target>
void add_number(CLI::App& app, const std::string& names, Target& target, uint64_t low,
                uint64_t high, const std::string& help) {
  const auto set = [=, &target](const std::string& text) {
    target = static_cast<Target>(parse_number(names, text, low, high));
  };
  app.add_option_function<std::string>(names, set, help)->type_name("N");
}

/// One of the words in `choices`.
template <class Value>
void add_choice(CLI::App& app, const std::string& name, Value& target,
                const std::vector<std::pair<std::string, Value>>& choices,
                const std::string& help) {
  std::string words;
  for (const auto& choice : choices) words += (words.empty() ? "" : "|") + choice.first;
  const auto set = [=, &target](const std::string& word) {
    const auto found = std::ranges::find(choices, word, &std::pair<std::string, Value>::first);
    if (found == choices.end())
      throw CLI::ValidationError(name, "'" + word + "' is not one of " + words);
    target = found->second;
  };
  app.add_option_function<std::string>(name, set, help)->type_name(words);
}

/// One of `words`, as it is.
void add_word(CLI::App& app, const std::string& name, std::string& target,
              std::span<const std::string_view> words, const std::string& help);
/// A positive number of seconds.
void add_seconds(CLI::App& app, const std::string& name, std::optional<double>& target,
                 const std::string& help);
/// The name of a file, which must not be empty.
void add_file(CLI::App& app, const std::string& name, std::string& target, const std::string& help);

/// As in "Stopped by the time limit of 5 s".
std::string describe_stop(StopReason reason, const Limits& limits);

}  // namespace rulesmith
