#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "solver/term/sort.h"

namespace rulesmith {

class Value;

/// An immutable value that is a list of others: the fields of a datatype's constructor, or the
/// elements of a sequence or of a finite set. Copies share their parts.
class Compound {
 public:
  /// The elements of a set may be in any order, and may repeat.
  static Compound collection(Sort sort, std::vector<Value> elements);
  static Compound constructed(Sort datatype, uint32_t constructor, std::vector<Value> fields);
  /// As Value::numbered.
  static Compound numbered(Sort sort, uint64_t number);

  Sort sort() const { return sort_; }
  /// The number of the constructor. Zero in a collection.
  uint32_t constructor() const { return constructor_; }
  /// Those of a set are in ascending order.
  std::span<const Value> parts() const;
  /// The value of the same sort and constructor that has `others` for its parts.
  Compound with_parts(std::vector<Value> others) const;
  /// This must be a set.
  bool contains(const Value& element) const;
  uint64_t hash() const;

  friend bool operator==(const Compound& a, const Compound& b);
  /// Some fixed order, also between compounds of different sorts.
  friend std::weak_ordering operator<=>(const Compound& a, const Compound& b);

 private:
  struct Content;
  Compound(Sort sort, uint32_t constructor, std::vector<Value> parts);

  Sort sort_;
  uint32_t constructor_;
  std::shared_ptr<const Content> content_;
};

}  // namespace rulesmith
