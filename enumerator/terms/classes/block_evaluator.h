#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/terms/classes/bank.h"
#include "enumerator/terms/columns/input_columns.h"
#include "enumerator/terms/columns/program.h"
#include "enumerator/terms/sampling/points.h"

namespace rulesmith {

/// Evaluates entries on one block of points at a time. A column holds a term's values on the block.
///
/// Only operands have stored columns, and only for the current block. Any other entry is evaluated
/// by running one program on those columns. Operands are a small share of a step's entries, so
/// computing their columns again for each step costs little, and memory does not grow with the
/// number of points.
///
/// Call `select` for a symbol, `move_to` for each block, and `prepare` and `evaluate` for each
/// entry.
class BlockEvaluator {
 public:
  /// A worker can hold this many results at once.
  static constexpr size_t kSlots = 2;

  /// An entry's program and the columns of its arguments.
  struct Application {
    const Program* program = nullptr;
    absl::InlinedVector<const void*, 3> inputs;

    void run(void* result, Workspace& workspace, Boxes& boxes) const {
      program->run(inputs, result, workspace, boxes);
    }
  };

  BlockEvaluator(const Bank& bank, TermStore terms, const Points& points, Workers& workers);

  /// The number of points, with the repetitions that fill the last word.
  size_t point_count() const { return inputs_.point_count(); }
  /// Takes in the points that were added since construction or the last call.
  void reload_points() { inputs_ = InputColumns(points_, workers_.budget()); }
  /// A rough time, in nanoseconds, to evaluate a term of `symbol` on every point.
  double cost(SymbolId symbol) const;

  /// Prepares for entries of `symbol`, and returns the most points that a block should have.
  size_t select(SymbolId symbol);
  /// Prepares for terms of `symbol` that the bank has yet to build.
  void select_for_next(SymbolId symbol);
  /// Makes the `points` from `first_point` on the current block, and computes the operands'
  /// columns. If `entries` are given, only they can then be evaluated, and other operands than
  /// theirs are left out.
  void move_to(size_t first_point, size_t points, std::optional<Entries> entries = std::nullopt);
  /// The number of operands that entries of the selected symbol may have, at any depth.
  size_t selected_operands() const;

  /// Sets `application` up for `entry`. This also starts to fetch the columns of the arguments from
  /// memory, so it pays to prepare well ahead.
  void prepare(EntryId entry, Application& application) const {
    const Product& product = bank_.product(entry);
    prepare(product, bank_.number(entry, product), application);
  }
  void prepare(const Product& product, uint32_t number, Application& application) const;
  /// Returns a column of `compared_sort()`, which is valid until the worker uses `slot` again.
  const void* evaluate(const Application& application, unsigned worker, size_t slot);
  /// The sort of the selected symbol. For regular expressions, it is a bit set of accepted
  /// substrings.
  Sort compared_sort() const { return sort_ == Sort::regex() ? Sort::bit_vector(128) : sort_; }

 private:
  struct alignas(64) Worker {
    Workspace workspace;
    Boxes operand_boxes;
    std::array<Boxes, kSlots> boxes;
    std::array<BigVector<Uint128>, kSlots + 1> columns;
  };
  /// Where the columns of a step's operands are stored, one after another.
  struct StepColumns {
    std::byte* columns = nullptr;
    size_t column_bytes = 0;
  };

  void compile(TermStore& terms);
  absl::flat_hash_set<EntryId> operands_within(Entries entries) const;

  Sort sort_of(const Step& step) const { return bank_.grammar().symbols[step.goal.symbol].sort; }

  const Bank& bank_;
  const Points& points_;
  Workers& workers_;
  std::vector<std::optional<Program>> programs_;  // By label.
  InputColumns inputs_;
  std::vector<Worker> scratch_;

  Sort sort_;
  size_t first_point_ = 0;
  std::vector<StepId> sources_;            // The steps whose operands are needed, oldest first.
  std::vector<StepColumns> step_columns_;  // By step.
  BigVector<std::byte> operand_columns_;
};

}  // namespace rulesmith
