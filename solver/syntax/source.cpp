#include "solver/syntax/source.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include <fmt/core.h>
#include <sys/stat.h>

#include "solver/syntax/encoding.h"

// Reads files, and formats an error with its place, the line that has it, and a hint.

namespace rulesmith {
namespace {

/// How much of a line an error quotes on each side of the place.
constexpr size_t kContextBytes = 70;

size_t count_characters(std::string_view text) {
  return text.size() - static_cast<size_t>(std::ranges::count_if(text, is_continuation));
}

}  // namespace

/// Input may hold escape sequences and broken characters, which must not reach the terminal.
std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::string_view before = text;
    const std::optional<char32_t> code = take_code_point(text);
    if (!code) text.remove_prefix(1);
    const bool is_visible = code && *code >= ' ' && (*code < 0x7f || *code >= 0xa0);
    if (is_visible) {
      shown += before.substr(0, before.size() - text.size());
    } else {
      shown += code == U'\t' ? ' ' : '?';
    }
  }
  return shown;
}

std::string shortened(std::string_view message) {
  constexpr size_t kEnd = 150;
  if (message.size() <= 2 * kEnd) return printable(message);
  return printable(message.substr(0, kEnd)) + "..." +
         printable(message.substr(message.size() - kEnd));
}

std::string InputError::one_line() const {
  const std::string_view whole = what();
  const size_t hint = whole.rfind("\n  hint: ");
  std::string head(whole.substr(0, whole.find('\n')));
  if (hint == std::string_view::npos) return head;
  return fmt::format("{}; {}", head, whole.substr(whole.find("hint: ", hint)));
}

Source::Source(std::string name, std::string_view bytes, Position start)
    : name_(std::move(name)),
      start_(start),
      text_(std::make_unique<std::string>(to_clean_utf8(bytes))) {}

Position Source::position_of(Place place) const {
  const std::string_view before(text().begin(), place.begin());
  const auto breaks = static_cast<size_t>(std::ranges::count(before, '\n'));
  // Without a line break, `rfind` gives npos, and npos + 1 is zero.
  const std::string_view on_this_line = before.substr(before.rfind('\n') + 1);
  const size_t first_column = breaks == 0 ? start_.column : 1;
  return {start_.line + breaks, first_column + count_characters(on_this_line)};
}

Source Source::read(const std::string& path) {
  const bool piped = path == "-";
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("{}: cannot be read: {}", path, cause));
  };
  const std::unique_ptr<FILE, int (*)(FILE*)> opened(
      piped ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  FILE* file = piped ? stdin : opened.get();
  if (file == nullptr) refuse(std::generic_category().message(errno));

  struct stat status{};
  const bool has_status = fstat(fileno(file), &status) == 0;
  if (has_status && static_cast<size_t>(status.st_size) > kMaxBytes) {
    refuse("it is larger than 1 GB");
  }

  std::string bytes;
  std::array<char, 16384> buffer{};
  while (true) {
    const size_t count = std::fread(buffer.data(), 1, buffer.size(), file);
    if (count == 0) break;
    if (bytes.size() + count > kMaxBytes) refuse("it is larger than 1 GB");
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file) != 0) refuse(std::generic_category().message(errno));
  return {piped ? "<stdin>" : path, bytes};
}

std::string Source::describe(Place place, std::string_view message, std::string_view hint) const {
  const auto offset = static_cast<size_t>(place.data() - text().data());
  std::string_view before = text().substr(0, offset);
  before.remove_prefix(before.rfind('\n') + 1);
  std::string_view after = text().substr(offset);
  after = after.substr(0, after.find('\n'));

  const auto [line, column] = position_of(place);
  std::string report = fmt::format("{}:{}:{}: {}", name_, line, column, shortened(message));
  if (!before.empty() || !after.empty()) {
    const size_t hidden = before.size() - std::min(before.size(), kContextBytes);
    const std::string lead = (hidden > 0 ? "..." : "") + printable(before.substr(hidden));
    const size_t marked = count_characters(after.substr(0, std::min(place.size(), kContextBytes)));
    report += fmt::format("\n  {}{}{}\n  {}^{}", lead, printable(after.substr(0, kContextBytes)),
                          after.size() > kContextBytes ? "..." : "",
                          std::string(count_characters(lead), ' '),
                          std::string(std::max<size_t>(marked, 1) - 1, '~'));
  }
  if (!hint.empty()) report += "\n  hint: " + shortened(hint);
  return report;
}

}  // namespace rulesmith
