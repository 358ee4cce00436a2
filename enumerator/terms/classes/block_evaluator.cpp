#include "enumerator/terms/classes/block_evaluator.h"

#include <algorithm>
#include <cassert>

#include "enumerator/terms/columns/probes.h"

// There is one compiled program for each label of the grammar. The columns of all needed operands
// lie in one buffer, step after step, so an argument's column is found from its step and its rank.

namespace rulesmith {
namespace {

size_t round_up(size_t number, size_t unit) { return (number + unit - 1) / unit * unit; }

}  // namespace

BlockEvaluator::BlockEvaluator(const Bank& bank, TermStore terms, const Points& points,
                               Workers& workers)
    : bank_(bank),
      points_(points),
      workers_(workers),
      inputs_(points, workers.budget()),
      scratch_(workers.count()) {
  compile(terms);
}

/// Makes one program for each label, with fresh variables for the arguments.
void BlockEvaluator::compile(TermStore& terms) {
  const Grammar& grammar = bank_.grammar();
  programs_.resize(grammar.label_count);
  for (const Production* production : grammar.productions()) {
    std::optional<Program>& program = programs_[production->label];
    if (program) continue;
    workers_.budget().check();

    TermList inputs;
    if (grammar.is_variable(production->label)) inputs.push_back(production->leaf);
    for (const SymbolId argument : production->arguments) {
      inputs.push_back(terms.variable("", grammar.symbols[argument].sort));
    }
    const bool is_leaf = production->leaf != kNoTerm;
    program.emplace(terms, is_leaf ? production->leaf : terms.make(production->head, inputs),
                    inputs);
  }
}

double BlockEvaluator::cost(SymbolId symbol) const {
  const std::vector<Production>& productions = bank_.grammar().symbols[symbol].productions;
  double sum = 0;
  for (const Production& production : productions) sum += programs_[production.label]->cost();
  return sum / static_cast<double>(productions.size()) * static_cast<double>(point_count());
}

size_t BlockEvaluator::select(SymbolId symbol) {
  // What the stored columns of all operands should fit in.
  constexpr size_t kComfortableBytes = size_t{16} << 20;
  sort_ = bank_.grammar().symbols[symbol].sort;

  // Going backwards, collect the steps that entries of `symbol` take arguments from, at any depth.
  std::vector<bool> needed(bank_.steps().size());
  sources_.clear();
  size_t bytes_per_word = 1;
  for (size_t id = needed.size(); id-- > 0;) {
    const Step& step = bank_.steps()[id];
    if (needed[id]) {
      sources_.push_back(step.id);
      bytes_per_word += step.operands.size() * column_bytes(sort_of(step), kPointsPerWord);
    } else if (step.goal.symbol != symbol) {
      continue;
    }
    for (const Product& product : bank_.products(step)) {
      for (const Product::Digit& digit : product.digits) needed[digit.step] = true;
    }
  }
  std::ranges::reverse(sources_);

  // A column of a few kilobytes repays the work for each entry, and stays in the nearest cache.
  const size_t words =
      std::min(kComfortableBytes / bytes_per_word, 4096 / column_bytes(sort_, kPointsPerWord));
  return std::clamp(words * kPointsPerWord, kPointsPerWord, kMaxBlockPoints);
}

void BlockEvaluator::select_for_next(SymbolId symbol) {
  sort_ = bank_.grammar().symbols[symbol].sort;
  sources_.clear();
  for (const Step& step : bank_.steps()) sources_.push_back(step.id);
}

size_t BlockEvaluator::selected_operands() const {
  size_t count = 0;
  for (const StepId id : sources_) count += bank_.steps()[id].operands.size();
  return count;
}

/// The proper subterms of `entries`.
absl::flat_hash_set<EntryId> BlockEvaluator::operands_within(Entries entries) const {
  absl::flat_hash_set<EntryId> found;
  std::vector<EntryId> open(entries.begin(), entries.end());
  while (!open.empty()) {
    const EntryId entry = open.back();
    open.pop_back();
    for (const EntryId operand : bank_.arguments(entry)) {
      if (found.insert(operand).second) open.push_back(operand);
    }
  }
  return found;
}

void BlockEvaluator::move_to(size_t first_point, size_t points, std::optional<Entries> entries) {
  const absl::flat_hash_set<EntryId> needed = operands_within(entries.value_or(Entries()));
  first_point_ = first_point;
  for (Worker& worker : scratch_) {
    worker.workspace.points = points;
    worker.workspace.copies = first_point + points == point_count() ? points_.copies : 0;
    worker.workspace.seeds = inputs_.seeds(first_point);
    worker.operand_boxes.clear();
  }

  // The columns of each step begin on a cache line.
  const auto step_bytes = [&](StepId id) {
    const Step& step = bank_.steps()[id];
    return round_up(step.operands.size() * column_bytes(sort_of(step), points), 64);
  };
  size_t total = 0;
  for (const StepId id : sources_) total += step_bytes(id);
  if (total > operand_columns_.size()) {
    operand_columns_ = BigVector<std::byte>();
    workers_.budget().reserve(static_cast<double>(total));
    operand_columns_.resize(total);
  }

  // Steps are evaluated in the order they were built, so their arguments are always ready.
  step_columns_.resize(bank_.steps().size());
  std::byte* next = operand_columns_.data();
  for (const StepId id : sources_) {
    const Step& step = bank_.steps()[id];
    const StepColumns stored{next, column_bytes(sort_of(step), points)};
    step_columns_[id] = stored;
    next += step_bytes(id);
    constexpr size_t kBoxedColumnsPerTask = 16;
    constexpr size_t kColumnsPerTask = 512;
    const bool is_boxed = layout_of(sort_of(step)) == Layout::Boxed;
    const size_t grain = is_boxed ? kBoxedColumnsPerTask : kColumnsPerTask;
    workers_.run_ranges(step.operands.size(), grain, Workers::kNoProgress,
                        [&](size_t begin, size_t end, unsigned number) {
                          Worker& worker = scratch_[number];
                          Application application;
                          for (size_t rank = begin; rank < end; ++rank) {
                            if (entries && !needed.contains(step.operands[rank])) continue;
                            prepare(step.operands[rank], application);
                            application.run(stored.columns + rank * stored.column_bytes,
                                            worker.workspace, worker.operand_boxes);
                          }
                        });
  }
}

void BlockEvaluator::prepare(const Product& product, uint32_t number,
                             Application& application) const {
  const Label label = product.production->label;
  application.program = &*programs_[label];
  application.inputs.resize(product.digits.size());
  for (size_t i = 0; i < product.digits.size(); ++i) {
    const Product::Digit& digit = product.digits[i];
    const StepColumns& stored = step_columns_[digit.step];
    const std::byte* column = stored.columns + digit.rank(number) * stored.column_bytes;
    application.inputs[i] = column;
    // Fetch up to three cache lines of the column.
    __builtin_prefetch(column);
    if (stored.column_bytes > 64) __builtin_prefetch(column + 64);
    if (stored.column_bytes > 128) __builtin_prefetch(column + 128);
  }
  if (bank_.grammar().is_variable(label)) {
    application.inputs.push_back(inputs_.column(label, first_point_));
  }
}

const void* BlockEvaluator::evaluate(const Application& application, unsigned worker, size_t slot) {
  assert(worker < scratch_.size() && slot < kSlots);
  Worker& own = scratch_[worker];
  if (own.columns[0].empty()) {
    for (BigVector<Uint128>& column : own.columns) column.resize(kMaxBlockPoints, 0);
  }
  Boxes& boxes = own.boxes[slot];
  if (!boxes.empty()) boxes.clear();
  Uint128* result = own.columns[slot].data();
  if (sort_ != Sort::regex()) {
    application.run(result, own.workspace, boxes);
    return result;
  }

  // Regular expressions are compared by the substrings of each point's probe word that they accept.
  void* regexes = own.columns[kSlots].data();
  application.run(regexes, own.workspace, boxes);
  for (size_t i = 0; i < own.workspace.points; ++i) {
    result[i] = accepted_substrings(static_cast<const BoxedCell*>(regexes)[i].box()->regex(),
                                    points_.probes[(first_point_ + i) % points_.size()]);
  }
  return result;
}

}  // namespace rulesmith
