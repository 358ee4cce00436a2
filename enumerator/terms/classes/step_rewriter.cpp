#include "enumerator/terms/classes/step_rewriter.h"

#include <algorithm>
#include <utility>

namespace rulesmith {
namespace {

constexpr size_t kEntriesPerTask = 2048;
constexpr size_t kEntriesPerSlowTask = 512;
constexpr size_t kMostNewTerms = 4096;
/// For a rewriter that starts a process for each batch.
constexpr size_t kEntriesPerLargeBatch = 8192;

}  // namespace

StepRewriter::StepRewriter(const Bank& bank, TermStore terms, RewriterFactory make_rewriter,
                           Workers& workers, Input input)
    : bank_(bank),
      original_terms_(std::move(terms)),
      make_rewriter_(std::move(make_rewriter)),
      traits_(make_rewriter_(original_terms_)->traits()),
      starts_from_normal_forms_(input == Input::Shortest && traits_.is_bottom_up &&
                                traits_.is_trusted),
      workers_(workers),
      scratch_(workers.count()) {}

void StepRewriter::rewrite(Entries entries, Sink sink) {
  constexpr size_t kListedEntriesPerTask = 1024;
  if (traits_.wants_batches) {
    rewrite_in_large_batches(entries, Workers::kNoProgress, sink);
    return;
  }
  workers_.run_ranges(entries.size(), kListedEntriesPerTask, Workers::kNoProgress,
                      [&](size_t begin, size_t end, unsigned worker) {
                        rewrite_batch(entries.subspan(begin, end - begin), worker, sink);
                      });
}

/// A task takes the same slice of every product, because those slices have the same large
/// arguments. Each such argument is then rewritten once, and not by every task.
void StepRewriter::rewrite(const Step& step, double work, absl::FunctionRef<bool(EntryId)> wanted,
                           Sink sink) {
  if (traits_.wants_batches) {
    std::vector<EntryId> entries;
    for (EntryId entry = step.first; entry < step.end; ++entry) {
      if (wanted(entry)) entries.push_back(entry);
    }
    rewrite_in_large_batches(entries, work, sink);
    return;
  }
  if (starts_from_normal_forms_) known_normal_forms_.reserve(step.count());
  const size_t tasks = step.count() / (traits_.is_slow ? kEntriesPerSlowTask : kEntriesPerTask) + 1;
  workers_.run(tasks, work, [&](size_t task, unsigned worker) {
    std::vector<EntryId> entries;
    for (const Product& product : bank_.products(step)) {
      const size_t count = product.end - product.first;
      for (size_t i = count * task / tasks; i < count * (task + 1) / tasks; ++i) {
        const auto entry = static_cast<EntryId>(product.first + i);
        if (wanted(entry)) entries.push_back(entry);
      }
    }
    if (!entries.empty()) rewrite_batch(entries, worker, sink);
  });
}

/// The batches are of equal size, so that threads finish together, and do not depend on the number
/// of threads, since a result may depend on its batch.
void StepRewriter::rewrite_in_large_batches(Entries entries, double work, Sink sink) {
  const size_t count = entries.size();
  const size_t tasks = count / kEntriesPerLargeBatch + 1;
  workers_.run(tasks, work, [&](size_t task, unsigned worker) {
    const size_t begin = count * task / tasks;
    const size_t end = count * (task + 1) / tasks;
    if (begin < end) rewrite_batch(entries.subspan(begin, end - begin), worker, sink);
  });
}

TermId StepRewriter::on_normal_forms(EntryId entry, Worker& worker) const {
  const Production& root = bank_.production(entry);
  if (root.leaf != kNoTerm) return root.leaf;

  TermList arguments;
  for (const EntryId operand : bank_.arguments(entry)) {
    auto known = worker.operands.find(operand);
    if (known == worker.operands.end()) {
      const TermId normal = worker.rewriter->rewrite(on_normal_forms(operand, worker));
      known = worker.operands.emplace(operand, normal).first;
    }
    arguments.push_back(known->second);
  }
  return worker.terms.make(root.head, arguments);
}

void StepRewriter::rewrite_batch(Entries entries, unsigned worker, Sink sink) {
  Worker& own = scratch_[worker];
  // A worker starts afresh before its terms outgrow the cache.
  if (!own.rewriter || own.terms.size() > 2 * original_terms_.size() + kMostNewTerms) {
    own.terms = original_terms_;
    own.terms.reserve(own.terms.size() + kMostNewTerms * 3 / 2);
    own.rewriter = make_rewriter_(own.terms);
    if (starts_from_normal_forms_) own.rewriter->share(known_normal_forms_);
    own.operands.clear();
  }

  std::vector<TermId> given(entries.size());
  std::ranges::transform(entries, given.begin(), [&](EntryId entry) {
    return starts_from_normal_forms_ ? on_normal_forms(entry, own)
                                     : bank_.term(entry, own.terms, own.operands);
  });
  std::vector<TermId> normal = given;
  own.rewriter->rewrite_all(normal);
  sink({own.terms, entries, given, normal});
}

}  // namespace rulesmith
