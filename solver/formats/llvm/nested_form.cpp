#include "solver/formats/llvm/nested_form.h"

#include <algorithm>

#include "solver/formats/llvm/instruction_writer.h"

namespace rulesmith::llvm {
namespace {

bool is_instruction(const Phrase& term) {
  return term.operation != nullptr && !term.operation->result_type.value_or(Type()).is_constant;
}

}  // namespace

std::string write_nested(const Semantics& semantics, const Phrase& term) {
  const Phrase& root = without_conversions(term);
  if (!is_instruction(root)) return spell(semantics, root);
  std::string text = root.operation->name;
  std::ranges::replace(text, '.', ' ');
  for (size_t i = 0; i < root.operands.size(); ++i) {
    const std::string operand = write_nested(semantics, root.operands[i]);
    text += i == 0 ? " " : ", ";
    text += is_instruction(without_conversions(root.operands[i])) ? '(' + operand + ')' : operand;
  }
  return text;
}

}  // namespace rulesmith::llvm
