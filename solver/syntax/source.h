#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

namespace rulesmith {

/// Bad input. The message is complete: the place, the cause, the line and any hint.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// The place, the cause and the hint.
  std::string one_line() const;
};

/// Input that may be right, but is beyond what Rulesmith reads.
class UnsupportedInput : public InputError {
  using InputError::InputError;
};

/// Text from outside, fit for one line of a terminal: without control characters.
std::string printable(std::string_view text);
/// The same without its middle if it is long, for a message.
std::string shortened(std::string_view message);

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

  Position position_of(Place place) const;
  /// `file:line:column: message`, then the line with `place` underlined, then the hint.
  std::string describe(Place place, std::string_view message, std::string_view hint = {}) const;
  [[noreturn]] void fail(Place place, std::string_view message, std::string_view hint = {}) const {
    throw InputError(describe(place, message, hint));
  }
  /// For input that is right, but beyond a limit.
  [[noreturn]] void refuse(Place place, std::string_view message) const {
    throw UnsupportedInput(describe(place, message));
  }

 private:
  std::string name_;
  Position start_;
  std::unique_ptr<const std::string> text_;
};

}  // namespace rulesmith
