#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

// Vectors for tables with millions of entries.

namespace rulesmith {

/// Allocates memory that is aligned for SIMD, and on huge pages if it is large. Such tables are
/// read at random, and with small pages each read would miss the TLB. Throws std::bad_alloc.
void* allocate_big(size_t bytes);
void release_big(void* memory);

template <class T>
struct BigAllocator {
  using value_type = T;

  BigAllocator() = default;
  template <class Other>
  BigAllocator(const BigAllocator<Other>& /*other*/) {}

  T* allocate(size_t count) { return static_cast<T*>(allocate_big(count * sizeof(T))); }
  void deallocate(T* memory, size_t /*count*/) { release_big(memory); }

  /// Unlike std::allocator's `construct`, does not set a number to zero.
  void construct(T* place) { new (place) T; }
  template <class Argument>
  void construct(T* place, Argument&& argument) {
    new (place) T(std::forward<Argument>(argument));
  }

  friend bool operator==(BigAllocator, BigAllocator) = default;
};

/// A vector whose `resize` leaves the new elements unset, for threads to fill.
template <class T>
using BigVector = std::vector<T, BigAllocator<T>>;

}  // namespace rulesmith
