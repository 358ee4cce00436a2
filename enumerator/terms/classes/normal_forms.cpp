#include "enumerator/terms/classes/normal_forms.h"

namespace rulesmith {
namespace {

// What `hashes_` holds for an entry that has not been rewritten.
constexpr uint64_t kUnwanted = 0;
constexpr uint64_t kWanted = 1;

}  // namespace

BigVector<EntryId> NormalForms::find_twins(const Step& step, double work) {
  const auto record = [&](const StepRewriter::Batch& batch) {
    for (size_t i = 0; i < batch.entries.size(); ++i)
      hashes_[batch.entries[i]] = std::max(batch.terms.hash(batch.normal[i]), kWanted + 1);
  };
  rewriter_.rewrite(mark_wanted(step), record);
  rewriter_.rewrite(step, work, [&](EntryId entry) { return hashes_[entry] == kWanted; }, record);
  return match_hashes(step);
}

BigVector<EntryId> NormalForms::match_hashes(const Step& step) {
  const Entries leaders = bank_.leaders(step);
  BigVector<EntryId> twins(step.count());
  const std::vector<EntryId> unlike_leader = workers_.collect<EntryId>(
      step.count(), 1 << 16, 0, [&](size_t i, std::vector<EntryId>& found) {
        const auto entry = static_cast<EntryId>(step.first + i);
        twins[i] = leaders[i];
        if (hashes_[entry] != hashes_[leaders[i]]) found.push_back(entry);
      });
  workers_.run(first_followers_.size(), 0, [&](size_t shard, unsigned /*worker*/) {
    for (const EntryId entry : unlike_leader) {
      const EntryId leader = bank_.leader(entry);
      if (leader % first_followers_.size() != shard) continue;
      EntryId& first =
          first_followers_[shard].try_emplace(mix(leader, hashes_[entry]), entry).first->second;
      if (bank_.leader(first) != leader) first = entry;  // An unsound rewriter had merged them.
      twins[entry - step.first] = first;
    }
  });
  return twins;
}

/// Marks the step's followers and their leaders, and returns those of earlier steps.
std::vector<EntryId> NormalForms::mark_wanted(const Step& step) {
  hashes_.resize(step.end, kUnwanted);
  std::vector<EntryId> older;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId leader = bank_.leader(entry);
    if (leader == entry) continue;
    hashes_[entry] = kWanted;
    if (hashes_[leader] != kUnwanted) continue;
    hashes_[leader] = kWanted;
    if (leader < step.first) older.push_back(leader);
  }
  return older;
}

}  // namespace rulesmith
