#pragma once

#include <cstdio>
#include <filesystem>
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

 private:
  std::string name_;
  std::filesystem::path target_;  // Behind any symbolic links.
  bool in_place_ = false;
};

/// Throws OutputError if anything written to `file` was lost.
void flush_or_fail(std::FILE* file, std::string_view name);

}  // namespace rulesmith
