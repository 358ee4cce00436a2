#include "enumerator/terms/columns/program.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "enumerator/terms/columns/lowering.h"
#include "enumerator/terms/sampling/open_results.h"
#include "solver/eval/evaluator.h"
#include "solver/term/traversal.h"

// Compiles a term into one instruction for each distinct application, arguments first, and runs
// them.

namespace rulesmith {
namespace {

void copy_column(const KernelCall& call) {
  std::memcpy(call.result, call.arguments[0], column_bytes(call.signature.result, call.points));
}

}  // namespace

Program::Program(TermStore& terms, TermId term, Terms inputs, InstructionSet instructions) {
  absl::flat_hash_map<TermId, Operand> operands;
  for (size_t i = 0; i < inputs.size(); ++i) {
    operands.emplace(inputs[i], Operand{Operand::Input, i});
  }

  const TermId lowered = lower_for_kernels(terms, term);
  const Operand root =
      fold(terms, lowered, operands, [&](TermId part, std::span<const Operand> arguments) {
        if (arguments.empty()) return add_constant(evaluate(terms, part));
        Instruction instruction{
            nullptr, {terms.head(part), 0, {}, terms.sort(part)}, {}, temporary_bytes_};
        if (terms.op(part) == Op::Call || terms.op(part) == Op::Construct) {
          for (size_t i = 0; i < arguments.size(); ++i)
            instruction.listed_operands.emplace_back(terms.sort(terms.argument(part, i)),
                                                     arguments[i]);
        } else {
          assert(arguments.size() <= kMaxFixedArity);
          instruction.signature.arity = arguments.size();
          for (size_t i = 0; i < arguments.size(); ++i) {
            instruction.signature.arguments[i] = terms.sort(terms.argument(part, i));
            instruction.operands[i] = arguments[i];
          }
          instruction.kernel = find_kernel(instruction.signature, instructions);
        }
        instructions_.push_back(instruction);
        // The root writes to the caller's column, and needs no temporary.
        if (part != lowered) temporary_bytes_ += column_bytes(terms.sort(part), kMaxBlockPoints);
        return Operand{Operand::Temporary, instruction.result};
      });

  // The term is a variable or a constant.
  if (instructions_.empty()) {
    instructions_.push_back(
        {copy_column, {terms.head(lowered), 1, {}, terms.sort(term)}, {root}, 0});
  }
}

Program::Operand Program::add_constant(const Value& value) {
  const Sort sort = value.sort();
  const size_t offset = constants_.size();
  constants_.resize(offset + column_bytes(sort, kMaxBlockPoints), std::byte{0});

  // The first word of points is stored cell by cell, and then copied.
  const size_t word_bytes = column_bytes(sort, kPointsPerWord);
  for (size_t i = 0; i < kPointsPerWord; ++i) {
    store(sort, &constants_[offset], i, value, *constant_boxes_);
  }
  for (size_t next = offset + word_bytes; next < constants_.size(); next += word_bytes) {
    std::memcpy(&constants_[next], &constants_[offset], word_bytes);
  }
  return {Operand::Constant, offset};
}

void Program::run(std::span<const void* const> inputs, void* result, Workspace& workspace,
                  Boxes& boxes) const {
  assert(workspace.points % kPointsPerWord == 0 && workspace.points <= kMaxBlockPoints);
  if (workspace.temporaries.size() < temporary_bytes_) {
    workspace.temporaries.resize(temporary_bytes_);
  }
  std::byte* temporaries = workspace.temporaries.data();
  const auto column_of = [&](Operand operand) -> const void* {
    if (operand.kind == Operand::Input) return inputs[operand.place];
    const std::byte* base = operand.kind == Operand::Constant ? constants_.data() : temporaries;
    return base + operand.place;
  };

  for (const Instruction& instruction : instructions_) {
    const bool is_last = &instruction == &instructions_.back();
    KernelCall call{.signature = instruction.signature,
                    .arguments = {},
                    .result = is_last ? result : temporaries + instruction.result,
                    .points = workspace.points,
                    .seeds = workspace.seeds,
                    .boxes = boxes,
                    .copies = workspace.copies};
    for (size_t i = 0; i < instruction.signature.arity; ++i) {
      call.arguments[i] = column_of(instruction.operands[i]);
    }
    if (instruction.kernel != nullptr) {
      instruction.kernel(call);
      continue;
    }
    absl::InlinedVector<const void*, kMaxFixedArity> columns;
    for (const auto& listed : instruction.listed_operands)
      columns.push_back(column_of(listed.second));
    run_by_points(instruction, columns, call);
  }
}

void Program::run_by_points(const Instruction& instruction, std::span<const void* const> columns,
                            const KernelCall& call) {
  const Operator head = call.signature.head;
  const Sort sort = call.signature.result;
  const size_t distinct = call.points - call.copies;
  std::vector<Value> arguments(columns.size());
  for (size_t point = 0; point < distinct; ++point) {
    for (size_t i = 0; i < columns.size(); ++i)
      arguments[i] = load(instruction.listed_operands[i].first, columns[i], point);
    Value result = head.op == Op::Call
                       ? seeded_open_results(call.seeds[point])(head, arguments, sort)
                       : apply_operator(head, arguments);
    store(sort, call.result, point, std::move(result), call.boxes);
  }
  pad_column(sort, call.result, distinct, call.points);
}

double Program::cost() const {
  // Nanoseconds for one point, by the dearest Layout that an instruction reads or writes.
  constexpr std::array kByLayout{0.01, 0.03, 0.06, 0.1, 0.3, 2.0, 2.0, 4.0, 150.0};
  static_assert(kByLayout.size() == static_cast<size_t>(Layout::Boxed) + 1);
  constexpr double kForFloats = 1.0;
  double sum = 0;
  for (const Instruction& instruction : instructions_) {
    Layout dearest =
        instruction.kernel == nullptr ? Layout::Boxed : layout_of(instruction.signature.result);
    for (const Sort sort : instruction.signature.arguments) {
      dearest = std::max(dearest, layout_of(sort));
    }
    const bool is_on_floats = info(instruction.signature.head.op).theory == Theory::Floats;
    sum += std::max(kByLayout[static_cast<size_t>(dearest)], is_on_floats ? kForFloats : 0);
  }
  return sum;
}

}  // namespace rulesmith
