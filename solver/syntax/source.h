#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

// Input files, and the errors that point at a place in one.

namespace rulesmith {

/// Bad input. The message is complete: the place, the cause, the line and any hint.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// The place, the cause and the hint, without the quoted line.
  std::string one_line() const;
};

/// Input that may be right, but is beyond what Rulesmith reads.
class UnsupportedInput : public InputError {
  using InputError::InputError;
};

/// `text` with `?` for each control character or invalid byte, and a space for each tab, so that it
/// is safe to print on one line of a terminal.
std::string printable(std::string_view text);
/// Like `printable`, but a long message loses its middle.
std::string shortened(std::string_view message);

/// Lines and columns count from one, and a column is a character and not a byte.
struct Position {
  size_t line = 1;
  size_t column = 1;
};

/// A piece of a Source's text. Its address says where in the file it stands.
using Place = std::string_view;

/// The text of an input file. Places stay valid when it is moved.
class Source {
 public:
  /// Offsets and counts in the readers have 32 bits.
  static constexpr size_t kMaxBytes = size_t{1} << 30;

  /// `bytes` may be a piece of the file that begins at `start`.
  Source(std::string name, std::string_view bytes, Position start = {});
  /// Reads standard input if `path` is "-". Throws InputError.
  static Source read(const std::string& path);

  const std::string& name() const { return name_; }
  std::string_view text() const { return *text_; }

  /// Here and below, `place` must point into `text()`.
  Position position_of(Place place) const;
  /// `file:line:column: message`, then the line with `place` underlined, then the hint.
  std::string describe(Place place, std::string_view message, std::string_view hint = {}) const;
  /// Throws InputError with that description.
  [[noreturn]] void fail(Place place, std::string_view message, std::string_view hint = {}) const {
    throw InputError(describe(place, message, hint));
  }
  /// Throws UnsupportedInput, for input that is valid but exceeds a limit.
  [[noreturn]] void refuse(Place place, std::string_view message) const {
    throw UnsupportedInput(describe(place, message));
  }

 private:
  std::string name_;
  Position start_;
  std::unique_ptr<const std::string> text_;
};

}  // namespace rulesmith
