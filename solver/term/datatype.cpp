#include "solver/term/datatype.h"

#include <algorithm>
#include <cassert>
#include <deque>
#include <iterator>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>
#include <pthread.h>

// Only the declarations are shared between threads. What follows from them is worked out by each
// thread for itself, when it is first asked for.

namespace rulesmith {
namespace {

/// The groups that have been declared, each once.
class GroupTable {
 public:
  /// Locked around a fork, as the table of sorts is.
  GroupTable() {
    const auto unlock = [] { mutex.unlock(); };
    pthread_atfork([] { mutex.lock(); }, unlock, unlock);
  }

  uint32_t intern(const DatatypeGroup& group) {
    // No name has a backslash.
    std::string key;
    for (const auto& [symbol, parameters, constructors] : group) {
      key += "\\d" + symbol;
      for (const Sort parameter : parameters) key += fmt::format("\\p{}", parameter.code());
      for (const auto& [name, fields] : constructors) {
        key += "\\c" + name;
        for (const Field& field : fields)
          key += fmt::format("\\f{} {}", field.sort.code(), field.name);
      }
    }
    const std::scoped_lock lock(mutex);
    const auto [found, is_new] = numbers_.try_emplace(key, groups_.size());
    if (is_new) groups_.push_back(group);
    return found->second;
  }

  const DatatypeGroup& operator[](uint32_t number) {
    const std::scoped_lock lock(mutex);
    return groups_.at(number);
  }

 private:
  static inline std::mutex mutex;
  std::map<std::string, uint32_t> numbers_;
  std::deque<DatatypeGroup> groups_;
};

GroupTable& group_table() {
  static GroupTable groups;
  return groups;
}

/// The result of `compute`, which this thread calls once for each datatype. Each use has a
/// `Compute` of its own type, and so a map of its own.
template <class Compute>
const auto& remembered(Sort datatype, const Compute& compute) {
  assert(datatype.is(SortKind::Datatype));
  thread_local std::map<uint32_t, decltype(compute())> known;
  const auto found = known.find(datatype.code());
  return found != known.end() ? found->second
                              : known.emplace(datatype.code(), compute()).first->second;
}

bool is_member(const DatatypeGroup& group, Sort written) {
  return written.is(SortKind::Uninterpreted) && !written.parameter_position() &&
         std::ranges::count(group, written.symbol(), &DatatypeDeclaration::symbol) > 0;
}

/// What the sort of a field, as it is `written` in the declaration, means in `datatype`.
Sort resolve_field_sort(const DatatypeGroup& group, Sort datatype, Sort written) {
  if (const std::optional<uint32_t> position = written.parameter_position())
    return datatype.arguments()[*position];
  std::vector<Sort> arguments;
  for (const Sort argument : written.arguments())
    arguments.push_back(resolve_field_sort(group, datatype, argument));
  if (!is_member(group, written)) return written.with_arguments(std::move(arguments));
  return Sort::datatype(datatype.group(), written.symbol(), std::move(arguments));
}

bool has_parameter(Sort written) {
  return written.parameter_position() || std::ranges::any_of(written.arguments(), has_parameter);
}

/// Whether `written` applies a member of the group to a sort that is built on a parameter. One
/// instance of the group would then need ever larger ones.
bool grows_parameter(const DatatypeGroup& group, Sort written) {
  return std::ranges::any_of(written.arguments(), [&](Sort argument) {
    const bool is_grown = !argument.parameter_position() && has_parameter(argument);
    return (is_grown && is_member(group, written)) || grows_parameter(group, argument);
  });
}

constexpr uint32_t kNoHeight = UINT32_MAX;

/// For each constructor, the least number of nested constructors in a value that it makes, or
/// kNoHeight if it makes none.
std::vector<uint32_t> heights_of(Sort datatype) {
  std::vector<Sort> datatypes = datatype.parts();
  std::erase_if(datatypes, [](Sort part) { return !part.is(SortKind::Datatype); });
  absl::flat_hash_map<uint32_t, uint32_t> least;  // By the code of a datatype.
  for (const Sort each : datatypes) least[each.code()] = kNoHeight;
  // The parts of a sort come after it, so going backwards needs fewer rounds.
  std::ranges::reverse(datatypes);

  const auto height_of = [&](const Constructor& constructor) {
    uint32_t highest = 0;
    for (const Field& field : constructor.fields) {
      if (field.sort.is(SortKind::Datatype)) highest = std::max(highest, least[field.sort.code()]);
    }
    return highest == kNoHeight ? kNoHeight : highest + 1;
  };
  bool has_changed = true;
  while (has_changed) {
    has_changed = false;
    for (const Sort each : datatypes) {
      for (const Constructor& constructor : constructors_of(each)) {
        const uint32_t height = height_of(constructor);
        has_changed |= height < least[each.code()];
        least[each.code()] = std::min(height, least[each.code()]);
      }
    }
  }

  std::vector<uint32_t> heights;
  for (const Constructor& constructor : constructors_of(datatype))
    heights.push_back(height_of(constructor));
  return heights;
}

bool holds_itself(Sort sort) { return std::ranges::count(sort.parts(), sort) > 0; }

void check_arguments_of_members(const DatatypeGroup& group, size_t member) {
  for (const Constructor& constructor : group[member].constructors) {
    for (const Field& field : constructor.fields) {
      if (!grows_parameter(group, field.sort)) continue;
      throw DatatypeError(fmt::format("the field '{}' needs ever larger instances of the datatype, "
                                      "which is not supported",
                                      field.name),
                          DatatypeError::Kind::Unsupported, member);
    }
  }
}

void check_recursion(Sort datatype, size_t member) {
  for (const Sort part : datatype.parts()) {
    if (!part.is_container() || !holds_itself(part)) continue;
    throw DatatypeError(fmt::format("recursion through {} is not supported", part.name()),
                        DatatypeError::Kind::Unsupported, member);
  }
  if (std::ranges::min(heights_of(datatype)) < kNoHeight) return;
  throw DatatypeError(
      fmt::format("the datatype {} is not well-founded: it has no finite value", datatype.symbol()),
      DatatypeError::Kind::IllFounded, member);
}

}  // namespace

std::vector<Sort> declare_datatypes(const DatatypeGroup& group) {
  for (size_t member = 0; member < group.size(); ++member)
    check_arguments_of_members(group, member);

  const uint32_t number = group_table().intern(group);
  std::vector<Sort> sorts;
  for (const DatatypeDeclaration& member : group) {
    assert(!member.constructors.empty());
    sorts.push_back(Sort::datatype(number, member.symbol, member.parameters));
    check_recursion(sorts.back(), sorts.size() - 1);
  }
  return sorts;
}

const DatatypeGroup& group_of(Sort datatype) { return group_table()[datatype.group()]; }

const DatatypeDeclaration& declaration_of(Sort datatype) {
  return *std::ranges::find(group_of(datatype), datatype.symbol(), &DatatypeDeclaration::symbol);
}

const std::vector<Constructor>& constructors_of(Sort datatype) {
  return remembered(datatype, [&] {
    const DatatypeGroup& group = group_of(datatype);
    std::vector<Constructor> constructors = declaration_of(datatype).constructors;
    for (Constructor& constructor : constructors) {
      for (Field& field : constructor.fields)
        field.sort = resolve_field_sort(group, datatype, field.sort);
    }
    return constructors;
  });
}

std::span<const uint32_t> constructors_by_height(Sort datatype) {
  return remembered(datatype, [&] {
    const std::vector<uint32_t> heights = heights_of(datatype);
    std::vector<uint32_t> numbers(heights.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    std::ranges::stable_sort(numbers, {}, [&](uint32_t number) { return heights[number]; });
    return numbers;
  });
}

bool is_recursive(Sort datatype) {
  return remembered(datatype, [&] { return holds_itself(datatype); });
}

bool needs_sort_annotation(Sort datatype, uint32_t constructor) {
  if (datatype.arguments().empty()) return false;
  const DatatypeDeclaration& declaration = declaration_of(datatype);
  std::vector<Sort> written;
  for (const Field& field : declaration.constructors[constructor].fields)
    written.push_back(field.sort);
  for (size_t i = 0; i < written.size(); ++i)
    std::ranges::copy(written[i].arguments(), std::back_inserter(written));
  return std::ranges::any_of(declaration.parameters, [&](Sort parameter) {
    return std::ranges::count(written, parameter) == 0;
  });
}

uint64_t count_values(const Constructor& constructor) {
  uint64_t product = 1;
  for (const Field& field : constructor.fields) {
    const uint64_t factor = field.sort.cardinality();
    if (factor == Sort::kMany) return Sort::kMany;
    product = std::min(product * factor, Sort::kMany);
  }
  return product;
}

uint64_t count_values(Sort datatype) {
  return remembered(datatype, [&] {
    if (holds_itself(datatype)) return Sort::kMany;
    uint64_t sum = 0;
    for (const Constructor& constructor : constructors_of(datatype))
      sum += count_values(constructor);
    return std::min(sum, Sort::kMany);
  });
}

}  // namespace rulesmith
