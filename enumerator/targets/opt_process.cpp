#include "enumerator/targets/opt_process.h"

#include <algorithm>
#include <chrono>
#include <vector>

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "enumerator/runtime/child_process.h"
#include "solver/syntax/source.h"

namespace rulesmith {
namespace {

/// InstCombine, again and again until it changes nothing, so that its result is a normal form.
constexpr std::string_view kDefaultPasses =
    "'-passes=instcombine<max-iterations=16;no-verify-fixpoint>'";

/// Whether `word` looks like the program, as `opt-22` and `build/bin/opt` do.
bool names_opt(std::string_view word) {
  const size_t slash = word.rfind('/');
  const std::string_view basename = slash == std::string_view::npos ? word : word.substr(slash + 1);
  return !word.starts_with('-') && basename.starts_with("opt");
}

/// The names of the options in a command line, without their dashes and values. Those before `opt`
/// are left out, since they belong to a program that starts it, as in `time -p opt`.
std::vector<std::string> options_in(const std::string& line) {
  std::vector<std::string> options = absl::StrSplit(line, absl::ByAnyChar(" \t\n'\""));
  const auto program = std::ranges::find_if(options, names_opt);
  if (program != options.end()) options.erase(options.begin(), program);
  std::erase_if(options, [](const std::string& word) { return !word.starts_with('-'); });
  for (std::string& option : options) {
    option.erase(0, option.find_first_not_of('-'));
    option = option.substr(0, option.find('='));
  }
  return options;
}

bool names_passes(const std::string& option) {
  return option == "passes" || option == "p" || (option.size() == 2 && option.starts_with('O'));
}

/// A search for the function on which `opt` crashes makes it crash several times. That should
/// neither leave core files, nor wait for the symbols of its stack.
std::string shell_line(const std::string& line) {
  const std::vector<std::string> options = options_in(line);
  return fmt::format("ulimit -c 0; export LLVM_DISABLE_SYMBOLIZATION=1; {}{} {}", line,
                     std::ranges::count(options, "S") > 0 ? "" : " -S",
                     std::ranges::any_of(options, names_passes) ? "" : kDefaultPasses);
}

}  // namespace

std::string OptRun::details() const {
  constexpr size_t kMostLines = 6;
  std::string text = quoted_lines(errors, "    ", kMostLines);
  if (!text.empty()) text.insert(0, "\n  its standard error:");
  if (what == ChildProcess::kNotFound)
    text += "\n  hint: install LLVM's opt, or name its path, as in --rewriter llvm:build/bin/opt";
  if (breakdown == Breakdown::Hang) text += "\n  hint: --rewriter-timeout gives it longer";
  if (errors.find("invalid InstCombine pass parameter") != std::string::npos)
    text += "\n  hint: before LLVM 18, add -passes=instcombine to the command";
  return text;
}

OptRun run_opt(const ExternalCommand& opt, std::string_view module, double seconds,
               const Budget& budget) {
  constexpr std::chrono::milliseconds kPause{50};
  constexpr size_t kMegabyte = size_t{1} << 20;
  const size_t longest_output = 16 * (module.size() + kMegabyte);
  const double deadline = budget.elapsed_seconds() + seconds;

  budget.check();
  ChildProcess process(shell_line(opt.line));
  OptRun run;
  while (!run.breakdown && process.exchange(module, run.output, kPause)) {
    budget.check();
    if (module.empty()) process.close_input();
    if (run.output.size() > longest_output) {
      run.breakdown = Breakdown::Nonsense;
      run.what = fmt::format("printed {} MB without an end", longest_output / kMegabyte);
    } else if (budget.elapsed_seconds() > deadline) {
      run.breakdown = Breakdown::Hang;
      run.what = fmt::format("did not finish in {} s", seconds);
    }
  }
  if (!run.breakdown) {
    const std::string exit = process.describe_exit();
    if (!process.has_succeeded()) {
      run.breakdown = Breakdown::Crash;
      run.what = exit;
    }
  }
  run.errors = process.first_errors();
  return run;
}

std::string quoted_lines(std::string_view text, std::string_view indent, size_t most_lines) {
  std::string quoted;
  for (size_t count = 0; !text.empty();) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.empty()) continue;
    ++count;
    if (count > most_lines) return fmt::format("{}\n{}...", quoted, indent);
    quoted += fmt::format("\n{}{}", indent, shortened(line));
  }
  return quoted;
}

}  // namespace rulesmith
