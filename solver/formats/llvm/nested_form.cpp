#include "solver/formats/llvm/nested_form.h"

#include <algorithm>

namespace rulesmith::llvm {
namespace {

/// `term` without the operators around it that only pass their operand on.
const Phrase& without_copies(const Phrase& term) {
  const bool is_copy = term.operands.size() == 1 &&
                       term.operation->value == Pattern::of_parameter(0) &&
                       !term.operation->defined_when;
  return is_copy ? without_copies(term.operands.front()) : term;
}

bool is_instruction(const Phrase& term) {
  return term.operation != nullptr && !term.operation->result_type.value_or(Type()).is_constant;
}

}  // namespace

std::string write_nested(const Semantics& semantics, const Phrase& term) {
  const Phrase& root = without_copies(term);
  if (!is_instruction(root)) return spell(semantics, root);
  std::string text = root.operation->name;
  std::ranges::replace(text, '.', ' ');
  for (size_t i = 0; i < root.operands.size(); ++i) {
    const std::string operand = write_nested(semantics, root.operands[i]);
    text += i == 0 ? " " : ", ";
    text += is_instruction(without_copies(root.operands[i])) ? '(' + operand + ')' : operand;
  }
  return text;
}

}  // namespace rulesmith::llvm
