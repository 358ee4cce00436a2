#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "solver/term/op.h"
#include "solver/term/sort.h"

// Algebraic datatypes. Like other sorts they belong to no store: equal declarations give the same
// sort, whichever file or thread they come from.

namespace rulesmith {

/// An argument of a constructor. The name is that of its selector.
struct Field {
  std::string name;
  Sort sort;
};

struct Constructor {
  std::string name;
  std::vector<Field> fields{};
};

/// A datatype as it is declared. In the sorts of its fields, a datatype that is being declared is
/// the uninterpreted sort with the same symbol.
struct DatatypeDeclaration {
  /// There are fewer constructors, and fewer fields in each.
  static constexpr uint32_t kLimit = 1 << 16;

  std::string symbol;
  std::vector<Sort> parameters{};
  std::vector<Constructor> constructors{};
};

/// Datatypes that may refer to one another.
using DatatypeGroup = std::vector<DatatypeDeclaration>;

/// Why a member of a group cannot be declared.
class DatatypeError : public std::invalid_argument {
 public:
  enum class Kind : uint8_t { IllFounded, Unsupported };

  DatatypeError(const std::string& message, Kind why, size_t position)
      : std::invalid_argument(message), kind(why), member(position) {}

  Kind kind;
  size_t member;
};

/// The sort of each member, applied to its own parameters. Throws DatatypeError.
std::vector<Sort> declare_datatypes(const DatatypeGroup& group);

// Each function below requires a datatype.

const DatatypeGroup& group_of(Sort datatype);
const DatatypeDeclaration& declaration_of(Sort datatype);
/// The constructors, with the sorts that their fields have in this instance of the declaration.
const std::vector<Constructor>& constructors_of(Sort datatype);
/// The numbers of the constructors, ordered by the height of the lowest value that each can make.
std::span<const uint32_t> constructors_by_height(Sort datatype);
/// Whether a value of the datatype can be a part of another.
bool is_recursive(Sort datatype);
/// The number of values of the datatype, or of those that one constructor makes, capped at
/// Sort::kMany.
uint64_t count_values(Sort datatype);
uint64_t count_values(const Constructor& constructor);

/// Whether the sorts of the fields of a constructor leave a parameter of its datatype open, as
/// those of `nil` do.
bool needs_sort_annotation(Sort datatype, uint32_t constructor);

/// What an operator of Theory::Datatypes belongs to. Its first index is the code of the datatype,
/// and its second has the other two numbers.
struct DatatypeMember {
  static DatatypeMember of(Operator head) {
    return {Sort::from_code(head.indices[0]), head.indices[1] / DatatypeDeclaration::kLimit,
            head.indices[1] % DatatypeDeclaration::kLimit};
  }
  /// The constructor, its tester or the selector of the field.
  Operator as(Op op) const {
    const uint32_t position = op == Op::Selector ? field : 0;
    return {op, datatype.code(), constructor * DatatypeDeclaration::kLimit + position};
  }
  /// The selector of the constructor's field at `position`.
  Operator selector(size_t position) const {
    return DatatypeMember{datatype, constructor, static_cast<uint32_t>(position)}.as(Op::Selector);
  }
  const Constructor& declared() const { return constructors_of(datatype)[constructor]; }

  Sort datatype;
  uint32_t constructor;
  uint32_t field = 0;
};

}  // namespace rulesmith
