#include "enumerator/terms/classes/normal_forms.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace rulesmith {
namespace {

// What `hashes_` holds for an entry that has not been rewritten. Real hashes are kept above both.
constexpr uint64_t kUnwanted = 0;
constexpr uint64_t kWanted = 1;

}  // namespace

BigVector<EntryId> NormalForms::group_by_normal_form(const Step& step, double work) {
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId representative = bank_.representative(entry);
    if (representative == entry || equivalent_mirror_image(entry) != kNoEntry) continue;
    want(step, entry);
    want(step, representative);
  }
  rewrite_wanted(step, work);
  return regroup(step);
}

void NormalForms::want(const Step& step, EntryId entry) {
  assert(entry < step.end);
  if (hashes_.size() < step.end) hashes_.resize(step.end, kUnwanted);
  if (hashes_[entry] != kUnwanted) return;
  hashes_[entry] = kWanted;
  if (entry < step.first) wanted_of_earlier_steps_.push_back(entry);
}

void NormalForms::rewrite_wanted(const Step& step, double work) {
  const auto record = [&](const StepRewriter::Batch& batch) {
    for (size_t i = 0; i < batch.entries.size(); ++i) {
      hashes_[batch.entries[i]] = std::max(batch.terms.hash(batch.normal[i]), kWanted + 1);
    }
  };
  hashes_.resize(step.end, kUnwanted);
  rewriter_.rewrite(std::exchange(wanted_of_earlier_steps_, {}), record);
  rewriter_.rewrite(step, work, [&](EntryId entry) { return hashes_[entry] == kWanted; }, record);
}

void NormalForms::forget() {
  rewriter_.forget();
  hashes_ = BigVector<uint64_t>();
  first_members_ = decltype(first_members_)();
}

/// The mirror image of `entry` if it is known to have the same normal form, or else kNoEntry.
EntryId NormalForms::equivalent_mirror_image(EntryId entry) const {
  return traits().ignores_operand_order ? bank_.mirror_image(entry) : kNoEntry;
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
    if (representatives[i] == entry || equivalent_mirror_image(entry) != kNoEntry) return;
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

  // The solver may have put an entry and its mirror image in different classes.
  const auto follow_mirror_images = [&](size_t begin, size_t end, unsigned /*worker*/) {
    for (size_t i = begin; i < end; ++i) {
      const auto entry = static_cast<EntryId>(step.first + i);
      const EntryId other = equivalent_mirror_image(entry);
      if (other == kNoEntry) continue;
      const bool share_class = bank_.representative(other) == representatives[i];
      first_with_form[i] = share_class ? first_with_form[other - step.first] : entry;
    }
  };
  workers_.run_ranges(step.count(), kEntriesPerRange, Workers::kNoProgress, follow_mirror_images);
  return first_with_form;
}

}  // namespace rulesmith
