#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "solver/formats/llvm/ir/body.h"

// The syntax of a function in a real module. Nothing here fails: whatever is not an instruction on
// integers is a statement of the kind Other.

namespace rulesmith::llvm {

struct Word {
  std::string_view text;
  bool starts_line;

  bool is_register() const { return text.starts_with('%'); }
};
using Words = std::span<const Word>;

/// The words of the next definition of a function.
struct FunctionWords {
  /// From `define` on, up to the body.
  std::vector<Word> header;
  /// Without its braces.
  std::vector<Word> body;
  std::string_view text;
  /// False if the module ends first.
  bool is_closed = false;
};

/// Takes all up to the end of the next definition from `module`. Returns false if there is none.
bool take_function(std::string_view& module, FunctionWords& function);

/// The attributes that bear on the meaning of an integer.
struct Attributes {
  bool is_noundef = false;
  /// The bounds of `range`, or empty.
  std::string_view low{};
  std::string_view high{};
};

struct Operand {
  /// A register or a literal.
  std::string_view text{};
  /// Zero unless it is an integer.
  uint32_t width = 0;
  Attributes attributes{};
};

struct Header {
  std::string_view name;
  /// It has no text.
  Operand result;
  std::vector<Operand> parameters;
  /// The place at which attributes of the function may be put. Null if the header is malformed.
  const char* attribute_place = nullptr;
};

Header read_header(Words words);

struct Statement {
  enum class Kind : uint8_t {
    Operation,
    /// A call of `uadd.with.overflow` or its like. The opcode is that of the overflow bit.
    Pair,
    /// An `extractvalue`, whose operands are the aggregate and the index.
    Part,
    /// A `ret` of an integer.
    Return,
    Unreachable,
    Other,
    /// It gives a register a value by something that is no instruction of LLVM.
    Invalid,
  };

  Kind kind = Kind::Other;
  /// All but the register that is defined.
  Words words{};
  /// The register that is defined, if there is one, and what is known of it.
  Operand result{};
  const Opcode* opcode = nullptr;
  Flags flags = 0;
  absl::InlinedVector<Operand, 3> operands{};
};

/// Leaves out labels and debug information. An instruction that takes several lines, as `switch`
/// does, is several statements of the kind Other.
std::vector<Statement> read_statements(Words body);

bool is_decimal_literal(std::string_view text);

}  // namespace rulesmith::llvm
