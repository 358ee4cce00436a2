#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

#include <sys/types.h>

namespace rulesmith {

/// A shell command with pipes to its standard streams. The child and its process group, which has
/// the processes that it starts unless they leave it, are killed when this object is destroyed. The
/// child is also killed when the thread that made it ends.
class ChildProcess {
 public:
  /// What `describe_exit` says if the shell has no such command.
  static constexpr std::string_view kNotFound = "was not found";

  /// Throws std::system_error.
  explicit ChildProcess(const std::string& command);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Waits at most `timeout` until the child can be written to or read from. Then sends what it can
  /// from the front of `input`, which it shortens, and appends the child's output to `output`.
  /// Returns false once there will be no more output.
  bool exchange(std::string_view& input, std::string& output, std::chrono::milliseconds timeout);

  void close_input() { close_stream(kInput); }

  /// After the output has ended: what became of the child, as in "exited with code 1".
  std::string describe_exit();
  /// After the output has ended: whether a signal ended the child, or a program that its shell ran.
  /// SIGPIPE and real-time signals do not count.
  bool has_crashed() const;
  /// After the output has ended: whether the child has exited with code 0.
  bool has_succeeded() const;
  /// The start of what the child wrote to standard error.
  const std::string& first_errors() const { return first_errors_; }
  /// The end of what the child wrote to standard error.
  const std::string& errors() const { return errors_; }

 private:
  enum Stream : uint8_t { kInput, kOutput, kErrors };

  void write_some(std::string_view& input);
  void read_some(Stream stream, std::string& text);
  void read_errors();
  void close_stream(Stream stream);

  pid_t id_ = -1;
  std::array<int, 3> pipes_{-1, -1, -1};  // The parent's ends, or -1 where they are closed.
  std::string first_errors_;
  std::string errors_;
};

}  // namespace rulesmith
