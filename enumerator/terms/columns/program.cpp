#include "enumerator/terms/columns/program.h"

#include <algorithm>
#include <cstring>

#include "enumerator/terms/columns/lowering.h"
#include "solver/eval/evaluator.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

void copy_column(const KernelCall& call) {
  std::memcpy(call.result, call.arguments[0], column_bytes(call.signature.result, call.points));
}

}  // namespace

Program::Program(TermStore& terms, TermId term, Terms inputs, InstructionSet instructions) {
  absl::flat_hash_map<TermId, Operand> operands;
  for (size_t i = 0; i < inputs.size(); ++i)
    operands.emplace(inputs[i], Operand{Operand::Input, i});
  const TermId lowered = lower_for_kernels(terms, term);
  const Operand root =
      fold(terms, lowered, operands, [&](TermId part, std::span<const Operand> arguments) {
        if (arguments.empty()) return add_constant(evaluate(terms, part));
        Instruction instruction{nullptr,
                                {terms.head(part), arguments.size(), {}, terms.sort(part)},
                                {},
                                temporary_bytes_};
        for (size_t i = 0; i < arguments.size(); ++i) {
          instruction.signature.arguments[i] = terms.sort(terms.argument(part, i));
          instruction.operands[i] = arguments[i];
        }
        instruction.kernel = find_kernel(instruction.signature, instructions);
        instructions_.push_back(instruction);
        if (part != lowered) temporary_bytes_ += column_bytes(terms.sort(part), kMaxBlockPoints);
        return Operand{Operand::Temporary, instruction.result};
      });
  if (instructions_.empty()) {
    instructions_.push_back(
        {copy_column, {terms.head(lowered), 1, {}, terms.sort(term)}, {root}, 0});
  }
}

Program::Operand Program::add_constant(const Value& value) {
  const Sort sort = value.sort();
  const size_t offset = constants_.size();
  constants_.resize(offset + column_bytes(sort, kMaxBlockPoints), std::byte{0});
  const size_t word_bytes = column_bytes(sort, kPointsPerWord);
  for (size_t i = 0; i < kPointsPerWord; ++i)
    store(sort, &constants_[offset], i, value, *constant_boxes_);
  for (size_t next = offset + word_bytes; next < constants_.size(); next += word_bytes) {
    std::memcpy(&constants_[next], &constants_[offset], word_bytes);
  }
  return {Operand::Constant, offset};
}

void Program::run(std::span<const void* const> inputs, void* result, Workspace& workspace,
                  Boxes& boxes) const {
  if (workspace.temporaries.size() < temporary_bytes_)
    workspace.temporaries.resize(temporary_bytes_);
  std::byte* temporaries = workspace.temporaries.data();
  for (const Instruction& instruction : instructions_) {
    KernelCall call{
        instruction.signature,
        {},
        &instruction == &instructions_.back() ? result : temporaries + instruction.result,
        workspace.points,
        workspace.seeds,
        boxes,
        workspace.copies};
    for (size_t i = 0; i < instruction.signature.arity; ++i) {
      const auto [kind, place] = instruction.operands[i];
      call.arguments[i] =
          kind == Operand::Input
              ? inputs[place]
              : (kind == Operand::Constant ? constants_.data() : temporaries) + place;
    }
    instruction.kernel(call);
  }
}

double Program::cost() const {
  constexpr std::array kByLayout{0.01, 0.03, 0.06, 0.1, 0.3, 2.0, 2.0, 4.0, 150.0};
  double sum = 0;
  for (const Instruction& instruction : instructions_) {
    Layout dearest = layout_of(instruction.signature.result);
    for (const Sort sort : instruction.signature.arguments)
      dearest = std::max(dearest, layout_of(sort));
    sum += kByLayout[static_cast<size_t>(dearest)];
  }
  return sum;
}

}  // namespace rulesmith
