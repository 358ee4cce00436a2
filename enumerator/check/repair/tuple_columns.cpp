#include "enumerator/check/repair/tuple_columns.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "enumerator/check/repair/tuple_source.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::repair {

TupleColumns::TupleColumns(std::vector<Sort> sorts) : sorts_(std::move(sorts)) {
  for (const Sort sort : sorts_)
    columns_.emplace_back(column_bytes(sort, kMaxBlockPoints), std::byte{0});
}

void TupleColumns::set(size_t point, Values tuple) {
  assert(point < kMaxBlockPoints && tuple.size() == sorts_.size());
  for (size_t i = 0; i < tuple.size(); ++i)
    store(sorts_[i], columns_[i].data(), point, tuple[i], boxes_);
}

void TupleColumns::fill(Values tuple, size_t points) {
  boxes_.clear();
  set(0, tuple);
  for (size_t i = 0; i < sorts_.size(); ++i) pad_column(sorts_[i], columns_[i].data(), 1, points);
}

void TupleColumns::append_to(std::vector<const void*>& inputs, size_t first) const {
  assert(first % kPointsPerWord == 0 && first < kMaxBlockPoints);
  for (size_t i = 0; i < sorts_.size(); ++i)
    inputs.push_back(&columns_[i][column_bytes(sorts_[i], first)]);
}

std::vector<bool> truths_at(TermStore& terms, TermId formula, Terms variables,
                            std::span<const Tuple* const> tuples) {
  assert(terms.sort(formula) == Sort::boolean());
  const Program program(terms, formula, variables);
  TupleColumns columns(sorts_of_variables(terms, variables));
  std::vector<const void*> inputs;
  columns.append_to(inputs);
  const std::vector<uint64_t> seeds(kMaxBlockPoints);
  Workspace workspace{.seeds = seeds.data()};

  std::vector<bool> truths;
  for (size_t first = 0; first < tuples.size(); first += kMaxBlockPoints) {
    const size_t count = std::min(kMaxBlockPoints, tuples.size() - first);
    workspace.points = (count + kPointsPerWord - 1) / kPointsPerWord * kPointsPerWord;
    columns.fill(*tuples[first], workspace.points);
    for (size_t i = 1; i < count; ++i) columns.set(i, *tuples[first + i]);

    std::array<uint64_t, kMaxBlockPoints / kPointsPerWord> words{};
    Boxes boxes;
    program.run(inputs, words.data(), workspace, boxes);
    for (size_t i = 0; i < count; ++i)
      truths.push_back((words[i / kPointsPerWord] >> i % kPointsPerWord & 1) != 0);
  }
  return truths;
}

bool may_be_open(const TermStore& terms, TermId term) {
  const auto may_be_zero = [&](TermId divisor) {
    return !terms.is_constant(divisor) || terms.value(divisor).number().is_zero();
  };
  bool found = false;
  for_each_subterm(terms, term, [&](TermId part) {
    const OpInfo& row = info(terms.op(part));
    found |= row.is(kOpenAtZero)
                 ? std::ranges::any_of(terms.arguments(part).subspan(1), may_be_zero)
                 : rulesmith::may_be_open(terms, terms.head(part));
  });
  return found;
}

}  // namespace rulesmith::repair
