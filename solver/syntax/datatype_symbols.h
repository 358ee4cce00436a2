#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/term/datatype.h"

namespace rulesmith {

/// The names of the constructors and selectors that a file has declared. Several datatypes may
/// share a name, and a datatype may have parameters, so the sorts of the arguments tell what is
/// meant.
class DatatypeSymbols {
 public:
  /// Adds the names of the declaration that `datatype` is an instance of, unless they are here.
  void add(Sort datatype);
  bool has(std::string_view name) const;

  /// The constructor or selector `name` for these sorts, or nothing if there is none of that name.
  /// `result` is the sort that an `as` asks for. Throws SortError.
  std::optional<Operator> find(std::string_view name, std::span<const Sort> arguments,
                               std::optional<Sort> result) const;
  /// The constructor or the selector `name` of `sort`, as `op` says.
  std::optional<DatatypeMember> find_in(Sort sort, std::string_view name, Op op) const;

  /// The names, oldest first. `forget_since(names().size())` later removes those added in between.
  std::span<const std::string> names() const { return trail_; }
  void forget_since(size_t mark);

 private:
  /// The operators of each name, on datatypes that are applied to their own parameters.
  absl::flat_hash_map<std::string, std::vector<Operator>> by_name_;
  std::vector<std::string> trail_;
};

}  // namespace rulesmith
