#include "solver/term/sort.h"

#include <algorithm>
#include <cassert>
#include <deque>
#include <map>
#include <mutex>
#include <stdexcept>
#include <tuple>

#include <fmt/core.h>
#include <pthread.h>

#include "solver/term/float.h"

// The table of array sorts and uninterpreted sorts, and the members of Sort that consult it.

namespace rulesmith {
namespace {

/// An array sort, or an uninterpreted sort, which has only a name.
struct Description {
  std::string name;
  Sort index;
  Sort element;
  uint32_t depth = 0;
};

/// The sorts that do not fit in a word. This is the one table that all threads share: it only
/// grows, and lets a sort be a plain value.
class SortTable {
 public:
  /// The table is locked around a fork. Otherwise the child process could inherit a lock that is
  /// held by a thread which the child does not have.
  SortTable() {
    const auto unlock = [] { mutex.unlock(); };
    pthread_atfork([] { mutex.lock(); }, unlock, unlock);
  }

  /// The number of the sort, which is added if it is new.
  uint32_t intern(SortKind kind, Description description) {
    const std::scoped_lock lock(mutex);
    // A script may name a sort of its own Int, so the name alone does not tell arrays apart.
    const Key key{kind, description.name, description.index.code(), description.element.code()};
    const auto [found, is_new] = numbers_.try_emplace(key, sorts_.size());
    if (is_new) sorts_.push_back(std::move(description));
    return found->second;
  }

  const Description& operator[](uint32_t number) {
    const std::scoped_lock lock(mutex);
    assert(number < sorts_.size());
    return sorts_[number];
  }

 private:
  using Key = std::tuple<SortKind, std::string, uint32_t, uint32_t>;

  static inline std::mutex mutex;
  std::map<Key, uint32_t> numbers_;
  std::deque<Description> sorts_;
};

SortTable& table() {
  static SortTable sorts;
  return sorts;
}

}  // namespace

Sort Sort::array(Sort index, Sort element) {
  const Description description{"(Array " + index.name() + ' ' + element.name() + ')', index,
                                element, 1 + std::max(index.array_depth(), element.array_depth())};
  return {SortKind::Array, table().intern(SortKind::Array, description)};
}

Sort Sort::uninterpreted(std::string name) {
  return {SortKind::Uninterpreted,
          table().intern(SortKind::Uninterpreted, {std::move(name), {}, {}})};
}

Sort Sort::index() const {
  assert(is(SortKind::Array));
  return table()[detail()].index;
}

Sort Sort::element() const {
  assert(is(SortKind::Array));
  return table()[detail()].element;
}

uint32_t Sort::array_depth() const { return is(SortKind::Array) ? table()[detail()].depth : 0; }

uint64_t Sort::cardinality() const {
  switch (kind()) {
    case SortKind::Bool: return 2;
    case SortKind::BitVec: return width() < 32 ? uint64_t{1} << width() : kMany;
    case SortKind::RoundingMode: return kRoundingModes.size();
    case SortKind::Float: {
      if (format().width() >= 32) return kMany;
      const uint64_t encodings_of_nan = (uint64_t{1} << format().precision) - 2;
      return (uint64_t{1} << format().width()) - encodings_of_nan + 1;
    }
    case SortKind::Int:
    case SortKind::Real:
    case SortKind::String:
    case SortKind::RegLan:
    case SortKind::Uninterpreted: return kMany;
    case SortKind::Array: break;
  }

  // An array makes one choice of an element for each index.
  const uint64_t choices = element().cardinality();
  uint64_t count = 1;
  for (uint64_t left = index().cardinality(); left > 0 && count < kMany; --left) {
    count = choices == kMany ? kMany : std::min(count * choices, kMany);
  }
  return count;
}

std::string Sort::name() const {
  switch (kind()) {
    case SortKind::Bool: return "Bool";
    case SortKind::Int: return "Int";
    case SortKind::Real: return "Real";
    case SortKind::String: return "String";
    case SortKind::RegLan: return "RegLan";
    case SortKind::BitVec: return "(_ BitVec " + std::to_string(width()) + ")";
    case SortKind::RoundingMode: return "RoundingMode";
    case SortKind::Float:
      return fmt::format("(_ FloatingPoint {} {})", format().exponent_bits, format().precision);
    case SortKind::Array:
    case SortKind::Uninterpreted: break;
  }
  return table()[detail()].name;
}

}  // namespace rulesmith
