#pragma once

#include <optional>
#include <string>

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

 private:
  bool read_more();
  void decode_if_wide();
  size_t find_end();

  std::string name_;
  int descriptor_ = -1;  // Until the input has ended.
  bool started_ = false;
  std::string buffer_;
  size_t consumed_ = 0;
  Position position_;
};

}  // namespace rulesmith
