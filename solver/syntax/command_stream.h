#pragma once

#include <functional>
#include <optional>
#include <string>

#include <absl/functional/function_ref.h>

#include "solver/syntax/source.h"

namespace rulesmith {

/// Cuts a script into its commands as they arrive. It never waits for more input than the command
/// needs, so a program at the other end of a pipe can wait for each answer.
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
  /// `check` is given the bytes of the command so far whenever more are needed, and may throw.
  void limit_with(std::function<void(size_t bytes)> check) { check_size_ = std::move(check); }

  /// Before the first `next`: shows `wants_more` the commands in turn, while they keep coming, and
  /// leaves them to be read.
  void look_ahead(absl::FunctionRef<bool(const Source& command)> wants_more);
  /// Before the first `next`: all of the input.
  Source whole();

 private:
  bool read_more();
  void decode_if_wide();
  size_t find_end();

  std::string name_;
  int descriptor_ = -1;   // Until the input has ended.
  int patience_ms_ = -1;  // How long a read may wait, unless it is negative.
  bool started_ = false;
  std::string buffer_;
  size_t consumed_ = 0;
  Position position_;
  std::function<void(size_t bytes)> check_size_;
};

}  // namespace rulesmith
