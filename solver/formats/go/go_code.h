#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/formats/go/go_scope.h"
#include "solver/formats/go/go_syntax.h"
#include "solver/term/integer.h"

// Gives types to the Go code in guards and aux values. The semantics defines operators, conversions
// and helpers by their names in Go. A field or a method `x.F` is the operator `.F` of x, and a
// field of a helper's result, `f(x).m`, is the operator `f.m`.

namespace rulesmith::go {

class CodeReader {
 public:
  explicit CodeReader(Scope& scope) : scope_(scope) {}

  /// Code that has no type of its own takes the type `wanted`. Other code keeps its own. Throws
  /// Unsupported.
  Typed evaluate(const Code& code, const Type& wanted);
  /// Makes the rule depend on `guard`. Returns false if the types alone rule it out.
  bool require(const Code& guard);
  /// The value of an untyped constant.
  std::optional<Integer> constant(const Infix& expression) const;

 private:
  /// An operator of the semantics, and the expressions that are its operands.
  struct Use {
    std::string name;
    std::vector<const Infix*> operands{};
  };

  /// As `constant`, but also of one that has a type, such as `int8(1) << 7`.
  std::optional<Integer> typed_constant(const Infix& expression) const;

  bool require(const Infix& guard);
  Typed evaluate(const Infix& expression, const Type& wanted);
  Typed evaluate_operation(const Infix& expression, const Type& wanted);
  Typed evaluate_binary(const Infix& expression, const Type& wanted);
  Typed evaluate_shift(const Infix& expression, const Type& wanted);
  Typed call(const Infix& expression, const Use& use, const Type& wanted);
  /// An operand of a helper, which may ask which SSA value it is.
  Typed evaluate_operand(const Infix& expression);
  Typed unknown(const Infix& expression, const Type& wanted);
  /// What the left side binds: a name, or the type or an aux value of an SSA value.
  std::optional<Typed> bound(const Infix& expression);

  bool is_bound(const Infix& expression) const;
  /// Whether `expression` takes its type from its context. Untyped constants do, and their shifts,
  /// and so does what has no meaning.
  bool is_untyped(const Infix& expression) const;
  /// Nothing if the name, field or call has no meaning.
  std::optional<Use> use_of(const Infix& expression) const;
  std::optional<Use> opaque_comparison(const Infix& expression) const;
  Matched* value_named(const Infix& expression) const;
  bool defines(const std::string& name) const;
  /// `wanted` if it is exact, and else Go's `int`.
  Type or_int(const Type& wanted) const;

  Scope& scope_;
};

}  // namespace rulesmith::go
