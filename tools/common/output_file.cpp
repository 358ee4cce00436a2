#include "tools/common/output_file.h"

#include <cerrno>
#include <memory>
#include <system_error>

#include <fmt/core.h>
#include <unistd.h>

// The content goes to a temporary file in the target's folder, which is then renamed over the
// target in one step.

namespace rulesmith {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to_write(std::string_view name, int error) {
  throw OutputError(
      fmt::format("{}: cannot be written: {}", name, std::generic_category().message(error)));
}

void write_to(const fs::path& path, const char* mode, std::string_view name,
              absl::FunctionRef<void(std::FILE*)> content) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), mode),
                                                             std::fclose);
  if (!file) fail_to_write(name, errno);
  content(file.get());
  flush_or_fail(file.get(), name);
}

}  // namespace

OutputFile::OutputFile(const std::string& name) : name_(name), target_(name) {
  if (name == "-") return;
  std::error_code ignored;
  const fs::file_status status = fs::status(target_, ignored);
  if (fs::is_directory(status)) fail_to_write(name, EISDIR);
  if (fs::is_regular_file(status)) target_ = fs::canonical(target_);

  const fs::path folder = target_.has_parent_path() ? target_.parent_path() / "." : ".";
  const bool is_folder_writable = access(folder.c_str(), W_OK) == 0;
  const bool is_writable =
      fs::exists(status) ? access(target_.c_str(), W_OK) == 0 : is_folder_writable;
  if (!is_writable) fail_to_write(name, errno);

  // Pipes and devices cannot be replaced by renaming, nor can a file in a read-only folder.
  in_place_ = fs::exists(status) &&
              (!fs::is_regular_file(status) || !is_folder_writable || name.starts_with("/dev/"));
}

void OutputFile::write(absl::FunctionRef<void(std::FILE*)> content) const {
  if (name_ == "-") {
    content(stdout);
    flush_or_fail(stdout, "standard output");
    return;
  }
  if (in_place_) {
    write_to(target_, "w", name_, content);
    return;
  }

  const fs::path temporary =
      fs::path(target_).replace_filename(fmt::format(".rulesmith-{}.tmp", getpid()));
  std::error_code error;
  try {
    write_to(temporary, "wx", name_, content);
    if (const fs::file_status old = fs::status(target_, error); fs::exists(old)) {
      fs::permissions(temporary, old.permissions(), error);
    }
    fs::rename(temporary, target_, error);
    if (error) fail_to_write(name_, error.value());
  } catch (...) {
    fs::remove(temporary, error);
    throw;
  }
}

void OutputFile::write(std::string_view text) const {
  write([&](std::FILE* file) { std::fwrite(text.data(), 1, text.size(), file); });
}

std::optional<OutputFile> optional_output(const std::string& name,
                                          std::span<const std::string> inputs) {
  if (name.empty()) return std::nullopt;
  for (const std::string& input : inputs) {
    if (std::error_code ignored; fs::equivalent(name, input, ignored))
      throw OutputError(name + ": writing it would overwrite an input");
  }
  return OutputFile(name);
}

void print_line(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fputc('\n', stdout);
  flush_or_fail(stdout, "standard output");
}

void flush_or_fail(std::FILE* file, std::string_view name) {
  if (std::fflush(file) != 0 || std::ferror(file) != 0) fail_to_write(name, errno);
}

}  // namespace rulesmith
