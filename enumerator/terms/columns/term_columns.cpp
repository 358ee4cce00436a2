#include "enumerator/terms/columns/term_columns.h"

#include <algorithm>
#include <cassert>
#include <span>

#include "solver/term/traversal.h"

namespace rulesmith {

void TermColumns::move_to(const TermStore& terms, const InputColumns& inputs, size_t first_point,
                          size_t most_points) {
  assert(first_point < inputs.point_count());
  terms_ = &terms;
  workspace_.points = std::min(most_points, inputs.point_count() - first_point);
  workspace_.seeds = inputs.seeds(first_point);

  bytes_used_ = 0;
  boxes_.clear();
  columns_.clear();
  for (size_t i = 0; i < variables_.size(); ++i) {
    columns_.emplace(variables_[i], inputs.column(i, first_point));
  }
}

const void* TermColumns::column(TermId term) {
  assert(terms_ != nullptr);
  const auto known = columns_.find(term);
  if (known != columns_.end()) return known->second;

  walk_up(
      *terms_, term, [&](TermId part) { return columns_.contains(part); },
      [&](TermId part) {
        void* result = allocate(terms_->sort(part));
        compute(part, result, boxes_);
        columns_.emplace(part, result);
      });
  return columns_.at(term);
}

uint64_t TermColumns::fingerprint(TermId term) {
  const Sort sort = terms_->sort(term);
  if (terms_->arguments(term).empty())
    return mix(sort.code(), hash_column(sort, column(term), points()));

  if (!passing_boxes_.empty()) passing_boxes_.clear();
  compute(term, passing_->bytes.data(), passing_boxes_);
  return mix(sort.code(), hash_column(sort, passing_->bytes.data(), points()));
}

bool TermColumns::holds(TermId formula) {
  assert(terms_->sort(formula) == Sort::boolean());
  const std::span words(static_cast<const uint64_t*>(column(formula)), points() / kPointsPerWord);
  return std::ranges::all_of(words, [](uint64_t word) { return word == UINT64_MAX; });
}

void* TermColumns::allocate(Sort sort) {
  constexpr size_t kAlignment = alignof(Chunk);
  const size_t bytes = (column_bytes(sort, points()) + kAlignment - 1) / kAlignment * kAlignment;

  // A column lies within one chunk.
  const size_t room = sizeof(Chunk) - bytes_used_ % sizeof(Chunk);
  if (room < bytes) bytes_used_ += room;
  const size_t chunk = bytes_used_ / sizeof(Chunk);
  if (chunk == chunks_.size()) chunks_.push_back(std::make_unique<Chunk>());

  void* result = &chunks_[chunk]->bytes[bytes_used_ % sizeof(Chunk)];
  bytes_used_ += bytes;
  return result;
}

/// Writes the column of `term`, which is no variable, to `result`.
void TermColumns::compute(TermId term, void* result, Boxes& boxes) {
  assert(terms_->op(term) != Op::Variable);
  if (terms_->is_constant(term)) {
    store(terms_->sort(term), result, 0, terms_->value(term), boxes);
    pad_column(terms_->sort(term), result, 1, points());
    return;
  }
  absl::InlinedVector<const void*, kMaxFixedArity> inputs;
  for (const TermId argument : terms_->arguments(term)) inputs.push_back(column(argument));
  program_for(term).run(inputs, result, workspace_, boxes);
}

/// The program that applies the operator of `application` to columns of its arguments' sorts.
const Program& TermColumns::program_for(TermId application) {
  const Operator head = terms_->head(application);
  const Terms arguments = terms_->arguments(application);
  ProgramKey key{static_cast<uint32_t>(head.op), head.indices[0], head.indices[1]};
  for (const TermId argument : arguments) key.push_back(terms_->sort(argument).code());
  const auto known = programs_.find(key);
  if (known != programs_.end()) return known->second;

  TermList inputs;
  for (const TermId argument : arguments)
    inputs.push_back(compiled_.variable("input", terms_->sort(argument)));
  const TermId term = compiled_.make(head, inputs);
  return programs_.try_emplace(std::move(key), compiled_, term, Terms(inputs)).first->second;
}

}  // namespace rulesmith
