#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "solver/formats/go/go_syntax.h"
#include "solver/formats/semantics/semantics.h"

// Which definitions of the semantics an operator in a rule may stand for. The parameters of a
// definition are the Go type of the result, the AuxInt and the Aux, as far as it has them, and then
// the operands. An operator whose AuxInt is only a hint has one definition with it and one without.

namespace rulesmith::go {

struct Signature {
  const Operation* operation;
  /// The positions of the parameters that are no operands.
  std::optional<size_t> type{};
  std::optional<size_t> aux_int{};
  std::optional<size_t> aux{};
  size_t first_operand = 0;

  Type result() const;
  const Type& parameter(size_t position) const { return operation->operand_types[position]; }
  const Type& operand(size_t number) const { return parameter(first_operand + number); }
};

/// What a rule has of one value, or asks about it.
struct Shape {
  /// Empty for `...`.
  std::optional<size_t> operands;
  bool has_aux_int = false;
  bool has_aux = false;
  bool asks_aux_int = false;
  bool asks_type = false;
};

/// The definitions of `op` that suit `shape`, the latest first. Throws Unsupported if none does.
std::vector<Signature> signatures_of(const Semantics& semantics, std::string_view op,
                                     const Shape& shape);

/// Why `rule` is unsupported, if it has an operator without a definition.
std::optional<std::string> missing_operator(const Semantics& semantics, const Rule& rule);

}  // namespace rulesmith::go
