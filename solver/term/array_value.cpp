#include "solver/term/array_value.h"

#include <algorithm>
#include <map>

#include "solver/term/value.h"

namespace rulesmith {

struct ArrayValue::Content {
  Sort sort;
  Value usual;
  std::vector<Entry> entries;

  std::vector<Entry>::const_iterator place_of(const Value& index) const {
    return std::ranges::lower_bound(entries, index, std::less(), &Entry::first);
  }

  const Value& select(const Value& index) const {
    const auto found = place_of(index);
    return found != entries.end() && found->first == index ? found->second : usual;
  }

  /// Where the entries cover half of the indices, another element may be the most frequent.
  void choose_usual() {
    const uint64_t size = sort.index().cardinality();
    if (size > 2 * entries.size()) return;
    std::vector<Entry> all;
    std::map<Value, size_t> frequencies;
    for (uint64_t number = 0; number < size; ++number) {
      const Value index = Value::numbered(sort.index(), number);
      ++frequencies[all.emplace_back(index, select(index)).second];
    }
    usual = std::ranges::max_element(frequencies, {}, [](const auto& entry) {
              return entry.second;
            })->first;
    entries = std::move(all);
    tidy();
  }

  void tidy() {
    std::erase_if(entries, [&](const Entry& entry) { return entry.second == usual; });
    if (!std::ranges::is_sorted(entries, std::less(), &Entry::first))
      std::ranges::sort(entries, std::less(), &Entry::first);
  }
};

ArrayValue::ArrayValue(Sort sort, Value usual, std::vector<Entry> entries) {
  Content content{sort, std::move(usual), std::move(entries)};
  content.tidy();
  content.choose_usual();
  content_ = std::make_shared<const Content>(std::move(content));
}

Sort ArrayValue::sort() const { return content_->sort; }
const Value& ArrayValue::usual() const { return content_->usual; }
std::span<const ArrayValue::Entry> ArrayValue::entries() const { return content_->entries; }
const Value& ArrayValue::select(const Value& index) const { return content_->select(index); }

ArrayValue ArrayValue::store(const Value& index, const Value& element) const {
  std::vector<Entry> changed = content_->entries;
  const auto place = changed.begin() + (content_->place_of(index) - content_->entries.begin());
  if (place != changed.end() && place->first == index) {
    place->second = element;
  } else {
    changed.emplace(place, index, element);
  }
  return {sort(), usual(), std::move(changed)};
}

uint64_t ArrayValue::hash() const {
  uint64_t hash = usual().hash();
  for (const auto& [index, element] : entries())
    hash = mix(mix(hash, index.hash()), element.hash());
  return hash;
}

bool operator==(const ArrayValue& a, const ArrayValue& b) {
  return a.content_ == b.content_ || (a.sort() == b.sort() && a.usual() == b.usual() &&
                                      std::ranges::equal(a.entries(), b.entries()));
}

}  // namespace rulesmith
