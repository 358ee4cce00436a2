#pragma once

#include <bit>
#include <cassert>
#include <cstdint>
#include <memory>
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
    return page < pages_.size() && pages_[page].contains(index(term) % kPageSize);
  }
  /// Null if the map does not contain `term`. The pointer stays valid until `clear`.
  const T* find(TermId term) const { return contains(term) ? &at(term) : nullptr; }
  /// The map must contain `term`.
  const T& at(TermId term) const {
    assert(contains(term));
    return pages_[index(term) / kPageSize].at(index(term) % kPageSize);
  }

  /// Replaces any earlier value.
  void emplace(TermId term, T value) {
    assert(term != kNoTerm);
    const size_t page = index(term) / kPageSize;
    if (page >= pages_.size()) pages_.resize(page + 1);
    pages_[page].set(index(term) % kPageSize, std::move(value));
  }
  void clear() { pages_.clear(); }

 private:
  static constexpr size_t kPageSize = 64;

  /// The places that have a value are marked in one word. So the memory of the others is never
  /// touched, and takes no room in the cache.
  class Page {
   public:
    Page() = default;
    Page(Page&& other) noexcept
        : used_(std::exchange(other.used_, 0)), values_(std::exchange(other.values_, nullptr)) {}
    Page& operator=(Page&&) = delete;
    ~Page() {
      for (uint64_t left = used_; left != 0; left &= left - 1) {
        std::destroy_at(values_ + std::countr_zero(left));
      }
      if (values_ != nullptr) std::allocator<T>().deallocate(values_, kPageSize);
    }

    bool contains(size_t place) const { return (used_ >> place & 1) != 0; }
    const T& at(size_t place) const { return values_[place]; }
    void set(size_t place, T&& value) {
      if (contains(place)) {
        values_[place] = std::move(value);
        return;
      }
      if (values_ == nullptr) values_ = std::allocator<T>().allocate(kPageSize);
      std::construct_at(values_ + place, std::move(value));
      used_ |= uint64_t{1} << place;
    }

   private:
    uint64_t used_ = 0;
    T* values_ = nullptr;
  };

  std::vector<Page> pages_;
};

}  // namespace rulesmith
