#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/semantics/phrase.h"
#include "solver/formats/semantics/phrasing.h"

// Turns terms into lists of instructions, for LLVM IR and for Alive.

namespace rulesmith::llvm {

/// `phrase` without the operators around it that are written as nothing.
const Phrase& without_conversions(const Phrase& phrase);

/// A copy of `semantics` in which a Phraser sees only the operators that `keep` accepts.
Semantics restricted(const Semantics& semantics, const std::function<bool(const Operation&)>& keep);
/// Whether `operation` is spelled as an instruction, in the way that llvm.sem explains.
bool is_instruction(const Operation& operation);
/// A Phraser for which a Bool is an i1. `semantics` must outlive it.
Phraser instruction_phraser(const Semantics& semantics);

/// As in "i8". Throws Unsupported.
std::string type_name(Sort sort);
/// The register for the variable `name`, the `number`-th of its rule. No temporary has that name.
std::string register_name(std::string_view name, size_t number);

class InstructionWriter {
 public:
  /// Unless `shows_widths`, the only type that is written is the i1 of a Bool.
  explicit InstructionWriter(bool shows_widths) : shows_widths_(shows_widths) {}

  /// Adds the instructions that compute `phrase` and are not there yet. Returns its operand.
  std::string operand_for(const Phrase& phrase);
  /// As `operand_for`, but returns the last instruction instead of adding it. For a leaf, that is
  /// its type and its text.
  std::string instruction_for(const Phrase& phrase);
  /// Removes the lines that were added. Their registers stay in use.
  std::vector<std::string> take_lines();

 private:
  std::string written_type(Sort sort) const;
  std::string fill_in(const Phrase& phrase);
  std::string register_for(const std::string& instruction);

  bool shows_widths_;
  std::vector<std::string> lines_;
  /// By the text of the instruction.
  std::map<std::string, std::string> registers_;
};

}  // namespace rulesmith::llvm
