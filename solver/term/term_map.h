#pragma once

#include <array>
#include <cassert>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "solver/term/term_store.h"

namespace rulesmith {

/// A map from terms, stored as an array indexed by id. A walk over a large term visits neighbouring
/// ids, so it misses the cache less often than with a hash map. The array is split into pages that
/// are allocated on demand, so a few terms of a large store cost little.
template <class T>
class TermMap {
 public:
  bool contains(TermId term) const {
    const size_t page = index(term) / kPageSize;
    return page < pages_.size() && pages_[page] && (*pages_[page])[index(term) % kPageSize];
  }
  /// Null if the map does not contain `term`. The pointer stays valid until `clear`.
  const T* find(TermId term) const { return contains(term) ? &at(term) : nullptr; }
  /// The map must contain `term`.
  const T& at(TermId term) const {
    assert(contains(term));
    return *(*pages_[index(term) / kPageSize])[index(term) % kPageSize];
  }

  /// Replaces any earlier value.
  void emplace(TermId term, T value) {
    assert(term != kNoTerm);
    const size_t page = index(term) / kPageSize;
    if (page >= pages_.size()) pages_.resize(page + 1);
    if (!pages_[page]) pages_[page] = std::make_unique<Page>();
    (*pages_[page])[index(term) % kPageSize] = std::move(value);
  }
  void clear() { pages_.clear(); }

 private:
  static constexpr size_t kPageSize = 128;
  using Page = std::array<std::optional<T>, kPageSize>;

  std::vector<std::unique_ptr<Page>> pages_;
};

}  // namespace rulesmith
