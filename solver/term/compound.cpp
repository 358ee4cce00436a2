#include "solver/term/compound.h"

#include <algorithm>
#include <cassert>
#include <tuple>
#include <utility>

#include <absl/container/flat_hash_set.h>

#include "solver/term/datatype.h"
#include "solver/term/value.h"

namespace rulesmith {
namespace {

/// A higher compound is walked with an explicit stack.
constexpr uint32_t kHighestRecursed = 8;

/// `number` is written with a digit for each field. The first field with endless values takes all
/// that is left of it.
Compound numbered_by(Sort datatype, uint32_t constructor, uint64_t number) {
  std::vector<Value> fields;
  for (const Field& field : constructors_of(datatype)[constructor].fields) {
    const uint64_t base = field.sort.cardinality();
    fields.push_back(Value::numbered(field.sort, number % base));
    number /= base;
  }
  return Compound::constructed(datatype, constructor, std::move(fields));
}

/// The constructors that make finitely many values come first, and the others then take turns. The
/// lowest goes first, or a recursive datatype would have no value numbered zero.
Compound numbered_datatype(Sort datatype, uint64_t number) {
  number %= datatype.cardinality();
  std::vector<uint32_t> endless;
  for (const uint32_t constructor : constructors_by_height(datatype)) {
    const uint64_t count = count_values(constructors_of(datatype)[constructor]);
    if (count == Sort::kMany) {
      endless.push_back(constructor);
      continue;
    }
    if (number < count) return numbered_by(datatype, constructor, number);
    number -= count;
  }
  return numbered_by(datatype, endless[number % endless.size()], number / endless.size());
}

}  // namespace

struct Compound::Content {
  Content(std::vector<Value> values, uint64_t seed) : parts(std::move(values)), hash(seed) {
    for (const Value& part : parts) {
      hash = mix(hash, part.hash());
      if (part.is_compound()) height = std::max(height, part.compound().content_->height + 1);
    }
  }
  Content(const Content&) = delete;
  Content& operator=(const Content&) = delete;

  /// A long list must not be destroyed by recursion. So the outermost destructor takes over the
  /// parts of those that it sets off.
  ~Content() {
    thread_local std::vector<std::vector<Value>>* orphans = nullptr;
    if (height <= kHighestRecursed) return;
    if (orphans != nullptr) {
      orphans->push_back(std::move(parts));
      return;
    }
    std::vector<std::vector<Value>> pending;
    pending.push_back(std::move(parts));
    orphans = &pending;
    while (!pending.empty()) {
      const std::vector<Value> doomed = std::move(pending.back());
      pending.pop_back();
    }
    orphans = nullptr;
  }

  std::vector<Value> parts;
  uint64_t hash;
  uint32_t height = 0;  // How deep compounds nest among the parts.
};

Compound::Compound(Sort sort, uint32_t constructor, std::vector<Value> parts)
    : sort_(sort),
      constructor_(constructor),
      content_(std::make_shared<const Content>(std::move(parts), mix(sort.hash(), constructor))) {}

Compound Compound::collection(Sort sort, std::vector<Value> elements) {
  assert(sort.is_collection());
  if (sort.is(SortKind::Set)) {
    std::sort(elements.begin(), elements.end());
    elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
  }
  return {sort, 0, std::move(elements)};
}

Compound Compound::constructed(Sort datatype, uint32_t constructor, std::vector<Value> fields) {
  assert(fields.size() == constructors_of(datatype).at(constructor).fields.size());
  return {datatype, constructor, std::move(fields)};
}

Compound Compound::numbered(Sort sort, uint64_t number) {
  if (sort.is(SortKind::Datatype)) return numbered_datatype(sort, number);

  const uint64_t base = sort.element().cardinality();
  std::vector<Value> elements;
  if (sort.is(SortKind::Seq)) {
    // The digits are from 1 to `base`, so that sequences of different lengths differ.
    for (; number > 0; number = (number - 1) / base)
      elements.push_back(Value::numbered(sort.element(), (number - 1) % base));
  } else {
    for (uint64_t place = 0; number > 0 && place < base; number /= 2, ++place) {
      if (number % 2 == 1) elements.push_back(Value::numbered(sort.element(), place));
    }
  }
  return collection(sort, std::move(elements));
}

std::span<const Value> Compound::parts() const { return content_->parts; }
uint64_t Compound::hash() const { return content_->hash; }

Compound Compound::with_parts(std::vector<Value> others) const {
  if (sort_.is_collection()) return collection(sort_, std::move(others));
  return constructed(sort_, constructor_, std::move(others));
}

bool Compound::contains(const Value& element) const {
  assert(sort_.is(SortKind::Set));
  return std::binary_search(parts().begin(), parts().end(), element);
}

bool operator==(const Compound& a, const Compound& b) {
  return a.hash() == b.hash() && std::is_eq(a <=> b);
}

std::weak_ordering operator<=>(const Compound& a, const Compound& b) {
  if (a.content_ == b.content_) return std::weak_ordering::equivalent;
  const auto key = [](const Compound& each) {
    return std::tuple(each.sort_.hash(), each.sort_.code(), each.content_->height,
                      each.constructor_, each.parts().size());
  };
  if (key(a) != key(b)) return key(a) <=> key(b);
  if (a.content_->height <= kHighestRecursed) return a.content_->parts <=> b.content_->parts;

  // Parts may be shared, so each pair is compared once.
  absl::flat_hash_set<std::pair<const void*, const void*>> seen;
  std::vector<std::pair<const Value*, const Value*>> pending;
  const auto open = [&](const Compound& x, const Compound& y) {
    const bool is_new = seen.emplace(x.content_.get(), y.content_.get()).second;
    if (!is_new || x.content_ == y.content_) return;
    for (size_t i = x.parts().size(); i-- > 0;) pending.emplace_back(&x.parts()[i], &y.parts()[i]);
  };
  open(a, b);
  while (!pending.empty()) {
    const auto [x, y] = pending.back();
    pending.pop_back();
    const std::weak_ordering order =
        x->is_compound() ? key(x->compound()) <=> key(y->compound()) : *x <=> *y;
    if (std::is_neq(order)) return order;
    if (x->is_compound()) open(x->compound(), y->compound());
  }
  return std::weak_ordering::equivalent;
}

}  // namespace rulesmith
