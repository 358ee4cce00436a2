#pragma once

#include <cstdio>
#include <filesystem>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>

// Output that fails loudly: a command finds out early that it cannot write a file. Wherever a file
// can be replaced by renaming, no half-written file takes the place of an older one.

namespace rulesmith {

/// A failure to write. The message names the file and the cause.
class OutputError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A file that a command writes at the end of its run, or standard output if the name is "-".
class OutputFile {
 public:
  /// Writes nothing yet, but throws OutputError if the file is not writable, so that no run is
  /// wasted.
  explicit OutputFile(const std::string& name);

  /// Calls `content` with the open file. An existing regular file is replaced only once the new one
  /// is complete, provided that its folder is writable and its name is not under /dev. Throws
  /// OutputError.
  void write(absl::FunctionRef<void(std::FILE*)> content) const;
  void write(std::string_view text) const;

 private:
  std::string name_;
  std::filesystem::path target_;  // With symbolic links resolved.
  bool in_place_ = false;         // Whether to write directly, and not to a temporary file.
};

/// The output file `name`, or nothing if `name` is empty. Throws OutputError if that file is one of
/// `inputs`.
std::optional<OutputFile> optional_output(const std::string& name,
                                          std::span<const std::string> inputs);

/// Flushes `file`, and throws OutputError if anything written to it was lost. `name` is for the
/// message.
void flush_or_fail(std::FILE* file, std::string_view name);

/// Writes `text` and a line feed to standard output, and flushes it. Throws OutputError.
void print_line(std::string_view text);

}  // namespace rulesmith
