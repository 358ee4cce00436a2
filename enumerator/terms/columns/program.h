#pragma once

#include <array>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "enumerator/runtime/big_vector.h"
#include "enumerator/terms/columns/kernel.h"
#include "solver/term/term_store.h"

namespace rulesmith {

/// What a thread needs to run programs on one block of points.
struct Workspace {
  size_t points = 0;                // A multiple of kPointsPerWord, and at most kMaxBlockPoints.
  const uint64_t* seeds = nullptr;  // As in a KernelCall.
  BigVector<std::byte> temporaries{};
  size_t copies = 0;  // As in a KernelCall.
};

/// A term compiled to a sequence of kernels, which maps the columns of its variables to its own.
class Program {
 public:
  /// `inputs` has every variable of `term`.
  Program(TermStore& terms, TermId term, Terms inputs,
          InstructionSet instructions = best_instruction_set());

  /// Writes the term's column to `result`. `inputs` has a column for each input given to the
  /// constructor. `boxes` receives the values that do not fit their cells.
  void run(std::span<const void* const> inputs, void* result, Workspace& workspace,
           Boxes& boxes) const;

  /// A rough time for one point, in nanoseconds. It is the same on every machine.
  double cost() const;

 private:
  struct Operand {
    enum Kind : uint8_t { Input, Constant, Temporary };

    Kind kind;
    size_t place;  // An input's position, or else an offset in bytes.
  };
  struct Instruction {
    Kernel kernel;
    KernelSignature signature;
    std::array<Operand, kMaxFixedArity> operands;
    size_t result;  // An offset among the temporaries. The last instruction ignores it.
    /// A call or a constructor may have any number of operands. It has them here, and no kernel.
    std::vector<std::pair<Sort, Operand>> listed_operands{};
  };

  /// Adds a column that holds `value` at every point.
  Operand add_constant(const Value& value);
  /// Runs an instruction that has no kernel. `columns` are those of its operands.
  static void run_by_points(const Instruction& instruction, std::span<const void* const> columns,
                            const KernelCall& call);

  std::vector<Instruction> instructions_;
  BigVector<std::byte> constants_;
  std::unique_ptr<Boxes> constant_boxes_ = std::make_unique<Boxes>();
  size_t temporary_bytes_ = 0;
};

}  // namespace rulesmith
