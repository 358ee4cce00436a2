#pragma once

#include <optional>
#include <string>
#include <string_view>

// Text encodings. The readers work on UTF-8 with line feeds, whatever the file was saved as.

namespace rulesmith {

/// Converts a file to UTF-8 with line feeds. It may be UTF-8, UTF-16 or UTF-32, with or without a
/// byte-order mark, and with any line ending. What cannot be decoded becomes a byte that is not
/// UTF-8, so that the reader can point at it.
std::string to_clean_utf8(std::string_view bytes);

/// The message and the hint for such a byte.
constexpr std::string_view kNotUtf8 = "this byte is not UTF-8 text";
constexpr std::string_view kSaveAsUtf8 = "save the file as UTF-8";

/// Removes the first character from `text` and returns it. If that is not valid UTF-8, returns
/// nothing and leaves `text` as it is. `text` must not be empty.
std::optional<char32_t> take_code_point(std::string_view& text);

/// Whether `byte` goes on with a UTF-8 character rather than starting one.
constexpr bool is_continuation(char byte) {
  return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80;
}

}  // namespace rulesmith
