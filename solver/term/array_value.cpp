#include "solver/term/array_value.h"

#include <algorithm>
#include <cassert>
#include <map>

#include "solver/term/value_map.h"

// Arrays in canonical form. Over an infinite index sort the default element never changes. Over a
// small one it can: storing 1 at both indices of an array from Bool gives the constant array of 1.

namespace rulesmith {

/// The usual element is the most frequent one. If several are equally frequent, it is the least.
struct ArrayValue::Content {
  Sort sort;
  Value usual;
  /// The elements other than the usual one, by index.
  ValueMap others;
  /// An upper bound on how often any one element occurs in `others`.
  uint64_t most_repeats;

  const Value& select(const Value& index) const {
    const Value* found = others.find(index);
    return found != nullptr ? *found : usual;
  }

  /// Restores the canonical form, if another element has become the most frequent.
  void choose_usual() {
    const uint64_t index_count = sort.index().cardinality();
    const uint64_t usual_count = index_count - others.size();
    if (usual_count > most_repeats) return;

    std::map<Value, uint64_t> frequencies{{usual, usual_count}};
    for (const auto& [index, element] : others.entries()) ++frequencies[element];
    const auto frequency = [](const auto& entry) { return entry.second; };
    const Value commonest = std::ranges::max_element(frequencies, {}, frequency)->first;

    frequencies.erase(commonest);
    most_repeats = 0;
    for (const auto& [element, count] : frequencies) most_repeats = std::max(most_repeats, count);
    if (commonest == usual) return;

    ValueMap exceptions;
    for (uint64_t number = 0; number < index_count; ++number) {
      const Value index = Value::numbered(sort.index(), number);
      if (select(index) != commonest) exceptions = exceptions.with(index, select(index));
    }
    others = exceptions;
    usual = commonest;
  }
};

ArrayValue::ArrayValue(Content content) {
  content.choose_usual();
  content_ = std::make_shared<const Content>(std::move(content));
}

ArrayValue::ArrayValue(Sort sort, const Value& usual, const std::vector<Entry>& entries) {
  assert(sort.is(SortKind::Array));
  ValueMap others;
  for (const auto& [index, element] : entries) {
    if (element != usual) others = others.with(index, element);
  }
  *this = ArrayValue(Content{sort, usual, others, others.size()});
}

Sort ArrayValue::sort() const { return content_->sort; }
const Value& ArrayValue::usual() const { return content_->usual; }
std::vector<ArrayValue::Entry> ArrayValue::entries() const { return content_->others.entries(); }
const Value& ArrayValue::select(const Value& index) const { return content_->select(index); }
uint64_t ArrayValue::hash() const { return mix(usual().hash(), content_->others.hash()); }

ArrayValue ArrayValue::store(const Value& index, const Value& element) const {
  if (select(index) == element) return *this;
  Content changed = *content_;
  if (element == usual()) {
    changed.others = changed.others.without(index);
  } else {
    changed.others = changed.others.with(index, element);
    ++changed.most_repeats;
  }
  return ArrayValue(std::move(changed));
}

bool operator==(const ArrayValue& a, const ArrayValue& b) {
  return a.content_ == b.content_ || (a.sort() == b.sort() && a.usual() == b.usual() &&
                                      a.content_->others == b.content_->others);
}

/// The hashes nearly always decide, which spares listing the entries.
std::weak_ordering operator<=>(const ArrayValue& a, const ArrayValue& b) {
  if (a.hash() != b.hash()) return a.hash() <=> b.hash();
  if (a == b) return std::weak_ordering::equivalent;
  if (a.usual() != b.usual()) return a.usual() <=> b.usual();
  return a.entries() <=> b.entries();
}

}  // namespace rulesmith
