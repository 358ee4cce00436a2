#include "solver/syntax/literals.h"

#include <charconv>

#include <fmt/core.h>

#include "solver/syntax/encoding.h"

// The values of literals. The lexer has checked the digits of each token already.

namespace rulesmith {
namespace {

using Kind = SExpr::Kind;

/// Removes a leading \uXXXX or \u{X...} from `text`. Any other backslash is an ordinary character.
std::optional<char32_t> take_escape(std::string_view& text) {
  if (!text.starts_with("\\u")) return std::nullopt;
  const bool braced = text.starts_with("\\u{");
  const std::string_view digits = braced ? text.substr(3, 5) : text.substr(2, 4);
  uint32_t code = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), code, 16);
  const std::string_view after(end, text.end());
  const bool complete = braced ? after.starts_with('}') : end - digits.begin() == 4;
  if (error != std::errc() || !complete || code > kMaxCodePoint) return std::nullopt;
  text = after.substr(braced ? 1 : 0);
  return code;
}

String parse_string(const Source& source, Place quoted) {
  String text;
  Place rest = quoted.substr(1, quoted.size() - 2);
  while (!rest.empty()) {
    const Place here = rest.substr(0, 1);
    if (here == "\"") rest.remove_prefix(1);  // A quote is written twice.
    std::optional<char32_t> code = take_escape(rest);
    if (!code) code = take_code_point(rest);
    if (!code) source.fail(here, kNotUtf8, kSaveAsUtf8);
    if (*code > kMaxCodePoint) {
      source.fail(here, "strings of SMT-LIB have no character beyond U+2FFFF");
    }
    text += *code;
  }
  return text;
}

Rational parse_decimal(std::string_view text) {
  const size_t point = text.find('.');
  const std::string digits = std::string(text).erase(point, 1);
  const std::string power_of_ten = "1" + std::string(text.size() - point - 1, '0');
  return {Integer::parse(digits), Integer::parse(power_of_ten)};
}

/// `text` starts with #b or #x.
BitVector parse_bits(const Source& source, Place text, size_t bits_per_digit) {
  const size_t width = (text.size() - 2) * bits_per_digit;
  if (width > Sort::kMaxWidth) {
    source.refuse(text, fmt::format("a bit-vector has at most {} bits", Sort::kMaxWidth));
  }
  return {static_cast<uint32_t>(width), Integer::parse(text.substr(2), 1 << bits_per_digit)};
}

/// `(_ char #x41)` or `(_ bv5 8)`.
std::optional<Value> parse_indexed(const Source& source, const SExpr& expr) {
  const std::string_view name = expr[1].text();
  if (name == "char" && expr[2].kind() == Kind::Hexadecimal) {
    const Integer code = Integer::parse(expr[2].text().substr(2), 16);
    if (code > Integer(kMaxCodePoint)) source.fail(expr[2].text(), "the last character is #x2ffff");
    return String{code.to_unsigned<char32_t>()};
  }
  if (name.size() < 3 || !name.starts_with("bv") ||
      name.find_first_not_of("0123456789", 2) != std::string_view::npos) {
    return std::nullopt;
  }
  check_numeral_length(source, name.substr(2));
  return BitVector(parse_bounded(source, expr[2], "a width", 1, Sort::kMaxWidth),
                   Integer::parse(name.substr(2)));
}

/// `(_ +zero 8 24)` and its like.
std::optional<Value> parse_special_float(const Source& source, const SExpr& expr) {
  const std::string_view name = expr[1].text();
  const bool is_negative = name.starts_with('-');
  if (name == "NaN") return Float::nan(parse_format(source, expr));
  if (name == "+oo" || name == "-oo")
    return Float::infinity(parse_format(source, expr), is_negative);
  if (name == "+zero" || name == "-zero")
    return Float::zero(parse_format(source, expr), is_negative);
  return std::nullopt;
}

std::optional<Value> parse_number(const SExpr& expr) {
  if (expr.kind() == Kind::Numeral) return Integer::parse(expr.text());
  if (expr.kind() == Kind::Decimal) return parse_decimal(expr.text());
  return std::nullopt;
}

/// What `parse` reads, or its negation.
template <class Parse>
std::optional<Value> parse_signed(const SExpr& expr, const Parse& parse) {
  if (expr.size() != 2 || !expr.opens_with("-")) return parse(expr);
  const std::optional<Value> number = parse(expr[1]);
  return number ? std::optional(Value::of_number(number->sort(), -number->number())) : number;
}

/// A number, or `(/ m n)` with numbers m and n of which n is not zero.
std::optional<Value> parse_fraction(const SExpr& expr) {
  if (expr.size() != 3 || !expr.opens_with("/")) return parse_number(expr);
  const std::optional<Value> numerator = parse_signed(expr[1], parse_number);
  const std::optional<Value> denominator = parse_number(expr[2]);
  if (!numerator || !denominator || denominator->number().is_zero()) return std::nullopt;
  return numerator->number() / denominator->number();
}

}  // namespace

std::optional<Value> parse_literal(const Source& source, const SExpr& expr) {
  switch (expr.kind()) {
    case Kind::String: return parse_string(source, expr.text());
    case Kind::Binary: return parse_bits(source, expr.text(), 1);
    case Kind::Hexadecimal: return parse_bits(source, expr.text(), 4);
    case Kind::Symbol:
      if (expr.name() == "true" || expr.name() == "false") return expr.name() == "true";
      return std::nullopt;
    case Kind::Keyword: return std::nullopt;
    case Kind::Numeral:
    case Kind::Decimal:
    case Kind::List: break;
  }
  if (expr.size() == 3 && expr.opens_with("_")) return parse_indexed(source, expr);
  if (expr.size() == 4 && expr.opens_with("_")) return parse_special_float(source, expr);
  return parse_signed(expr, parse_fraction);
}

std::optional<RoundingMode> find_rounding_mode(std::string_view name) {
  for (const RoundingMode mode : kRoundingModes) {
    const auto [brief, full] = kRoundingModeNames[static_cast<size_t>(mode)];
    if (name == brief || name == full) return mode;
  }
  return std::nullopt;
}

std::optional<Float> parse_float_fields(const Source& source, const SExpr& expr) {
  if (expr.size() != 4 || !expr.opens_with("fp")) return std::nullopt;
  Integer encoding;
  std::vector<uint32_t> widths;
  for (const SExpr& field : expr.items().subspan(1)) {
    const std::optional<Value> value = parse_literal(source, field);
    if (!value || value->kind() != SortKind::BitVec) return std::nullopt;
    widths.push_back(value->bits().width());
    encoding = (encoding << widths.back()) + value->bits().as_unsigned();
  }
  const FloatFormat format{widths[1], widths[2] + 1};
  if (widths[0] != 1 || !format.is_valid()) return std::nullopt;
  return Float(format, encoding);
}

FloatFormat parse_format(const Source& source, const SExpr& indexed) {
  assert(indexed.size() == 4);
  return {parse_bounded(source, indexed[2], "the width of an exponent", FloatFormat::kFewestBits,
                        FloatFormat::kMostExponentBits),
          parse_bounded(source, indexed[3], "the width of a significand", FloatFormat::kFewestBits,
                        FloatFormat::kMostPrecision)};
}

std::optional<Rational> parse_ratio(std::string_view text) {
  const size_t slash = text.find('/');
  if (slash == std::string_view::npos) return std::nullopt;
  const std::string_view above = text.substr(0, slash);
  const std::string_view below = text.substr(slash + 1);
  for (const std::string_view digits : {above.substr(above.starts_with('-') ? 1 : 0), below}) {
    if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) {
      return std::nullopt;
    }
  }
  const Integer denominator = Integer::parse(below);
  if (denominator.is_zero()) return std::nullopt;
  return Rational(Integer::parse(above), denominator);
}

uint32_t parse_bounded(const Source& source, const SExpr& expr, std::string_view what, uint32_t low,
                       uint32_t high) {
  const Integer number = expr.kind() == Kind::Numeral ? Integer::parse(expr.text()) : -1;
  if (number < low || number > high) {
    const std::string message = fmt::format("{} is a number from {} to {}", what, low, high);
    if (number > high) source.refuse(expr.text(), message);
    source.fail(expr.text(), message);
  }
  return number.to_unsigned<uint32_t>();
}

}  // namespace rulesmith
