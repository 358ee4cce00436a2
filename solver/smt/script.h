#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "solver/rewriter/rewriter.h"
#include "solver/smt/options.h"
#include "solver/syntax/command_stream.h"

namespace rulesmith {

struct ScriptOptions {
  SolverOptions solver{};
  /// The rewriter that the `simplify` command uses.
  RewriterFactory rewriter = make_std_rewriter;
  /// Whether a model that fails its check is an error. Either way, the answer is `unknown`.
  bool check_models = false;
  /// Whether a person types the commands, and so has seen each error. Otherwise `check-sat` never
  /// answers `sat` while an assertion that was refused is in scope.
  bool is_at_terminal = false;
  /// Once this returns true, `check-sat` answers `unknown`.
  std::function<bool()> should_stop{};
};

/// What went wrong in a script, for the caller's exit status.
struct ScriptOutcome {
  size_t errors = 0;
  size_t bad_models = 0;
  /// Whether a `check-sat` was cut short by `should_stop`, or by lack of memory.
  bool stopped = false;
};

/// Runs the commands of SMT-LIB 2.6. A bad command gets `(error ...)` and changes nothing.
///
/// Each command takes three calls: `read`, `execute` and `answer`. Only `execute` can take long,
/// and it touches nothing that `decline` needs. So if a limit cuts `execute` off, that command and
/// the rest of the script can still be answered with `decline`.
class Script {
 public:
  using Respond = std::function<void(std::string_view)>;

  Script(CommandStream& commands, const ScriptOptions& options, Respond respond);
  Script(const Script&) = delete;
  Script& operator=(const Script&) = delete;
  ~Script();

  /// Reads the next command. Requires that the last command has been answered or declined. Returns
  /// false at the end of the script. Throws InputError if the input cannot be read.
  bool read();
  /// Runs the command that was read, and keeps its response.
  void execute();
  /// Passes the response, if there is one, to `respond`.
  void answer();
  /// Replaces `execute` and `answer` once a limit has ended the work. A check gets `unknown`, and
  /// `:reason-unknown` gets `reason`. `echo` works as usual, and any other query gets an error with
  /// `message`. All other commands are skipped, but still get `success` under `:print-success`.
  void decline(std::string_view reason, std::string_view message);

  bool has_unanswered_command() const { return is_unanswered_; }
  const ScriptOutcome& outcome() const { return outcome_; }
  /// The statistics, in the form that `(get-info :all-statistics)` prints.
  std::string statistics() const;

 private:
  CommandStream& commands_;
  Respond respond_;
  Source command_{"", ""};
  ScriptOutcome outcome_;
  std::unique_ptr<class Session> session_;
  std::string response_;  // Empty if there is none.
  bool is_unanswered_ = false;
  // Copies of the session's state after the last answer, because `decline` may not read the
  // session.
  bool has_ended_ = false;
  bool prints_success_ = false;
};

}  // namespace rulesmith
