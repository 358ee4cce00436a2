#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "solver/term/hash.h"

namespace rulesmith {

// clang-format off
enum class Op : uint8_t {
  // Leaves, and applications of declared or defined functions
  Constant, Variable, Call,
  // Another program's term that we cannot read. It holds the text, and its index is its sort's code.
  Foreign,
  // Core
  Not, Implies, And, Or, Xor, Equal, Distinct, Ite,
  // Ints and Reals
  Neg, Sub, Add, Mul, Divide, Div, Mod, Abs, Le, Lt, Ge, Gt, ToReal, ToInt, IsInt, Divisible,
  // Numbers beyond SMT-LIB 2.6
  Pow2, Log2, IsPow2, DivideTotal, DivTotal, ModTotal,
  // Bit-vectors
  Concat, Extract, Repeat, ZeroExtend, SignExtend, RotateLeft, RotateRight, BvNot, BvNeg, BvAnd,
  BvOr, BvXor, BvNand, BvNor, BvXnor, BvComp, BvAdd, BvSub, BvMul, BvUdiv, BvUrem, BvSdiv, BvSrem,
  BvSmod, BvShl, BvLshr, BvAshr, BvUlt, BvUle, BvUgt, BvUge, BvSlt, BvSle, BvSgt, BvSge, BvToNat,
  IntToBv,
  // Bit-vectors beyond SMT-LIB 2.6
  BvIte, BvRedAnd, BvRedOr, BvNegO, BvUaddO, BvSaddO, BvUsubO, BvSsubO, BvUmulO, BvSmulO, BvSdivO,
  SbvToInt,
  // Strings
  StrConcat, StrLen, StrLt, StrLe, StrAt, StrSubstr, StrPrefixOf, StrSuffixOf, StrContains,
  StrIndexOf, StrReplace, StrReplaceAll, StrReplaceRe, StrReplaceReAll, StrIsDigit, StrToCode,
  StrFromCode, StrToInt, StrFromInt, StrInRe,
  // Strings beyond SMT-LIB 2.6
  StrRev, StrToLower, StrToUpper, StrUpdate, StrIndexOfRe,
  // Regular expressions
  StrToRe, ReNone, ReAll, ReAllChar, ReConcat, ReUnion, ReInter, ReDiff, ReStar, RePlus, ReOpt,
  ReComp, ReRange, RePower, ReLoop,
  // Arrays. The index of a constant array is the code of its sort.
  Select, Store, ConstArray,
  // Quantifiers. The arguments are the bound variables, or the terms of a trigger, and then the body.
  Forall, Exists, Pattern,
};
// clang-format on

/// The largest index of an operator.
constexpr uint32_t kMaxIndex = INT32_MAX;

/// An operator with its indices, as in `(_ extract 3 0)`. The index of a Call is its function.
struct Operator {
  constexpr Operator(Op code, uint32_t first = 0, uint32_t second = 0)
      : op(code), indices{first, second} {}
  uint64_t hash() const {
    return mix(static_cast<uint64_t>(op), uint64_t{indices[0]} << 32 | indices[1]);
  }
  friend bool operator==(const Operator&, const Operator&) = default;

  Op op;
  std::array<uint32_t, 2> indices;
};

enum class Theory : uint8_t {
  Leaf,
  Core,
  Arith,
  BitVec,
  /// Beyond SMT-LIB 2.6, and defined by operators within it.
  Derived,
  Strings,
  Regexes,
  Arrays,
  Quantifiers
};

/// How a binary operator takes more arguments: SMT-LIB's attributes of the same names.
enum class Arity : uint8_t { Fixed, LeftAssoc, RightAssoc, Chainable, Pairwise };

enum Property : uint8_t {
  kPlain = 0,
  kAssociative = 1,
  kCommutative = 2,
  kIdempotent = 4,
  kOpenAtZero = 8,  // SMT-LIB leaves the value at a zero divisor to the model.
  kAC = kAssociative | kCommutative,
  kACI = kAC | kIdempotent,
};

/// A neutral or absorbing element.
enum class Element : uint8_t {
  None,
  False,
  True,
  Zero,
  One,
  Ones,
  Empty,
  EmptyWord,
  NoWord,
  AnyWord
};

/// A row of the operator table.
struct OpInfo {
  Op op;
  Theory theory;
  /// The name in SMT-LIB 2.6, then other spellings that are read.
  std::string_view names;
  /// A `#` for each index, a letter for each argument, a colon and the result. B, I, R, S and L are
  /// Bool, Int, Real, String and RegLan. T (any sort), N (Int or Real) and V (a bit-vector) stand
  /// for one sort throughout; each v has a width of its own, b has one bit, and `?` is computed.
  std::string_view signature;
  Arity arity;
  Property properties = kPlain;
  Element neutral = Element::None;
  Element absorbing = Element::None;

  constexpr std::string_view name() const { return names.substr(0, names.find(' ')); }
  constexpr size_t index_count() const { return signature.find_first_not_of('#'); }
  constexpr std::string_view parameters() const {
    return signature.substr(index_count(), signature.size() - index_count() - 2);
  }
  constexpr bool is(Property property) const { return (properties & property) == property; }
};

std::span<const OpInfo> all_operators();
const OpInfo& info(Op op);

/// The operator spelled `name`. The number of arguments tells negation from subtraction.
std::optional<Op> find_operator(std::string_view name, size_t argument_count);

}  // namespace rulesmith
