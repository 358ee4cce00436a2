#pragma once

#include "enumerator/terms/classes/bank.h"
#include "enumerator/terms/columns/input_columns.h"
#include "enumerator/terms/columns/program.h"
#include "enumerator/terms/sampling/points.h"

namespace rulesmith {

/// Evaluates entries on one block of points at a time. Only the parts have stored columns, and only
/// for that block; any other entry is one program run on them. Parts are a small share of a step's
/// entries, so making their columns again for each step costs little, and memory does not grow with
/// the number of points.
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

  /// The points, repeated to fill the last word.
  size_t point_count() const { return inputs_.point_count(); }
  /// Takes in the points that were added since.
  void reload_points() { inputs_ = InputColumns(points_, workers_.budget()); }
  /// A rough time, in nanoseconds, to evaluate a term of `symbol` on every point.
  double cost(SymbolId symbol) const;

  /// Prepares for entries of `symbol`, and returns the most points that a block should have.
  size_t select(SymbolId symbol);
  /// The same for terms of `symbol` that the bank has yet to build.
  void select_for_next(SymbolId symbol);
  void move_to(size_t first_point, size_t points);

  /// Also starts to fetch the columns from memory, so it pays to prepare well ahead.
  void prepare(EntryId entry, Application& application) const {
    const Product& product = bank_.product(entry);
    prepare(product, bank_.number(entry, product), application);
  }
  void prepare(const Product& product, uint32_t number, Application& application) const;
  /// A column of `compared_sort()`, which is valid until the worker uses the slot again.
  const void* evaluate(const Application& application, unsigned worker, size_t slot);
  /// That of the symbol, except that a regular expression gives the substrings that it accepts.
  Sort compared_sort() const { return sort_ == Sort::regex() ? Sort::bit_vector(128) : sort_; }

 private:
  struct alignas(64) Worker {
    Workspace workspace;
    Boxes part_boxes;
    std::array<Boxes, kSlots> boxes;
    std::array<BigVector<Uint128>, kSlots + 1> columns;
  };
  struct Shelf {
    std::byte* columns = nullptr;
    size_t column_bytes = 0;
  };

  void compile(TermStore& terms);

  Sort sort_of(const Step& step) const { return bank_.grammar().symbols[step.goal.symbol].sort; }

  const Bank& bank_;
  const Points& points_;
  Workers& workers_;
  std::vector<std::optional<Program>> programs_;  // By label.
  InputColumns inputs_;
  std::vector<Worker> scratch_;

  Sort sort_;
  size_t first_point_ = 0;
  std::vector<StepId> sources_;  // The steps whose parts are needed, in the order they were built.
  std::vector<Shelf> shelves_;   // By step.
  BigVector<std::byte> part_columns_;
};

}  // namespace rulesmith
