#include "enumerator/terms/classes/normal_forms.h"

#include <algorithm>
#include <cassert>

namespace rulesmith {
namespace {

// What `hashes_` holds for an entry that has not been rewritten. Real hashes are kept above both.
constexpr uint64_t kUnwanted = 0;
constexpr uint64_t kWanted = 1;

}  // namespace

BigVector<EntryId> NormalForms::group_by_normal_form(const Step& step, double work) {
  const auto record = [&](const StepRewriter::Batch& batch) {
    for (size_t i = 0; i < batch.entries.size(); ++i) {
      hashes_[batch.entries[i]] = std::max(batch.terms.hash(batch.normal[i]), kWanted + 1);
    }
  };
  rewriter_.rewrite(mark_wanted(step), record);
  rewriter_.rewrite(step, work, [&](EntryId entry) { return hashes_[entry] == kWanted; }, record);
  return regroup(step);
}

BigVector<EntryId> NormalForms::regroup(const Step& step) {
  assert(hashes_.size() >= step.end);
  constexpr size_t kEntriesPerRange = 1 << 16;
  // The representative is the first entry of its own normal form.
  const Entries representatives = bank_.representatives(step);
  BigVector<EntryId> first_with_form(step.count());
  const auto compare_with_representative = [&](size_t i, std::vector<EntryId>& found) {
    const auto entry = static_cast<EntryId>(step.first + i);
    first_with_form[i] = representatives[i];
    if (hashes_[entry] != hashes_[representatives[i]]) found.push_back(entry);
  };
  const std::vector<EntryId> unlike_representative = workers_.collect<EntryId>(
      step.count(), kEntriesPerRange, Workers::kNoProgress, compare_with_representative);

  // Entries with other normal forms are grouped in the tables, each of which one thread fills.
  workers_.run(first_members_.size(), Workers::kNoProgress, [&](size_t shard, unsigned /*worker*/) {
    for (const EntryId entry : unlike_representative) {
      const EntryId representative = bank_.representative(entry);
      if (representative % first_members_.size() != shard) continue;
      EntryId& first = first_members_[shard]
                           .try_emplace(mix(representative, hashes_[entry]), entry)
                           .first->second;
      // The entry in the table may have left the class, if an unsound rewriter had merged the two.
      if (bank_.representative(first) != representative) first = entry;
      first_with_form[entry - step.first] = first;
    }
  });
  return first_with_form;
}

/// Marks for rewriting each entry of `step` that is not a representative, and the representative of
/// its class. Returns the newly marked representatives that belong to earlier steps.
std::vector<EntryId> NormalForms::mark_wanted(const Step& step) {
  hashes_.resize(step.end, kUnwanted);
  std::vector<EntryId> older;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId representative = bank_.representative(entry);
    if (representative == entry) continue;
    hashes_[entry] = kWanted;
    if (hashes_[representative] != kUnwanted) continue;
    hashes_[representative] = kWanted;
    if (representative < step.first) older.push_back(representative);
  }
  return older;
}

}  // namespace rulesmith
