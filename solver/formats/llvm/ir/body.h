#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "solver/term/integer.h"
#include "solver/term/op.h"

// Integer instructions of fixed widths without control flow: what stands between terms and the text
// of LLVM IR. Unlike a Program, which is a rule whose widths may be open, a Body has no limit on
// its size, and is quick enough to build for every term of a grammar.

namespace rulesmith::llvm {

/// The widest integer type of LLVM.
constexpr uint32_t kWidestInteger = 1U << 23;

/// A set of the flags nsw, nuw, exact, disjoint, nneg and samesign, as bits.
using Flags = uint8_t;
/// Empty unless `word` is a flag.
std::optional<Flags> flag_named(std::string_view word);

/// An instruction or an intrinsic on integers.
struct Opcode {
  enum class Form : uint8_t {
    Binary,
    Comparison,
    Select,
    Cast,
    Freeze,
    Intrinsic,
    /// An intrinsic whose last operand is a constant that may make the result poison.
    IntrinsicWithFlag,
    /// The bit that `uadd.with.overflow` or its like returns.
    Overflow,
    /// An attribute of a value, which may make it poison or trap.
    Attribute,
    Poison,
  };

  /// As in llvm.sem, without flags.
  std::string_view name;
  Form form;
  /// The operator of SMT-LIB that has the same value on the same operands, if there is one.
  std::optional<Op> op{};

  bool is_intrinsic() const { return form == Form::Intrinsic || form == Form::IntrinsicWithFlag; }
  /// The name in llvm.sem with `flags`, as in `icmp.samesign.ult`.
  std::string name_with(Flags flags) const;
};

std::span<const Opcode> all_opcodes();
/// Null if there is none.
const Opcode* find_opcode(std::string_view name);

/// A position in a Body. Operands come before their users.
using ValueId = uint32_t;

/// A value of a Body.
struct Instruction {
  enum class Kind : uint8_t { Input, Number, Undef, Operation };

  Kind kind;
  uint32_t width;
  /// These three are for an Operation.
  const Opcode* opcode = nullptr;
  Flags flags = 0;
  absl::InlinedVector<ValueId, 3> operands{};
  Integer number{};

  bool has_form(Opcode::Form form) const { return opcode != nullptr && opcode->form == form; }
};

struct Body {
  ValueId add(Instruction instruction);

  std::vector<Instruction> values;
  /// The inputs that are parameters of the function, in their order.
  std::vector<ValueId> parameters;
  ValueId result = 0;
};

/// How a function is written.
struct Signature {
  /// With its `@`.
  std::string_view name;
  /// The register of each parameter.
  std::span<const std::string> parameters;
  /// What follows the list of parameters.
  std::string_view attributes{};
};

/// Appends the definition of a function to `text`, and adds the declarations of the intrinsics that
/// it calls to `declarations`. `body` has no freeze, no attribute and no undef.
void write_function(const Body& body, const Signature& signature, std::string& text,
                    std::set<std::string>& declarations);

/// An integer as LLVM prints it: signed, or `true` or `false`.
std::string number_text(uint32_t width, const Integer& number);

}  // namespace rulesmith::llvm
