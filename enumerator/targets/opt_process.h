#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "enumerator/runtime/budget.h"
#include "enumerator/targets/external_rewriter.h"
#include "enumerator/targets/refusals.h"

// Runs LLVM's `opt` on one module, which goes both ways as text through pipes.

namespace rulesmith {

/// An attribute for the functions of a module. Without it, `-passes=instcombine` aborts if a second
/// round would have changed the function.
constexpr std::string_view kSkipsFixpointCheck = "\"instcombine-no-verify-fixpoint\"";

struct OptRun {
  std::string output{};
  /// Set if the run failed. `what` then says how, as in "exited with code 1".
  std::optional<Breakdown> breakdown{};
  std::string what{};
  /// The start of its standard error.
  std::string errors{};

  /// The lines of a message that quote the errors and give a hint. Each starts with a line break.
  std::string details() const;
};

/// Adds `-S` to the command unless it has that, and InstCombine unless it names passes. Throws
/// Stopped. No process is left either way.
OptRun run_opt(const ExternalCommand& opt, std::string_view module, double seconds,
               const Budget& budget);

/// The first lines of `text`, each after a line break and `indent`, and safe to print.
std::string quoted_lines(std::string_view text, std::string_view indent, size_t most_lines);

}  // namespace rulesmith
