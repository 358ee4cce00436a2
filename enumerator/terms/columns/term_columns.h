#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include "enumerator/terms/columns/input_columns.h"
#include "enumerator/terms/columns/program.h"

namespace rulesmith {

/// Evaluates any terms on one block of points, and keeps the columns of their subterms. Many small
/// terms that share their parts then cost one kernel each. It serves one thread.
class TermColumns {
 public:
  /// `functions` is a store that has the functions which the terms call. The terms have no variable
  /// besides `variables`.
  TermColumns(TermStore functions, Terms variables)
      : compiled_(std::move(functions)), variables_(variables.begin(), variables.end()) {}

  /// Forgets all columns. From now on, terms of `terms` are evaluated on the points of `inputs`
  /// from `first_point` on: on `most_points`, or on as many as there are.
  void move_to(const TermStore& terms, const InputColumns& inputs, size_t first_point,
               size_t most_points = kMaxBlockPoints);
  /// The number of points in the block.
  size_t points() const { return workspace_.points; }

  /// The column of `term`, which is valid until the next `move_to`.
  const void* column(TermId term);
  /// A hash of the sort and the column of `term`. Only the columns of its arguments are kept.
  uint64_t fingerprint(TermId term);
  /// Whether `formula` is true at every point of the block.
  bool holds(TermId formula);

 private:
  /// Room for columns, which is used again after `move_to`.
  struct alignas(64) Chunk {
    std::array<std::byte, size_t{1} << 18> bytes;
  };
  /// An operator, and the sorts of its arguments.
  using ProgramKey = absl::InlinedVector<uint32_t, 6>;

  void* allocate(Sort sort);
  void compute(TermId term, void* result, Boxes& boxes);
  const Program& program_for(TermId application);

  TermStore compiled_;  // The terms that the programs are made from.
  std::vector<TermId> variables_;
  absl::flat_hash_map<ProgramKey, Program> programs_;

  const TermStore* terms_ = nullptr;
  Workspace workspace_;
  absl::flat_hash_map<TermId, const void*> columns_;
  std::vector<std::unique_ptr<Chunk>> chunks_;
  size_t bytes_used_ = 0;  // Of all chunks together.
  Boxes boxes_;
  std::unique_ptr<Chunk> passing_ = std::make_unique<Chunk>();  // For a column that is not kept.
  Boxes passing_boxes_;
};

}  // namespace rulesmith
