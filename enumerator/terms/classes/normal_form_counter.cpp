#include "enumerator/terms/classes/normal_form_counter.h"

#include <numeric>

namespace rulesmith {

double NormalFormCounter::expected_work(std::span<const Goal> goals) const {
  const std::vector<double> counts = bank_.forecast(goals);
  return std::reduce(counts.begin(), counts.end()) * rewriter_.traits().nanoseconds;
}

void NormalFormCounter::grow(Goal goal) {
  const double work = expected_work({&goal, 1});
  const Step& step = bank_.grow(goal, workers_);
  BigVector<uint64_t> hashes(step.count());
  rewriter_.rewrite(
      step, work, [](EntryId /*entry*/) { return true; },
      [&](const StepRewriter::Batch& batch) {
        for (size_t i = 0; i < batch.entries.size(); ++i) {
          hashes[batch.entries[i] - step.first] = batch.terms.hash(batch.normal[i]);
        }
      });

  BigVector<EntryId> operand_for(step.count());
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId first =
        firsts_[goal.symbol].try_emplace(hashes[entry - step.first], entry).first->second;
    operand_for[entry - step.first] = rewriter_.traits().is_bottom_up ? first : entry;
  }
  bank_.choose_operands(operand_for);
}

}  // namespace rulesmith
