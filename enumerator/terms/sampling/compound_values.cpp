#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "enumerator/terms/sampling/value_source.h"
#include "solver/term/datatype.h"

// The members of ValueSource for values that are made of others. Rules about these turn on which
// parts are equal, so parts come from few values, and related values share theirs.

namespace rulesmith {

Value ValueSource::part(Sort sort) {
  constexpr uint64_t kUsualValues = 3;
  if (random_.one_in(3)) return edge(sort);
  return Value::numbered(sort, random_.below(std::min(kUsualValues, sort.cardinality())));
}

Compound ValueSource::collection(Sort sort) {
  std::vector<Value> elements(random_.below(random_.one_in(4) ? 7 : 4));
  for (Value& element : elements) element = part(sort.element());
  return Compound::collection(sort, std::move(elements));
}

/// Beyond `height`, a recursive datatype takes its lowest constructor, so that the value ends.
Compound ValueSource::constructed(Sort datatype, uint64_t height) {
  const std::span<const uint32_t> choices = constructors_by_height(datatype);
  const bool must_end = height == 0 && is_recursive(datatype);
  const uint32_t constructor = must_end ? choices.front() : random_.pick(choices);
  std::vector<Value> fields;
  for (const Field& field : constructors_of(datatype)[constructor].fields) {
    fields.push_back(field.sort.is(SortKind::Datatype)
                         ? constructed(field.sort, height - std::min<uint64_t>(height, 1))
                         : part(field.sort));
  }
  return Compound::constructed(datatype, constructor, std::move(fields));
}

Value ValueSource::related_compound(const Compound& other) {
  const Sort sort = other.sort();
  std::vector<Value> parts(other.parts().begin(), other.parts().end());
  if (sort.is(SortKind::Datatype)) {
    std::optional<Value> nested =
        random_.one_in(2) ? part_of(other, sort) : whole_with(other, sort);
    if (nested && random_.one_in(2)) return std::move(*nested);
    if (parts.empty()) return edge(sort);
    Value& changed = parts[random_.below(parts.size())];
    changed = related(changed.sort(), changed);
    return other.with_parts(std::move(parts));
  }

  const auto cut = parts.begin() + random_.between(0, std::ssize(parts));
  switch (random_.below(6)) {
    case 0: parts.erase(parts.begin(), cut); break;
    case 1: parts.erase(cut, parts.end()); break;
    case 2: parts.insert(cut, other.parts().begin(), other.parts().end()); break;
    case 3: std::ranges::reverse(parts); break;
    default: parts.insert(cut, part(sort.element())); break;
  }
  return Compound::collection(sort, std::move(parts));
}

/// A value of `sort` that `whole` holds or is indexed by, or a number near its length.
std::optional<Value> ValueSource::part_of(const Value& whole, Sort sort) {
  std::vector<Value> parts;
  if (whole.is_compound()) std::ranges::copy(whole.compound().parts(), std::back_inserter(parts));
  if (whole.sort().is_collection())
    parts.emplace_back(Integer(std::ssize(parts) + random_.between(-2, 1)));
  if (whole.kind() == SortKind::Array) {
    for (const auto& [index, element] : whole.array().entries())
      parts.insert(parts.end(), {index, element});
  }
  std::erase_if(parts, [&](const Value& each) { return each.sort() != sort; });
  return parts.empty() ? std::nullopt : std::optional(random_.pick(parts));
}

/// A value of `sort` that holds `inner`, or is indexed by it.
std::optional<Value> ValueSource::whole_with(const Value& inner, Sort sort) {
  if (sort.is(SortKind::Array)) {
    if (sort.index() != inner.sort()) return std::nullopt;
    const Value element = edge(sort.element());
    return array(sort).store(inner, element);
  }
  if (!sort.is_compound()) return std::nullopt;
  const Compound drawn = edge(sort).compound();
  std::vector<Value> parts(drawn.parts().begin(), drawn.parts().end());
  const auto place = std::ranges::find(parts, inner.sort(), &Value::sort);
  if (place == parts.end()) return std::nullopt;
  *place = inner;
  return drawn.with_parts(std::move(parts));
}

}  // namespace rulesmith
