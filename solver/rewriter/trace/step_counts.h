#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/rewrites.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// How often each built-in step was taken. Threads may share one. It has no lock, so a run that is
/// cut off can still read it.
class StepCounts {
 public:
  StepCounts();

  void add(Rewrite step) { increment(static_cast<size_t>(step)); }
  /// `rule` is one of the built-in pattern rules.
  void add(const RewriteRule& rule) { increment(place_of_rule_.at(rule.name)); }

  /// The name and the count of each step that was taken. Those in C++ come first.
  std::vector<std::pair<std::string_view, uint64_t>> taken() const;

 private:
  void increment(size_t place) { counts_[place].fetch_add(1, std::memory_order_relaxed); }

  std::vector<std::string_view> names_;
  std::vector<std::atomic<uint64_t>> counts_;  // One for each name.
  absl::flat_hash_map<std::string_view, size_t> place_of_rule_;
};

}  // namespace rulesmith
