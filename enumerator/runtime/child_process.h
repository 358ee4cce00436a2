#pragma once

#include <array>
#include <chrono>
#include <string>

#include <sys/types.h>

namespace rulesmith {

/// A shell command with pipes to its standard streams. It and all that it starts end with this
/// object, or with the thread that made it.
class ChildProcess {
 public:
  /// Throws std::system_error.
  explicit ChildProcess(const std::string& command);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Moves what it can from `input` to the child, and from the child to `output`, after waiting at
  /// most `patience` for either. Returns false once there will be no more output.
  bool exchange(std::string_view& input, std::string& output, std::chrono::milliseconds patience);

  void close_input() { close_stream(kInput); }

  /// After the output has ended: what became of the child, as in "exited with code 1".
  std::string fate();
  /// After the output has ended: whether a signal ended the child, or a program that its shell ran.
  bool has_crashed() const;
  /// The end of what it wrote to standard error.
  const std::string& errors() const { return errors_; }

 private:
  enum Stream : uint8_t { kInput, kOutput, kErrors };

  void write_some(std::string_view& input);
  void read_some(Stream stream, std::string& text);
  void close_stream(Stream stream);

  pid_t id_ = -1;
  std::array<int, 3> pipes_{-1, -1, -1};  // Our ends.
  std::string errors_;
};

}  // namespace rulesmith
