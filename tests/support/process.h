#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <sys/types.h>

namespace rulesmith::test {

using Words = std::vector<std::string>;

std::string read_file(const std::filesystem::path& path);
std::vector<std::string> lines_of(const std::string& text);

/// A folder that is removed with all that it holds.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  std::string path(const std::string& name) const { return root_ / name; }
  /// Returns the new file's path.
  std::string write(const std::string& name, std::string_view bytes) const;

 private:
  std::filesystem::path root_;
};

struct Outcome {
  int exit_code;  // Minus the signal, if one ended the process.
  std::string out;
  std::string err;
  size_t peak_megabytes;
};

/// A child process, started without a shell.
class Process {
 public:
  explicit Process(std::vector<std::string> command, std::string_view input = {});

  std::string output_so_far() const { return read_file(folder_.path("out")); }
  void send(int signal) const;
  Outcome wait();

 private:
  TempFolder folder_;
  pid_t id_ = 0;
};

/// Sends `questions` to a process one at a time, each only after a line has come back for the last.
std::vector<std::string> converse(std::vector<std::string> command,
                                  const std::vector<std::string>& questions);

inline Outcome run(std::vector<std::string> command, std::string_view input = {}) {
  return Process(std::move(command), input).wait();
}

}  // namespace rulesmith::test
