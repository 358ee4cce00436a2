#include "solver/syntax/encoding.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

#include <iconv.h>

// Recognises UTF-16 and UTF-32 by their first bytes and converts them with iconv, and decodes
// UTF-8.

namespace rulesmith {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

struct WideEncoding {
  const char* name;       // As iconv knows it.
  std::string_view mark;  // The byte-order mark, which is as long as one code unit.
  size_t low_byte;        // The position of the least significant byte in a code unit.
};

/// UTF-32LE comes first, because its mark begins with that of UTF-16LE.
constexpr auto kWideEncodings = std::to_array<WideEncoding>({
    {"UTF-32LE", "\xff\xfe\0\0"sv, 0},
    {"UTF-32BE", "\0\0\xfe\xff"sv, 3},
    {"UTF-16LE", "\xff\xfe", 0},
    {"UTF-16BE", "\xfe\xff", 1},
});

/// Without a mark, the first character tells: it is ASCII in every valid file.
bool is_saved_as(const WideEncoding& encoding, std::string_view bytes) {
  if (bytes.starts_with(encoding.mark)) return true;
  if (bytes.size() < encoding.mark.size()) return false;
  for (size_t i = 0; i < encoding.mark.size(); ++i) {
    if ((bytes[i] != 0) != (i == encoding.low_byte)) return false;
  }
  return true;
}

std::string convert(const WideEncoding& encoding, std::string bytes) {
  iconv_t converter = iconv_open("UTF-8", encoding.name);
  if (std::bit_cast<intptr_t>(converter) == -1) return bytes;
  std::string text(2 * bytes.size(), 0);
  char* input = bytes.data();
  char* output = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  // After an error, one code unit is replaced by a byte that is never valid UTF-8.
  while (iconv(converter, &input, &unread, &output, &room) == static_cast<size_t>(-1)) {
    const size_t skipped = std::min(unread, encoding.mark.size());
    input += skipped;
    unread -= skipped;
    *output = '\xff';
    ++output;
    --room;
  }
  iconv_close(converter);
  text.resize(text.size() - room);
  return text;
}

std::string with_line_feeds(std::string_view text) {
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  if (text.find('\r') == std::string_view::npos) return std::string(text);
  std::string clean;
  clean.reserve(text.size());
  for (size_t i = 0; i < text.size(); ++i) {
    if (text.substr(i).starts_with("\r\n")) continue;
    clean += text[i] == '\r' ? '\n' : text[i];
  }
  return clean;
}

}  // namespace

std::string to_clean_utf8(std::string_view bytes) {
  for (const WideEncoding& encoding : kWideEncodings) {
    if (is_saved_as(encoding, bytes)) return with_line_feeds(convert(encoding, std::string(bytes)));
  }
  return with_line_feeds(bytes);
}

std::optional<char32_t> take_code_point(std::string_view& text) {
  assert(!text.empty());
  // For each length in bytes, the least code point that needs so many.
  constexpr std::array<char32_t, 5> kSmallest{0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text.front());
  const auto ones = static_cast<size_t>(std::countl_one(lead));
  const size_t length = std::max<size_t>(ones, 1);
  if (ones == 1 || ones > 4 || length > text.size()) return std::nullopt;

  char32_t code = lead & (0x7fU >> ones);
  for (const char byte : text.substr(1, length - 1)) {
    if (!is_continuation(byte)) return std::nullopt;
    code = code << 6 | (static_cast<unsigned char>(byte) & 0x3fU);
  }

  const bool is_overlong = code < kSmallest[length];
  const bool is_surrogate = code >= 0xd800 && code < 0xe000;
  if (is_overlong || is_surrogate || code > 0x10ffff) return std::nullopt;
  text.remove_prefix(length);
  return code;
}

}  // namespace rulesmith
