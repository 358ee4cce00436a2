#include "solver/term/sort.h"

#include <algorithm>
#include <cassert>
#include <deque>
#include <map>
#include <mutex>
#include <stdexcept>
#include <tuple>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>
#include <pthread.h>

#include "solver/term/datatype.h"
#include "solver/term/float.h"
#include "solver/term/hash.h"

// The table of the sorts that have a name or arguments, and the members of Sort that consult it.

namespace rulesmith {
namespace {

struct Description {
  std::string symbol;
  std::vector<Sort> arguments{};
  /// The group of a datatype, or one more than the position of a parameter.
  uint32_t number = 0;
  // These follow from the others.
  std::string name{};
  uint64_t hash = 0;
};

/// The sorts that do not fit in a word. All threads share this table: it only grows, and lets a
/// sort be a plain value.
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
    // A script may name a sort of its own Int, so the name alone does not tell sorts apart.
    std::vector<uint32_t> codes;
    description.name = description.symbol;
    for (const Sort argument : description.arguments) {
      codes.push_back(argument.code());
      description.name += ' ' + argument.name();
    }
    if (!codes.empty()) description.name = '(' + description.name + ')';
    for (const char byte : description.name)
      description.hash = mix(description.hash, static_cast<unsigned char>(byte));

    const std::scoped_lock lock(mutex);
    const Key key{kind, description.symbol, description.number, codes};
    const auto [found, is_new] = numbers_.try_emplace(key, sorts_.size());
    if (is_new) sorts_.push_back(std::move(description));
    return found->second;
  }

  /// Each thread remembers where the descriptions are, so that it seldom needs the lock.
  const Description& operator[](uint32_t number) {
    thread_local std::vector<const Description*> known;
    if (number >= known.size()) {
      const std::scoped_lock lock(mutex);
      assert(number < sorts_.size());
      while (known.size() < sorts_.size()) known.push_back(&sorts_[known.size()]);
    }
    return *known[number];
  }

 private:
  using Key = std::tuple<SortKind, std::string, uint32_t, std::vector<uint32_t>>;

  static inline std::mutex mutex;
  std::map<Key, uint32_t> numbers_;
  std::deque<Description> sorts_;
};

SortTable& table() {
  static SortTable sorts;
  return sorts;
}

/// The sorts of the values that a value of `sort` holds directly.
std::vector<Sort> direct_parts(Sort sort) {
  if (sort.is_container()) return {sort.arguments().begin(), sort.arguments().end()};
  std::vector<Sort> fields;
  if (!sort.is(SortKind::Datatype)) return fields;
  for (const Constructor& constructor : constructors_of(sort)) {
    for (const Field& field : constructor.fields) fields.push_back(field.sort);
  }
  return fields;
}

/// What takes a walk over all the parts of a sort to find out.
struct Contents {
  uint32_t depth = 0;
  bool has_arrays = false;
  bool has_uninterpreted = false;
};

Contents contents_of(Sort sort) {
  thread_local absl::flat_hash_map<uint32_t, Contents> known;
  if (const auto found = known.find(sort.code()); found != known.end()) return found->second;

  Contents contents{.has_arrays = sort.is(SortKind::Array)};
  for (const Sort part : sort.parts()) {
    // No container is a part of itself, so this recursion ends.
    if (part.is_container()) contents.depth = std::max(contents.depth, part.depth());
    contents.has_arrays |= part.is(SortKind::Array);
    contents.has_uninterpreted |= part.is(SortKind::Uninterpreted);
  }
  if (sort.is_container()) ++contents.depth;
  known.emplace(sort.code(), contents);
  return contents;
}

/// The number of ways to make one of `choices` at each of `places`, capped at Sort::kMany.
uint64_t capped_power(uint64_t choices, uint64_t places) {
  uint64_t count = 1;
  for (; places > 0 && choices > 1 && count < Sort::kMany; --places)
    count = choices == Sort::kMany ? Sort::kMany : std::min(count * choices, Sort::kMany);
  return count;
}

}  // namespace

Sort Sort::array(Sort index, Sort element) {
  return {SortKind::Array, table().intern(SortKind::Array, {"Array", {index, element}})};
}

Sort Sort::sequence(Sort element) {
  return {SortKind::Seq, table().intern(SortKind::Seq, {"Seq", {element}})};
}

Sort Sort::set(Sort element) {
  return {SortKind::Set, table().intern(SortKind::Set, {"Set", {element}})};
}

Sort Sort::uninterpreted(std::string symbol, std::vector<Sort> arguments) {
  return {SortKind::Uninterpreted,
          table().intern(SortKind::Uninterpreted, {std::move(symbol), std::move(arguments)})};
}

Sort Sort::parameter(std::string symbol, uint32_t position) {
  return {SortKind::Uninterpreted,
          table().intern(SortKind::Uninterpreted, {std::move(symbol), {}, position + 1})};
}

Sort Sort::datatype(uint32_t group, std::string symbol, std::vector<Sort> arguments) {
  return {SortKind::Datatype,
          table().intern(SortKind::Datatype, {std::move(symbol), std::move(arguments), group})};
}

Sort Sort::index() const {
  assert(is(SortKind::Array));
  return arguments().front();
}

Sort Sort::element() const {
  assert(is_container());
  return arguments().back();
}

std::span<const Sort> Sort::arguments() const {
  if (!is_in_table()) return {};
  return table()[detail()].arguments;
}

const std::string& Sort::symbol() const {
  assert(is_in_table());
  return table()[detail()].symbol;
}

uint32_t Sort::group() const {
  assert(is(SortKind::Datatype));
  return table()[detail()].number;
}

std::optional<uint32_t> Sort::parameter_position() const {
  const uint32_t number = is(SortKind::Uninterpreted) ? table()[detail()].number : 0;
  return number > 0 ? std::optional(number - 1) : std::nullopt;
}

Sort Sort::with_arguments(std::vector<Sort> others) const {
  assert(others.size() == arguments().size());
  if (others.empty()) return *this;
  const Description& own = table()[detail()];
  return {kind(), table().intern(kind(), {own.symbol, std::move(others), own.number})};
}

Sort Sort::instantiated(std::span<const Sort> values) const {
  if (const std::optional<uint32_t> position = parameter_position()) return values[*position];
  std::vector<Sort> replaced;
  for (const Sort argument : arguments()) replaced.push_back(argument.instantiated(values));
  return with_arguments(std::move(replaced));
}

std::vector<Sort> Sort::parts() const {
  std::vector<Sort> found;
  absl::flat_hash_set<uint32_t> seen;
  for (size_t next = 0; next <= found.size(); ++next) {
    for (const Sort part : direct_parts(next == 0 ? *this : found[next - 1])) {
      const bool is_new = seen.insert(part.code()).second;
      if (is_new) found.push_back(part);
    }
  }
  return found;
}

uint32_t Sort::depth() const { return has_parts() ? contents_of(*this).depth : 0; }

bool Sort::has_literals() const {
  if (!has_parts()) return !is(SortKind::RegLan);
  const Contents contents = contents_of(*this);
  return !contents.has_arrays && !contents.has_uninterpreted;
}

bool Sort::has_known_size() const {
  return has_parts() ? !contents_of(*this).has_uninterpreted : !is(SortKind::Uninterpreted);
}

uint64_t Sort::hash() const { return is_in_table() ? table()[detail()].hash : code(); }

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
    case SortKind::Seq:
    case SortKind::Uninterpreted: return kMany;
    case SortKind::Datatype: return count_values(*this);
    case SortKind::Set: return capped_power(2, element().cardinality());
    case SortKind::Array: break;
  }
  return capped_power(element().cardinality(), index().cardinality());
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
    case SortKind::Uninterpreted:
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set: break;
  }
  return table()[detail()].name;
}

}  // namespace rulesmith
