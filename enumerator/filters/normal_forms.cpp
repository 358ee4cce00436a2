#include "enumerator/filters/normal_forms.h"

namespace rulesmith {
namespace {

// What `hashes_` holds for an entry that has not been rewritten.
constexpr uint64_t kUnwanted = 0;
constexpr uint64_t kWanted = 1;

constexpr size_t kEntriesPerTask = 4096;

}  // namespace

NormalForms::NormalForms(const Bank& bank, const TermStore& terms, RewriterFactory make_rewriter,
                         Workers& workers)
    : bank_(bank),
      original_terms_(terms),
      make_rewriter_(std::move(make_rewriter)),
      workers_(workers),
      scratch_(workers.count()) {}

BigVector<EntryId> NormalForms::find_twins(const Step& step, double work) {
  const std::vector<EntryId> older = mark_wanted(step);
  workers_.run_ranges(older.size(), kEntriesPerTask / 4, 0,
                      [&](size_t begin, size_t end, unsigned number) {
                        Worker& worker = prepared(number);
                        for (size_t i = begin; i < end; ++i) rewrite(older[i], worker);
                      });
  // A task takes the same slice of every product, because those slices have the same large
  // arguments, and each of those is then rewritten once.
  const size_t tasks = step.count() / kEntriesPerTask + 1;
  workers_.run(tasks, work, [&](size_t task, unsigned number) {
    Worker& worker = prepared(number);
    for (const Product& product : bank_.products(step)) {
      const size_t count = product.end - product.first;
      for (size_t i = count * task / tasks; i < count * (task + 1) / tasks; ++i) {
        if (hashes_[product.first + i] == kWanted)
          rewrite(static_cast<EntryId>(product.first + i), worker);
      }
    }
  });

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
      twins[entry - step.first] =
          first_followers_[shard].try_emplace(mix(leader, hashes_[entry]), entry).first->second;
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

/// A worker starts afresh before its terms outgrow the cache.
NormalForms::Worker& NormalForms::prepared(unsigned worker) {
  constexpr size_t kMostNewTerms = 8192;
  Worker& own = scratch_[worker];
  if (!own.rewriter || own.terms.size() > 2 * original_terms_.size() + kMostNewTerms) {
    own.terms = original_terms_;
    own.terms.reserve(own.terms.size() + kMostNewTerms * 3 / 2);
    own.rewriter = make_rewriter_(own.terms);
    own.parts.clear();
  }
  return own;
}

void NormalForms::rewrite(EntryId entry, Worker& worker) {
  const TermId normal = worker.rewriter->rewrite(bank_.term(entry, worker.terms, worker.parts));
  hashes_[entry] = std::max(worker.terms.hash(normal), kWanted + 1);
}

}  // namespace rulesmith
