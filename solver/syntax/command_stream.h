#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <string>

#include <absl/functional/function_ref.h>

#include "solver/syntax/source.h"

namespace rulesmith {

/// Cuts a script into its commands as they arrive. It never waits for more input than the command
/// needs, so a program at the other end of a pipe can wait for each answer. The exception is input
/// in UTF-16 or UTF-32, which is read whole.
class CommandStream {
 public:
  /// Reads standard input if `path` is "-". Throws InputError.
  explicit CommandStream(const std::string& path);
  /// Reads from memory.
  CommandStream(std::string name, std::string_view script);
  CommandStream(const CommandStream&) = delete;
  CommandStream& operator=(const CommandStream&) = delete;
  ~CommandStream();

  /// The text up to the end of the next command, which need not be well formed. A signal ends the
  /// input. Throws InputError if it cannot be read.
  std::optional<Source> next();

  /// Whether a person types the commands.
  bool is_terminal() const;
  /// Whenever a command needs more input, `check` is called with the command's size so far. It may
  /// throw.
  void limit_with(std::function<void(size_t bytes)> check) { check_size_ = std::move(check); }

  /// Once `interrupt` is set, a wait for input ends the input. A signal alone would do that only if
  /// it came during the wait, and not just before.
  void end_on(const std::atomic<bool>& interrupt) { interrupt_ = &interrupt; }

  /// Shows the commands to `wants_more` in turn, until it returns false or the input pauses. `next`
  /// still returns them afterwards. Call this only before the first `next`.
  void look_ahead(absl::FunctionRef<bool(const Source& command)> wants_more);
  /// All of the input. Call this only before the first `next`.
  Source whole();

 private:
  /// Appends some input to `buffer_`. False if the input has ended, or if the wait for it has
  /// failed.
  bool read_more();
  /// False if the wait times out, or if `interrupt_` is set, before there is anything to read.
  bool wait_for_input() const;
  void read_to_end();
  /// On the first call, converts input in UTF-16 or UTF-32 to UTF-8.
  void decode_if_wide();
  /// The offset in `buffer_` just after the next command. It reads as much input as that needs.
  size_t find_end();

  std::string name_;
  int descriptor_ = -1;  // Negative once the input has ended.
  int timeout_ms_ = -1;  // How long a read may wait. Negative for no limit.
  bool started_ = false;
  std::string buffer_;
  size_t consumed_ = 0;  // The bytes of `buffer_` that belong to earlier commands.
  Position position_;    // Where the next command begins in the file.
  std::function<void(size_t bytes)> check_size_;
  const std::atomic<bool>* interrupt_ = nullptr;
};

}  // namespace rulesmith
