#include "enumerator/terms/classes/evaluation_trie.h"

#include <algorithm>
#include <numeric>

namespace rulesmith {

void EvaluationTrie::classify(const Step& step, double work) {
  if (step.count() == 0) return;
  link_all_to_first(step);
  descend(step, 0, work);
}

bool EvaluationTrie::split(const Step& step, size_t first_point) {
  const std::vector<EntryId> before(bank_.leaders(step).begin(), bank_.leaders(step).end());
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    if (bank_.leader(entry) != entry) links_.push_back({bank_.leader(entry), 0, entry});
    bank_.set_leader(entry, entry);
  }
  std::ranges::stable_sort(links_, {}, &Link::leader);
  descend(step, first_point - first_point % kPointsPerWord, 0);
  return !std::ranges::equal(before, bank_.leaders(step));
}

/// Takes the links down the levels from `first_point`, and makes leaders of what they end at.
void EvaluationTrie::descend(const Step& step, size_t first_point, double work) {
  const size_t total = evaluator_.point_count();
  const size_t most = evaluator_.select(step.goal.symbol);
  constexpr double kTaskNanoseconds = 2e5;
  const double per_link = 100 + evaluator_.cost(step.goal.symbol) * static_cast<double>(most) /
                                    static_cast<double>(std::max(total, kPointsPerWord));
  grain_ = 8 + static_cast<size_t>(kTaskNanoseconds / per_link);

  for (size_t first = first_point; first < total && !links_.empty();) {
    // One word of points tells most terms apart.
    const size_t points = std::min(first == 0 ? kPointsPerWord : most, total - first);
    evaluator_.move_to(first, points);
    refine(points, work * static_cast<double>(points) / static_cast<double>(total));
    if (first == 0 && bank_.grammar().symbols[step.goal.symbol].sort != Sort::regex())
      retire_ground_links();
    first += points;
  }
  workers_.run_ranges(links_.size(), 1 << 16, 0,
                      [&](size_t begin, size_t end, unsigned /*worker*/) {
                        // Earlier leaders that agree on every point have been told apart by the
                        // solver.
                        for (const Link& link : std::span(links_).subspan(begin, end - begin)) {
                          if (link.follower >= step.first)
                            bank_.set_leader(link.follower, link.leader);
                        }
                      });
  links_ = BigVector<Link>();
  strays_ = BigVector<Link>();
}

/// The members are the new entries, and the leaders of the smaller sizes.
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
    for (const EntryId part : bank_.steps()[id].parts) {
      if (bank_.leader(part) == part) add(part);
    }
  }
  for (EntryId entry = step.first; entry < step.end; ++entry) add(entry);
}

/// Two ground terms that agree on one point agree on all. In a grammar with many constants, most
/// pairs are of this kind.
void EvaluationTrie::retire_ground_links() {
  std::erase_if(links_, [&](const Link& link) {
    const bool ground = bank_.is_ground(link.follower) && bank_.is_ground(link.leader);
    if (ground) bank_.set_leader(link.follower, link.leader);
    return ground;
  });
}

/// Strays with equal hashes become a node, and are then compared with its leader like any others:
/// no two terms stay together because of a hash.
void EvaluationTrie::refine(size_t points, double work) {
  for (size_t first = 0; first < links_.size(); work = 0) {
    const std::span<Link> unchecked = std::span(links_).subspan(first);
    workers_.run_ranges(unchecked.size(), grain_, work,
                        [&](size_t begin, size_t end, unsigned worker) {
                          compare(unchecked.subspan(begin, end - begin), points, worker);
                        });
    const size_t strays = static_cast<size_t>(
        std::ranges::count_if(unchecked, [](const Link& link) { return link.stray != 0; }));
    if (strays == 0) return;
    strays_.resize(strays);
    const size_t loyal = links_.size() - strays;
    regroup_strays(first);
    first = loyal;
  }
}

/// Links come in no useful order, so each would wait for memory twice. They go in batches instead,
/// whose waits overlap.
void EvaluationTrie::compare(std::span<Link> links, size_t points, unsigned worker) {
  constexpr size_t kBatch = 16;
  const Sort sort = evaluator_.compared_sort();
  const auto opens_node = [&](size_t i) {
    return i == 0 || links[i].leader != links[i - 1].leader;
  };
  std::array<BlockEvaluator::Application, kBatch> leaders;
  std::array<BlockEvaluator::Application, kBatch> followers;
  const void* expected = nullptr;
  for (size_t begin = 0; begin < links.size(); begin += kBatch) {
    const size_t end = std::min(begin + kBatch, links.size());
    for (size_t i = end; i < std::min(end + kBatch, links.size()); ++i) {
      bank_.prefetch_product(links[i].leader);
      bank_.prefetch_product(links[i].follower);
    }
    for (size_t i = begin; i < end; ++i) {
      if (opens_node(i)) evaluator_.prepare(links[i].leader, leaders[i - begin]);
      evaluator_.prepare(links[i].follower, followers[i - begin]);
    }
    for (size_t i = begin; i < end; ++i) {
      if (opens_node(i)) expected = evaluator_.evaluate(leaders[i - begin], worker, 0);
      const void* column = evaluator_.evaluate(followers[i - begin], worker, 1);
      if (same_columns(sort, expected, column, points)) continue;
      links[i].stray =
          static_cast<uint32_t>(mix(links[i].leader, hash_column(sort, column, points))) | 1;
    }
  }
}

/// Moves the strays from `first` on to the end, each linked to the earliest one like it. They are
/// dealt into buckets by hash, so that each bucket is sorted within a cache, on any thread.
void EvaluationTrie::regroup_strays(size_t first) {
  const int bits = std::min(static_cast<int>(std::bit_width(strays_.size() / 512)), 14);
  const auto bucket_of = [bits](const Link& link) { return uint64_t{link.stray} >> (32 - bits); };
  std::vector<size_t> starts((size_t{1} << bits) + 1);
  for (size_t i = first; i < links_.size(); ++i) {
    if (links_[i].stray != 0) ++starts[bucket_of(links_[i])];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  size_t kept = first;
  for (size_t i = first; i < links_.size(); ++i) {
    const Link link = links_[i];
    (link.stray == 0 ? links_[kept++] : strays_[--starts[bucket_of(link)]]) = link;
  }
  links_.resize(kept);

  workers_.run_ranges(starts.size() - 1, 8, 0, [&](size_t begin, size_t end, unsigned /*worker*/) {
    for (size_t bucket = begin; bucket < end; ++bucket) {
      std::ranges::sort(std::span(strays_).first(starts[bucket + 1]).subspan(starts[bucket]), {},
                        [](const Link& link) {
                          return Uint128{link.stray} << 64 | uint64_t{link.leader} << 32 |
                                 link.follower;
                        });
    }
  });
  const Link* head = nullptr;
  for (const Link& stray : strays_) {
    if (head != nullptr && head->stray == stray.stray && head->leader == stray.leader) {
      links_.push_back({head->follower, 0, stray.follower});
    } else {
      head = &stray;
    }
  }
}

}  // namespace rulesmith
