#include "solver/syntax/command_stream.h"

#include <array>
#include <cassert>
#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "solver/syntax/encoding.h"

// Reads from a file descriptor and finds where each command ends, without parsing it.

namespace rulesmith {
namespace {

[[noreturn]] void fail_to_read(const std::string& name, const std::string& cause) {
  throw InputError(name + ": cannot be read: " + cause);
}

}  // namespace

CommandStream::CommandStream(const std::string& path)
    : name_(path == "-" ? "<stdin>" : path),
      descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)) {
  if (descriptor_ < 0) fail_to_read(name_, std::generic_category().message(errno));
}

CommandStream::CommandStream(std::string name, std::string_view script)
    : name_(std::move(name)), buffer_(script) {}

CommandStream::~CommandStream() {
  if (descriptor_ >= 0) close(descriptor_);
}

bool CommandStream::is_terminal() const { return isatty(descriptor_) != 0; }

bool CommandStream::read_more() {
  if (descriptor_ < 0) return false;
  if (buffer_.size() - consumed_ > Source::kMaxBytes) {
    fail_to_read(name_, "a command is larger than 1 GB");
  }
  if (check_size_) check_size_(buffer_.size() - consumed_);

  if (!wait_for_input()) return false;
  std::array<char, 65536> block;
  const ssize_t count = read(descriptor_, block.data(), block.size());
  if (count < 0 && errno != EINTR) fail_to_read(name_, std::generic_category().message(errno));
  if (count <= 0) {
    close(descriptor_);
    descriptor_ = -1;
    return false;
  }
  buffer_.append(block.data(), static_cast<size_t>(count));
  return true;
}

bool CommandStream::wait_for_input() const {
  constexpr int kMillisecondsBetweenChecks = 100;
  pollfd input{descriptor_, POLLIN, 0};
  while (interrupt_ == nullptr || !*interrupt_) {
    if (timeout_ms_ >= 0) return poll(&input, 1, timeout_ms_) > 0;
    if (interrupt_ == nullptr) return true;  // Then `read` may do the waiting.
    const int ready = poll(&input, 1, kMillisecondsBetweenChecks);
    // Any error but a signal is left for `read` to report.
    if (ready > 0 || (ready < 0 && errno != EINTR)) return true;
  }
  return false;
}

/// UTF-16 and UTF-32 come from saved files, never from a dialogue, so they are read whole.
void CommandStream::decode_if_wide() {
  if (started_) return;
  started_ = true;

  // A wide encoding has a zero byte or a byte-order mark within its first two bytes.
  bool has_more = true;
  while (has_more && buffer_.size() < 2) has_more = read_more();
  const std::string_view first_bytes = std::string_view(buffer_).substr(0, 2);
  if (first_bytes.find_first_of(std::string_view("\0\xfe\xff", 3)) == std::string::npos) return;

  read_to_end();
  buffer_ = to_clean_utf8(buffer_);
}

void CommandStream::read_to_end() {
  bool has_more = true;
  while (has_more) has_more = read_more();
}

/// Follows only parentheses, quotes and comments, and leaves all other syntax to Document. Text
/// outside parentheses counts as a command of its own, up to the end of its line or the next `(`.
size_t CommandStream::find_end() {
  size_t depth = 0;
  char closer = 0;        // What ends the string, symbol or comment that is open.
  bool is_stray = false;  // Whether there was text outside parentheses.
  size_t place = consumed_;
  for (; place < buffer_.size() || read_more(); ++place) {
    const char character = buffer_[place];
    if (closer != 0) {
      if (character == closer || (closer == '\n' && character == '\r')) closer = 0;
    } else if (is_stray && (character == '(' || character == '\n')) {
      return character == '(' ? place : place + 1;
    } else if (character == '(') {
      ++depth;
    } else if (character == ')') {
      if (depth <= 1) return place + 1;
      --depth;
    } else if (character == ';' || character == '"' || character == '|') {
      closer = character == ';' ? '\n' : character;
      is_stray |= depth == 0 && character != ';';
    } else {
      is_stray |= depth == 0 && static_cast<unsigned char>(character) > ' ';
    }
  }
  return place;
}

void CommandStream::look_ahead(absl::FunctionRef<bool(const Source& command)> wants_more) {
  constexpr int kShortWaitMs = 100;
  assert(consumed_ == 0);
  decode_if_wide();
  while (true) {
    const size_t begin = consumed_;
    const size_t end = find_end();
    if (end == begin) break;
    consumed_ = end;
    // Further commands get only a short wait, since the other end may be waiting for an error
    // message.
    timeout_ms_ = kShortWaitMs;
    if (!wants_more({name_, std::string_view(buffer_).substr(begin, end - begin)})) break;
  }
  consumed_ = 0;
  timeout_ms_ = -1;
}

Source CommandStream::whole() {
  read_to_end();
  return {name_, buffer_};
}

std::optional<Source> CommandStream::next() {
  decode_if_wide();
  // Old commands are dropped only once they fill half of the buffer, so copying takes linear time.
  if (consumed_ > buffer_.size() / 2) {
    buffer_.erase(0, consumed_);
    consumed_ = 0;
  }

  const size_t end = find_end();
  if (end == consumed_) return std::nullopt;
  Source command(name_, std::string_view(buffer_).substr(consumed_, end - consumed_), position_);
  consumed_ = end;
  position_ = command.position_of(command.text().substr(command.text().size()));
  return command;
}

}  // namespace rulesmith
