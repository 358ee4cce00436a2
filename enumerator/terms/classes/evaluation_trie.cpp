#include "enumerator/terms/classes/evaluation_trie.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <numeric>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

// Implements EvaluationTrie by partition refinement. All terms begin in one node. On each block of
// points, every member is compared with the representative of its node, and the members that differ
// move to new nodes. A term that is left alone has no link, and is never evaluated again.

namespace rulesmith {

void EvaluationTrie::classify(const Step& step, double work, NormalForms* normal_forms) {
  constexpr size_t kEntriesPerTask = 1 << 16;
  if (step.count() == 0) return;
  link_all_to_first(step);
  const bool is_trusted = normal_forms != nullptr && normal_forms->traits().is_trusted;
  descend(step, /*first_point=*/0, work, is_trusted ? normal_forms : nullptr);

  const auto follow_mirror_images = [&](size_t begin, size_t end, unsigned /*worker*/) {
    for (auto entry = static_cast<EntryId>(step.first + begin); entry < step.first + end; ++entry) {
      const EntryId image = bank_.mirror_image(entry);
      if (image != kNoEntry) bank_.set_representative(entry, bank_.representative(image));
    }
  };
  workers_.run_ranges(step.count(), kEntriesPerTask, Workers::kNoProgress, follow_mirror_images);
}

bool EvaluationTrie::split(const Step& step, size_t first_point, Entries first_with_form) {
  assert(first_with_form.empty() || first_with_form.size() == step.count());
  const std::vector<EntryId> before(bank_.representatives(step).begin(),
                                    bank_.representatives(step).end());
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const EntryId representative = bank_.representative(entry);
    const EntryId leader = first_with_form.empty() ? entry : first_with_form[entry - step.first];
    if (leader != entry) {
      followers_.push_back({leader, 0, entry});
    } else if (representative != entry) {
      links_.push_back({representative, 0, entry});
    }
    bank_.set_representative(entry, entry);
  }
  std::ranges::stable_sort(links_, {}, &Link::representative);
  descend(step, first_point - first_point % kPointsPerWord, Workers::kNoProgress, nullptr);
  return !std::ranges::equal(before, bank_.representatives(step));
}

/// Refines the links on each block from `first_point` on, and records the resulting classes in the
/// bank.
void EvaluationTrie::descend(const Step& step, size_t first_point, double work,
                             NormalForms* normal_forms) {
  const size_t total = evaluator_.point_count();
  const size_t block_points = evaluator_.select(step.goal.symbol);
  constexpr double kTaskNanoseconds = 2e5;
  constexpr double kLinkOverheadNanoseconds = 100;
  const double per_point =
      evaluator_.cost(step.goal.symbol) / static_cast<double>(std::max(total, kPointsPerWord));
  const double per_link = kLinkOverheadNanoseconds + per_point * static_cast<double>(block_points);
  grain_ = 8 + static_cast<size_t>(kTaskNanoseconds / per_link);

  // Terms that turn out to be equal will be rewritten anyway, but the others would be rewritten in
  // vain. So the rewriter is asked once evaluation has cost a fair share of its time.
  constexpr double kFairShare = 1.0 / 16;
  const auto is_worth_rewriting = [&](size_t points) {
    return per_point * static_cast<double>(points) >=
           kFairShare * normal_forms->traits().nanoseconds;
  };

  size_t first = first_point;
  while (first < total && !links_.empty()) {
    // One word of points tells most terms apart.
    const size_t points = std::min(first == 0 ? kPointsPerWord : block_points, total - first);
    const size_t end = first + points;
    const double block_work = work * static_cast<double>(points) / static_cast<double>(total);
    move_to_block(first, points);
    size_t first_unchecked = split_by_hashes(/*first=*/0, points, block_work);
    if (normal_forms != nullptr && is_worth_rewriting(end) && is_worth_rewriting(total - end)) {
      follow_normal_forms(step, *normal_forms);
      normal_forms = nullptr;
      first_unchecked = 0;
    }
    // Hashes can collide, so splitting goes on until the values behind every link are checked.
    while (first_unchecked < links_.size()) {
      first_unchecked = split_by_hashes(first_unchecked, points, Workers::kNoProgress);
    }

    if (first == 0 && bank_.grammar().symbols[step.goal.symbol].sort != Sort::regex()) {
      finish_ground_links();
    }
    first = end;
  }
  record_classes(step);
}

/// Where the links are fewer than the operands, most operands are not needed.
void EvaluationTrie::move_to_block(size_t first_point, size_t points) {
  if (links_.size() >= evaluator_.selected_operands()) {
    evaluator_.move_to(first_point, points);
    return;
  }
  std::vector<EntryId> linked;
  for (const Link& link : links_) {
    linked.push_back(link.representative);
    linked.push_back(link.member);
  }
  evaluator_.move_to(first_point, points, linked);
}

/// Lets each new term follow the first one in its node that has the same normal form.
void EvaluationTrie::follow_normal_forms(const Step& step, NormalForms& normal_forms) {
  for (const Link& link : links_) {
    normal_forms.want(step, link.representative);
    normal_forms.want(step, link.member);
  }
  normal_forms.rewrite_wanted(step, Workers::kNoProgress);

  absl::flat_hash_map<std::pair<EntryId, uint64_t>, EntryId> leaders;  // By node and normal form.
  std::erase_if(links_, [&](const Link& link) {
    const uint64_t form = normal_forms.hash(link.member);
    EntryId leader = link.representative;
    if (form != normal_forms.hash(leader)) {
      leader = leaders.try_emplace({link.representative, form}, link.member).first->second;
    }
    const bool follows = leader != link.member && link.member >= step.first;
    if (follows) followers_.push_back({leader, 0, link.member});
    return follows;
  });
}

/// Representatives of earlier steps keep their own classes. If two of them agree on every point,
/// the solver has told them apart.
void EvaluationTrie::record_classes(const Step& step) {
  constexpr size_t kLinksPerTask = 1 << 16;
  const auto record = [&](size_t begin, size_t end, unsigned /*worker*/) {
    for (const Link& link : std::span(links_).subspan(begin, end - begin)) {
      if (link.member >= step.first) bank_.set_representative(link.member, link.representative);
    }
  };
  workers_.run_ranges(links_.size(), kLinksPerTask, Workers::kNoProgress, record);
  for (const Link& link : followers_) {
    bank_.set_representative(link.member, bank_.representative(link.representative));
  }
  links_ = BigVector<Link>();
  mismatches_ = BigVector<Link>();
  followers_ = std::vector<Link>();
}

/// Makes the root node, which holds the representatives of the smaller sizes and the new entries
/// that are no mirror images.
void EvaluationTrie::link_all_to_first(const Step& step) {
  links_.clear();
  links_.reserve(step.count() + step.first);
  EntryId root = kNoEntry;
  const auto add = [&](EntryId member) {
    if (root == kNoEntry) {
      root = member;
    } else {
      links_.push_back({root, 0, member});
    }
  };

  for (const StepId id : bank_.steps_of(step.goal.symbol)) {
    for (const EntryId operand : bank_.steps()[id].operands) {
      if (bank_.representative(operand) == operand) add(operand);
    }
  }
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    if (bank_.mirror_image(entry) == kNoEntry) add(entry);
  }
}

/// Two ground terms that agree on one point agree on all, so their link needs no further blocks. In
/// a grammar with many constants, most links are of this kind.
void EvaluationTrie::finish_ground_links() {
  const auto is_ground = [&](const Link& link) {
    return bank_.is_ground(link.member) && bank_.is_ground(link.representative);
  };
  std::erase_if(links_, [&](const Link& link) {
    if (!is_ground(link)) return false;
    bank_.set_representative(link.member, link.representative);
    return true;
  });
}

/// Checks the links from index `first` on against the current block. Members that differ from their
/// representative and have equal hashes form a new node. Returns the index of the first link of
/// these nodes, which are yet to be checked in turn.
size_t EvaluationTrie::split_by_hashes(size_t first, size_t points, double work) {
  const std::span<Link> unchecked = std::span(links_).subspan(first);
  workers_.run_ranges(unchecked.size(), grain_, work,
                      [&](size_t begin, size_t end, unsigned worker) {
                        compare(unchecked.subspan(begin, end - begin), points, worker);
                      });
  const size_t mismatch_count = static_cast<size_t>(
      std::ranges::count_if(unchecked, [](const Link& link) { return link.mismatch != 0; }));
  const size_t matching = links_.size() - mismatch_count;
  if (mismatch_count > 0) {
    mismatches_.resize(mismatch_count);
    regroup_mismatches(first);
  }
  return matching;
}

/// Sets `mismatch` in each link whose two terms differ on the current block. Links come in no
/// useful order, so each would wait for memory twice. They are handled in batches, whose waits
/// overlap.
void EvaluationTrie::compare(std::span<Link> links, size_t points, unsigned worker) {
  constexpr size_t kBatch = 16;
  const Sort sort = evaluator_.compared_sort();
  const auto opens_node = [&](size_t i) {
    return i == 0 || links[i].representative != links[i - 1].representative;
  };
  std::array<BlockEvaluator::Application, kBatch> representatives;
  std::array<BlockEvaluator::Application, kBatch> members;
  const void* expected = nullptr;
  for (size_t begin = 0; begin < links.size(); begin += kBatch) {
    const size_t end = std::min(begin + kBatch, links.size());
    for (size_t i = end; i < std::min(end + kBatch, links.size()); ++i) {
      bank_.prefetch_product(links[i].representative);
      bank_.prefetch_product(links[i].member);
    }
    for (size_t i = begin; i < end; ++i) {
      if (opens_node(i)) evaluator_.prepare(links[i].representative, representatives[i - begin]);
      evaluator_.prepare(links[i].member, members[i - begin]);
    }
    for (size_t i = begin; i < end; ++i) {
      if (opens_node(i)) expected = evaluator_.evaluate(representatives[i - begin], worker, 0);
      const void* column = evaluator_.evaluate(members[i - begin], worker, 1);
      if (same_columns(sort, expected, column, points)) continue;
      // The lowest bit is set because zero means a match.
      links[i].mismatch =
          static_cast<uint32_t>(mix(links[i].representative, hash_column(sort, column, points))) |
          1;
    }
  }
}

/// Removes the mismatched links from index `first` on. Each of their members is linked anew, at the
/// end, to the earliest member with the same old representative and hash. A counting sort deals the
/// links into buckets by hash, so that each bucket can be sorted within a cache, on any thread.
void EvaluationTrie::regroup_mismatches(size_t first) {
  // Aim at a few links in a bucket, with at most 2^14 buckets.
  const int bits = std::min(static_cast<int>(std::bit_width(mismatches_.size() / 4)), 14);
  const auto bucket_of = [bits](const Link& link) {
    return uint64_t{link.mismatch} >> (32 - bits);
  };
  std::vector<size_t> starts((size_t{1} << bits) + 1);
  for (size_t i = first; i < links_.size(); ++i) {
    if (links_[i].mismatch != 0) ++starts[bucket_of(links_[i])];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  size_t kept = first;
  for (size_t i = first; i < links_.size(); ++i) {
    const Link link = links_[i];
    if (link.mismatch == 0) {
      links_[kept] = link;
      ++kept;
    } else {
      size_t& start = starts[bucket_of(link)];
      --start;
      mismatches_[start] = link;
    }
  }
  links_.resize(kept);

  constexpr size_t kLinksPerTask = 4096;
  const size_t buckets_per_task = (kLinksPerTask << bits) / mismatches_.size() + 1;
  const auto sort_buckets = [&](size_t begin, size_t end, unsigned /*worker*/) {
    for (size_t bucket = begin; bucket < end; ++bucket) {
      std::ranges::sort(std::span(mismatches_).first(starts[bucket + 1]).subspan(starts[bucket]),
                        {}, [](const Link& link) {
                          return Uint128{link.mismatch} << 64 |
                                 uint64_t{link.representative} << 32 | link.member;
                        });
    }
  };
  workers_.run_ranges(starts.size() - 1, buckets_per_task, Workers::kNoProgress, sort_buckets);

  const Link* head = nullptr;  // This link's member represents the node that is being formed.
  for (const Link& link : mismatches_) {
    if (head != nullptr && head->mismatch == link.mismatch &&
        head->representative == link.representative) {
      links_.push_back({head->member, 0, link.member});
    } else {
      head = &link;
    }
  }
}

}  // namespace rulesmith
