#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/llvm/variants.h"
#include "solver/formats/text/tokens.h"

// The instructions that LLVM IR and Alive have in common. Alive may leave out their types, and has
// expressions as operands.

namespace rulesmith::llvm {

/// Whether a definition of `name` takes the width of its result, and then `operand_count` operands.
bool takes_width(const Semantics& semantics, std::string_view name, size_t operand_count);

/// Whether the result or the operand of `opcode` is a float, and the two need not have one type.
bool converts_floats(std::string_view opcode);

/// An integer type such as `i8`, a type of floats, a variable for a type such as `Ty1`, or none.
struct WrittenType {
  uint32_t width = 0;
  std::optional<FloatFormat> format{};
  std::string name{};

  bool is_given() const { return width != 0 || format || !name.empty(); }
};

/// Takes a type if one is next. Throws Unsupported if that is no integer and no float.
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
  /// What `true`, `false`, `nan`, `inf`, `undef` or `poison` stands for. Any other word is
  /// unsupported.
  NodeId add_keyword(std::string_view word);
  NodeId add_instruction(std::string name, std::vector<NodeId> operands);
  void give_type(NodeId node, const WrittenType& type);
  /// States how the types of `node` and its operands are related, if `opcode` is a conversion.
  void relate_types(std::string_view opcode, NodeId node);

  /// From here on, the instructions are those of the target.
  void enter_target() { is_in_target_ = true; }
  bool is_in_target() const { return is_in_target_; }
  const Semantics& semantics() const { return semantics_; }
  Program& program() { return program_; }

 private:
  NodeId read_comparison(TokenCursor& cursor, Node node, std::string_view result);
  NodeId read_call(TokenCursor& cursor, Node node);
  NodeId add_float(const Float& number);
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
