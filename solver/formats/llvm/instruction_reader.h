#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/llvm/program.h"
#include "solver/formats/text/tokens.h"

// The instructions that LLVM IR and Alive have in common. Alive may leave out their types, and has
// expressions as operands.

namespace rulesmith::llvm {

inline constexpr std::array<std::string_view, 10> kComparisons{"eq",  "ne",  "ult", "ule", "ugt",
                                                               "uge", "slt", "sle", "sgt", "sge"};

/// Whether a definition of `name` takes the width of its result, and then `operand_count` operands.
bool takes_width(const Semantics& semantics, std::string_view name, size_t operand_count);

/// An integer type such as `i8`, a variable for one such as `Ty1`, or neither.
struct WrittenType {
  uint32_t width = 0;
  std::string name{};

  bool is_given() const { return width != 0 || !name.empty(); }
};

/// Takes a type if one is next. Throws Unsupported if that is not an integer type.
WrittenType read_type(TokenCursor& cursor);

/// Adds instructions to a program. All methods throw InputError and Unsupported.
class InstructionReader {
 public:
  /// `semantics` must outlive the reader.
  explicit InstructionReader(const Semantics& semantics) : semantics_(semantics) {}
  virtual ~InstructionReader() = default;

  /// Reads from an opcode on. `result` is the register that is being defined.
  NodeId read_instruction(TokenCursor& cursor, std::string_view result);
  /// Reads an operand, and its type if that is there.
  NodeId read_typed_operand(TokenCursor& cursor);

 protected:
  virtual NodeId read_operand(TokenCursor& cursor) = 0;

  /// The number `text`, or its negative.
  NodeId add_number(const Source& source, Place text, bool is_negative);
  /// What `true`, `false`, `undef` or `poison` stands for. Any other word is unsupported.
  NodeId add_keyword(std::string_view word);
  NodeId add_instruction(std::string name, std::vector<NodeId> operands);
  void give_type(NodeId node, const WrittenType& type);
  /// States how the widths of `node` and its operands are related, if `opcode` is an extension or
  /// `trunc`.
  void order_widths(std::string_view opcode, NodeId node);

  /// From here on, the instructions are those of the target.
  void enter_target() { is_in_target_ = true; }
  bool is_in_target() const { return is_in_target_; }
  const Semantics& semantics() const { return semantics_; }
  Program& program() { return program_; }

 private:
  NodeId read_comparison(TokenCursor& cursor, std::string name, std::string_view result);
  NodeId read_call(TokenCursor& cursor);
  std::vector<NodeId> read_operands(TokenCursor& cursor);
  void note_choice(bool is_freeze);

  const Semantics& semantics_;
  Program program_;
  /// A node of each named type.
  std::map<std::string, NodeId, std::less<>> named_types_;
  bool is_in_target_ = false;
  bool has_undef_ = false;
  bool has_freeze_ = false;
};

}  // namespace rulesmith::llvm
