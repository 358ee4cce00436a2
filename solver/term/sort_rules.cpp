#include "solver/term/sort_rules.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "solver/term/datatype.h"

// Sort checking by the signatures in the operator table. Only containers, datatypes, quantifiers
// and the operators that give a new width or format need code of their own.

namespace rulesmith {
namespace {

[[noreturn]] void wrong_count(std::string_view name, size_t expected, bool or_more, size_t given) {
  throw SortError(fmt::format("'{}' takes {}{} argument{}, but has {}", name,
                              or_more ? "at least " : "", expected, expected == 1 ? "" : "s",
                              given));
}

[[noreturn]] void wrong_sort(std::string_view name, size_t position, std::string_view expected,
                             Sort given) {
  throw SortError(fmt::format("argument {} of '{}' has sort {}, but must be {}", position + 1, name,
                              given.name(), expected),
                  position);
}

/// The width of a result whose letter in the signature is `?`. It may be out of range.
uint64_t result_width(Operator head, std::span<const Sort> arguments) {
  const uint64_t width = arguments[0].width();
  const auto [first, second] = head.indices;
  switch (head.op) {
    case Op::Concat: {
      uint64_t total = 0;
      for (const Sort argument : arguments) total += argument.width();
      return total;
    }
    case Op::Extract:
      if (first >= width || second > first) {
        throw SortError(
            fmt::format("(_ extract {} {}) needs {} > high >= low", first, second, width));
      }
      return first - second + 1;
    case Op::Repeat: return width * first;
    case Op::ZeroExtend:
    case Op::SignExtend: return width + first;
    case Op::IntToBv:
    case Op::FpToUbv:
    case Op::FpToSbv: return first;
    default:
      throw std::logic_error(
          fmt::format("result_width has no case for '{}'", info(head.op).name()));
  }
}

/// The sort of a result whose letter in the signature is `f`.
Sort float_result(Operator head, std::span<const Sort> arguments) {
  const std::string_view name = info(head.op).name();
  const Sort source = arguments.back();
  const FloatFormat format = head.op == Op::FpFromFields
                                 ? FloatFormat{arguments[1].width(), source.width() + 1}
                                 : FloatFormat{head.indices[0], head.indices[1]};
  if (!format.is_valid()) {
    throw SortError(fmt::format(
        "'{}' would give (_ FloatingPoint {} {}), but an exponent has {} to {} bits, and a "
        "significand {} to {}",
        name, format.exponent_bits, format.precision, FloatFormat::kFewestBits,
        FloatFormat::kMostExponentBits, FloatFormat::kFewestBits, FloatFormat::kMostPrecision));
  }

  if (head.op == Op::FpFromBits && source.width() != format.width()) {
    wrong_sort(name, 0, Sort::bit_vector(format.width()).name(), source);
  }
  const bool is_number =
      source.is(SortKind::Float) || source.is(SortKind::Real) || source.is(SortKind::BitVec);
  if (!is_number) wrong_sort(name, 1, "a float, a Real or a bit-vector", source);
  return Sort::floating_point(format);
}

Sort array_result(Operator head, std::span<const Sort> arguments) {
  if (head.op == Op::ConstArray) {
    const Sort array = Sort::from_code(head.indices[0]);
    if (arguments[0] != array.element()) {
      wrong_sort("const", 0, array.element().name(), arguments[0]);
    }
    return array;
  }

  assert(head.op == Op::Select || head.op == Op::Store);
  const std::string_view name = info(head.op).name();
  const Sort array = arguments[0];
  if (!array.is(SortKind::Array)) wrong_sort(name, 0, "an array", array);
  if (arguments[1] != array.index()) wrong_sort(name, 1, array.index().name(), arguments[1]);
  if (head.op == Op::Select) return array.element();
  if (arguments[2] != array.element()) wrong_sort(name, 2, array.element().name(), arguments[2]);
  return array;
}

Sort datatype_result(Operator head, std::span<const Sort> arguments) {
  const DatatypeMember member = DatatypeMember::of(head);
  const auto& [name, fields] = member.declared();
  if (head.op == Op::Construct) {
    check_call(name, operand_sorts(head), arguments);
    return member.datatype;
  }
  const bool tests = head.op == Op::Tester;
  check_call(tests ? "is" : fields[member.field].name, {&member.datatype, 1}, arguments);
  return tests ? Sort::boolean() : fields[member.field].sort;
}

/// The first sequence or set among the arguments tells the sorts of the others. Without one, the
/// result is made of the one element.
Sort collection_result(const OpInfo& row, std::span<const Sort> arguments) {
  const std::string_view letters = row.parameters();
  const bool is_sequence = row.collection_letter() == 'Q';
  const size_t first = letters.find(row.collection_letter());
  if (first == std::string_view::npos) {
    if (arguments[0] == Sort::regex()) wrong_sort(row.name(), 0, "another sort", arguments[0]);
    return is_sequence ? Sort::sequence(arguments[0]) : Sort::set(arguments[0]);
  }

  const Sort collection = arguments[first];
  if (!collection.is(is_sequence ? SortKind::Seq : SortKind::Set))
    wrong_sort(row.name(), first, is_sequence ? "a sequence" : "a set", collection);
  for (size_t i = 0; i < arguments.size(); ++i) {
    const Sort wanted = sort_in(collection, letters[std::min(i, letters.size() - 1)]);
    if (arguments[i] != wanted) wrong_sort(row.name(), i, wanted.name(), arguments[i]);
  }
  return sort_in(collection, row.signature.back());
}

/// Throws SortError unless each argument fits its letter in the signature. Returns the sort that
/// the letter T, N, V or F stands for, if the signature has one.
std::optional<Sort> check_arguments(const OpInfo& row, std::string_view parameters,
                                    std::span<const Sort> arguments) {
  std::optional<Sort> shared;
  for (size_t i = 0; i < arguments.size(); ++i) {
    // The further arguments of a variadic operator repeat the last letter.
    const char letter = parameters[std::min(i, parameters.size() - 1)];
    const Sort given = arguments[i];
    if (const std::optional<Sort> fixed = fixed_sort(letter)) {
      if (given != *fixed) wrong_sort(row.name(), i, fixed->name(), given);
    } else if (shared) {
      if (given != *shared) wrong_sort(row.name(), i, shared->name(), given);
    } else if (letter == 'N' && !given.is_numeric()) {
      wrong_sort(row.name(), i, "Int or Real", given);
    } else if ((letter == 'V' || letter == 'v') && !given.is(SortKind::BitVec)) {
      wrong_sort(row.name(), i, "a bit-vector", given);
    } else if (letter == 'F' && !given.is(SortKind::Float)) {
      wrong_sort(row.name(), i, "a float", given);
    } else if (letter != 'v') {
      shared = given;
    }
  }
  return shared;
}

}  // namespace

std::vector<Sort> operand_sorts(Operator head) {
  assert(has_hidden_indices(head.op) && head.op != Op::Call);
  if (head.op == Op::ConstArray) return {Sort::from_code(head.indices[0]).element()};
  const DatatypeMember member = DatatypeMember::of(head);
  if (head.op != Op::Construct) return {member.datatype};
  std::vector<Sort> sorts(member.declared().fields.size());
  std::ranges::transform(member.declared().fields, sorts.begin(), &Field::sort);
  return sorts;
}

Sort result_sort(Operator head, std::span<const Sort> arguments) {
  const OpInfo& row = info(head.op);
  if (head.op == Op::Foreign) return Sort::from_code(head.indices[0]);
  if (row.theory == Theory::Quantifiers) {
    if (arguments.size() < 2 || arguments.back() != Sort::boolean()) {
      throw SortError("a quantifier needs variables and a Boolean body");
    }
    return Sort::boolean();
  }

  if (row.theory == Theory::Datatypes) return datatype_result(head, arguments);

  const std::string_view parameters = row.parameters();
  const size_t expected = parameters.size();
  const bool variadic = row.arity != Arity::Fixed;
  const bool has_right_count =
      variadic ? arguments.size() >= expected : arguments.size() == expected;
  if (!has_right_count) wrong_count(row.name(), expected, variadic, arguments.size());
  if (row.theory == Theory::Arrays) return array_result(head, arguments);
  if (row.collection_letter() != 0) return collection_result(row, arguments);
  if (head.op == Op::Divisible && head.indices[0] == 0) {
    throw SortError("the index of 'divisible' must be positive");
  }

  const std::optional<Sort> shared = check_arguments(row, parameters, arguments);
  const char result = row.signature.back();
  if (const std::optional<Sort> fixed = fixed_sort(result)) return *fixed;
  if (result == 'f') return float_result(head, arguments);
  if (result != '?') {
    assert(shared.has_value());
    return *shared;
  }

  const uint64_t width = result_width(head, arguments);
  if (width == 0 || width > Sort::kMaxWidth) {
    throw SortError(fmt::format("'{}' would give {} bits, but a width is from 1 to {}", row.name(),
                                width, Sort::kMaxWidth));
  }
  return Sort::bit_vector(static_cast<uint32_t>(width));
}

void check_call(std::string_view name, std::span<const Sort> parameters,
                std::span<const Sort> arguments) {
  if (arguments.size() != parameters.size()) {
    wrong_count(name, parameters.size(), false, arguments.size());
  }
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] != parameters[i]) wrong_sort(name, i, parameters[i].name(), arguments[i]);
  }
}

}  // namespace rulesmith
