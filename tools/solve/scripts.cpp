#include <ctime>

#include <unistd.h>

#include "solver/smt/responses.h"
#include "tools/common/messages.h"
#include "tools/common/options.h"
#include "tools/common/output_file.h"
#include "tools/common/watchdog.h"
#include "tools/solve/solving.h"

// Runs an SMT-LIB script under a Watchdog. Only the execution of a command can be cut off, and not
// its reading or its response. So a cut-off always knows whether a response is still owed.

namespace rulesmith {
namespace {

/// One run of a script, and what it prints if it is stopped or cut off.
class ScriptRun {
 public:
  ScriptRun(CommandStream& commands, const ScriptOptions& options, bool prints_statistics,
            const Budget& budget)
      : budget_(budget),
        prints_statistics_(prints_statistics),
        script_(std::in_place, commands, options, print_line) {}

  ExitCode run() {
    Watchdog watchdog(budget_, [this](StopReason reason) { return decline_the_rest(reason); });
    std::optional<StopReason> stopped;
    try {
      while (run_command()) continue;
    } catch (const Stopped& stop) {
      stopped = stop.reason;
    } catch (const std::bad_alloc&) {
      stopped = StopReason::MemoryLimit;
    }
    auto deferred = budget_.defer_cut_off();
    const ExitCode code = stopped ? decline_the_rest(*stopped) : conclude(/*was_cut_off=*/false);
    watchdog.settle(code);
    deferred.unlock();
    script_.reset();  // Freeing a large problem takes time too, so the watchdog must still run.
    return code;
  }

 private:
  bool is_interrupted() const { return *budget_.limits().interrupt; }

  /// Reads, executes and answers one command. Returns false at the end of the script or after an
  /// interrupt. Waiting for input is no work, so it is not cut off.
  bool run_command() {
    auto deferred = budget_.defer_cut_off();
    if (is_interrupted() || !script_->read()) return false;
    deferred.unlock();
    script_->execute();
    deferred.lock();
    script_->answer();
    return true;
  }

  /// Responds to the remaining commands without solving anything, since their sender may be waiting
  /// for a response to each. Gives up after an interrupt, or after half a second of processor time.
  /// Returns the exit code.
  ExitCode decline_the_rest(StopReason reason) {
    constexpr size_t kCommandsPerClockCheck = 256;
    const std::string message = describe_stop(reason, budget_.limits());
    const char* keyword = reason == StopReason::MemoryLimit ? "memout" : "timeout";
    if (script_->has_unanswered_command()) script_->decline(keyword, message);
    // Even reading a script takes a while if it is large enough.
    const std::clock_t deadline = std::clock() + CLOCKS_PER_SEC / 2;
    try {
      for (size_t count = 0; !is_interrupted() && script_->read(); ++count) {
        if (count % kCommandsPerClockCheck == 0 && std::clock() > deadline) throw Stopped(reason);
        script_->decline(keyword, message);
      }
    } catch (const Stopped&) {
      print_line(error_response(message + ". The rest of the script was not read"));
    }
    tell(message + '.');
    return conclude(/*was_cut_off=*/true);
  }

  /// Prints the statistics if they are wanted, and returns the exit code.
  ExitCode conclude(bool was_cut_off) const {
    if (prints_statistics_) tell(script_->statistics());
    const ScriptOutcome& outcome = script_->outcome();
    if (is_interrupted()) return kInterrupted;
    if (outcome.bad_models > 0) return kFaultFound;
    if (outcome.errors > 0) return kBadInput;
    return outcome.stopped || was_cut_off ? kLimitReached : kDone;
  }

  const Budget& budget_;
  bool prints_statistics_;
  std::optional<Script> script_;
};

}  // namespace

ExitCode solve_script(CommandStream& commands, ScriptOptions options, bool prints_statistics,
                      const Budget& budget) {
  options.is_at_terminal = commands.is_terminal() && isatty(STDOUT_FILENO) != 0;
  options.should_stop = [&] { return budget.reason_to_stop().has_value(); };
  // Reading is not cut off, so the limits are checked here, once a command is large enough to take
  // a noticeable part of the time or of the memory.
  commands.limit_with([&](size_t bytes) {
    constexpr size_t kSlowToRead = size_t{1} << 26;
    constexpr size_t kMemoryShareDivisor = 32;
    if (bytes > kSlowToRead) budget.check();
    if (bytes > budget.limits().memory_bytes / kMemoryShareDivisor)
      budget.reserve(static_cast<double>(bytes));
  });
  return ScriptRun(commands, options, prints_statistics, budget).run();
}

}  // namespace rulesmith
