#pragma once

#include <functional>
#include <memory>

#include "solver/rewriter/rewriter.h"
#include "solver/smt/options.h"
#include "solver/syntax/command_stream.h"

namespace rulesmith {

struct ScriptOptions {
  SolverOptions solver{};
  /// What `simplify` answers with.
  RewriterFactory rewriter = make_std_rewriter;
  /// Whether a model that fails its check is an error. Either way, the answer is `unknown`.
  bool check_models = false;
  /// Whether a person types the commands, and so has seen each error. Otherwise `check-sat` never
  /// answers `sat` while an assertion that was refused is in scope.
  bool is_at_terminal = false;
  /// Once it is true, `check-sat` answers `unknown`.
  std::function<bool()> should_stop{};
};

struct ScriptOutcome {
  size_t errors = 0;
  size_t bad_models = 0;
  /// Whether a `check-sat` was cut short by `should_stop`, or by lack of memory.
  bool stopped = false;
};

/// Runs the commands of SMT-LIB 2.6. A bad command gets `(error ...)` and changes nothing.
///
/// A command is read, executed and answered in three calls. Only `execute` can take long, and it
/// touches nothing that `decline` needs. So a script that is cut off there can still be answered.
class Script {
 public:
  using Respond = std::function<void(std::string_view)>;

  Script(CommandStream& commands, const ScriptOptions& options, Respond respond);
  Script(const Script&) = delete;
  Script& operator=(const Script&) = delete;
  ~Script();

  /// Takes the next command, once the last has its answer. Returns false at the end of the script.
  /// Throws InputError if the input cannot be read.
  bool read();
  void execute();
  void answer();
  /// In the place of `execute` and `answer`, once a limit has ended the work: a check gets
  /// `unknown` for `reason`, any other question an error with `message`, and all else is passed
  /// over.
  void decline(std::string_view reason, std::string_view message);

  bool has_unanswered_command() const { return is_unanswered_; }
  const ScriptOutcome& outcome() const { return outcome_; }
  /// As `(get-info :all-statistics)` gives them.
  std::string statistics() const;

 private:
  CommandStream& commands_;
  Respond respond_;
  Source command_{"", ""};
  ScriptOutcome outcome_;
  std::unique_ptr<class Session> session_;
  std::string response_;  // Empty if there is none.
  bool is_unanswered_ = false;
  // As they were after the last answer:
  bool has_ended_ = false;
  bool prints_success_ = false;
};

}  // namespace rulesmith
