#pragma once

#include <cstdio>
#include <filesystem>
#include <optional>
#include <span>
#include <stdexcept>

#include <absl/functional/function_ref.h>

namespace rulesmith {

class OutputError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A file that a command writes at the end of its run, or standard output if the name is "-".
class OutputFile {
 public:
  /// Throws OutputError if the file could not be written, so that no run is wasted on it.
  explicit OutputFile(const std::string& name);

  /// An older file of the name is replaced only by a complete new one. Throws OutputError.
  void write(absl::FunctionRef<void(std::FILE*)> content) const;
  void write(std::string_view text) const;

 private:
  std::string name_;
  std::filesystem::path target_;  // Behind any symbolic links.
  bool in_place_ = false;
};

/// None if `name` is empty. Throws OutputError if it is one of `inputs`.
std::optional<OutputFile> optional_output(const std::string& name,
                                          std::span<const std::string> inputs);

/// Throws OutputError if anything written to `file` was lost.
void flush_or_fail(std::FILE* file, std::string_view name);

/// To standard output, at once. Throws OutputError.
void print_line(std::string_view text);

}  // namespace rulesmith
