#pragma once

#include <array>
#include <cassert>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "solver/term/hash.h"

// The built-in operators, and what the table in op.cpp says about each of them. docs/extending.md
// explains how to add one.

namespace rulesmith {

/// The numbers of these enumerators feed term hashes, which decide the order of operands in normal
/// forms and so the text of printed rules. A new operator therefore goes at the end.
// clang-format off
enum class Op : uint8_t {
  // Leaves, and applications of declared or defined functions
  Constant, Variable, Call,
  // Another program's term that we cannot read. Its argument is the term's text, and its index is
  // the code of the term's sort.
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
  // Further operators of any theory go below this line, each after the last.
  BvPopcount,
  FpFromFields, FpAbs, FpNeg, FpAdd, FpSub, FpMul, FpDiv, FpFma, FpSqrt, FpRem, FpRoundToIntegral,
  FpMin, FpMax, FpLeq, FpLt, FpGeq, FpGt, FpEq, FpIsNormal, FpIsSubnormal, FpIsZero, FpIsInfinite,
  FpIsNaN, FpIsNegative, FpIsPositive, FpFromBits, ToFp, ToFpUnsigned, FpToUbv, FpToSbv, FpToReal,
  FpExponentBits, FpPrecision,
  // Datatypes. DatatypeMember explains their indices.
  Construct, Selector, Tester,
  SeqUnit, SeqNth, SeqConcat, SeqLen, SeqAt, SeqExtract, SeqPrefixOf, SeqSuffixOf, SeqContains,
  SeqIndexOf, SeqReplace, SeqReplaceAll, SeqRev, SeqUpdate,
  SetSingleton, SetMember, SetUnion, SetInter, SetMinus, SetCard, SetChoose, SetInsert, SetSubset,
  SetIsEmpty, SetIsSingleton,
};
// clang-format on

/// The largest index of an operator.
constexpr uint32_t kMaxIndex = INT32_MAX;
/// The most arguments that an operator takes, unless it is variadic, a call or a constructor.
constexpr size_t kMaxFixedArity = 4;

/// An operator with its indices, as in `(_ extract 3 0)`. The index of a Call is the number of
/// its function in the TermStore. Unused indices are zero.
struct Operator {
  static constexpr size_t kMaxIndexCount = 2;

  constexpr Operator(Op code, uint32_t first = 0, uint32_t second = 0)
      : op(code), indices{first, second} {}
  uint64_t hash() const {
    return mix(static_cast<uint64_t>(op), uint64_t{indices[0]} << 32 | indices[1]);
  }
  /// The default would compare the indices by a call of memcmp.
  friend constexpr bool operator==(const Operator& a, const Operator& b) {
    return a.op == b.op && a.indices[0] == b.indices[0] && a.indices[1] == b.indices[1];
  }
  friend constexpr auto operator<=>(const Operator&, const Operator&) = default;

  Op op;
  std::array<uint32_t, kMaxIndexCount> indices;
};

/// Which part of the rewriter and of the solver is in charge of an operator.
enum class Theory : uint8_t {
  /// Constants, variables, calls and foreign terms.
  Leaf,
  Core,
  Arith,
  BitVec,
  /// Beyond SMT-LIB 2.6. The rewriter replaces such an operator by its definition in derived.cpp,
  /// so the solver never sees it.
  Derived,
  Strings,
  Regexes,
  Arrays,
  Quantifiers,
  Floats,
  Datatypes,
  Sequences,
  Sets
};

/// How a binary operator takes more arguments: SMT-LIB's attributes of the same names.
enum class Arity : uint8_t { Fixed, LeftAssoc, RightAssoc, Chainable, Pairwise };

/// The properties of an operator, as bits of a set.
enum Property : uint8_t {
  kPlain = 0,
  kAssociative = 1,
  kCommutative = 2,
  kIdempotent = 4,
  /// On some arguments, SMT-LIB leaves the result to the model; see OpenResults.
  kOpen = 8,
  /// A division of numbers, whose result is open at a zero divisor.
  kOpenAtZero = kOpen | 16,
  kAC = kAssociative | kCommutative,
  kACI = kAC | kIdempotent,
};

/// A neutral or absorbing element. Empty is a string, a sequence or a set. The last three are
/// regular expressions: the one that accepts only the empty word, `re.none` and `re.all`.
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
  /// The name in SMT-LIB 2.6, then other spellings that are read, with spaces between them.
  std::string_view names;
  /// A `#` for each index, a letter for each argument, a colon and the result. B, I, R, S, L and M
  /// are Bool, Int, Real, String, RegLan and RoundingMode. T (any sort), N (Int or Real), V (a
  /// bit-vector) and F (a float) stand for one sort throughout; each v has a width of its own, and
  /// b has one bit. Q is a sequence and U a set, each of one sort, whose elements are E. `?` and
  /// the float f are left to sort_rules.cpp. For example, `extract` is
  /// "##v:?" and `bvult` is "VV:B".
  std::string_view signature;
  Arity arity;
  Property properties = kPlain;
  Element neutral = Element::None;
  Element absorbing = Element::None;

  /// The name that is printed.
  constexpr std::string_view name() const { return names.substr(0, names.find(' ')); }
  constexpr size_t index_count() const { return signature.find_first_not_of('#'); }
  /// The letters of the arguments.
  constexpr std::string_view parameters() const {
    return signature.substr(index_count(), signature.size() - index_count() - 2);
  }
  constexpr bool is(Property property) const { return (properties & property) == property; }
  /// The letter Q or U if the signature has one, and otherwise zero.
  constexpr char collection_letter() const {
    const size_t place = signature.find_first_of("QU");
    return place == std::string_view::npos ? '\0' : signature[place];
  }
  /// Whether the operator is commutative, and has no definition that might tell its operands apart.
  constexpr bool is_symmetric() const { return is(kCommutative) && theory != Theory::Derived; }
};

/// The rows of the table, in the order of Op.
extern const std::span<const OpInfo> kOperatorTable;
inline std::span<const OpInfo> all_operators() { return kOperatorTable; }
inline const OpInfo& info(Op op) {
  assert(static_cast<size_t>(op) < kOperatorTable.size());
  return kOperatorTable[static_cast<size_t>(op)];
}

constexpr bool is_shift(Op op) { return op == Op::BvShl || op == Op::BvLshr || op == Op::BvAshr; }
constexpr bool is_extremum(Op op) { return op == Op::FpMin || op == Op::FpMax; }
/// Whether the result of `op` is a number of its argument's format, and so the same for all values.
constexpr bool is_format_query(Op op) { return op == Op::FpExponentBits || op == Op::FpPrecision; }

/// Whether the indices of `op` are not written as numerals, since they tell a function or a sort.
constexpr bool has_hidden_indices(Op op) {
  return op == Op::Call || op == Op::ConstArray || (op >= Op::Construct && op <= Op::Tester);
}

/// The operator that does to strings what `op` does to sequences, and the reverse. Each returns
/// `op` itself if there is none.
Op on_strings(Op op);
Op on_sequences(Op op);

/// The operator spelled `name`. The number of arguments tells negation from subtraction, and the
/// `to_fp` that rounds from the one that does not. Indices may be counted as arguments.
std::optional<Op> find_operator(std::string_view name, size_t argument_count);

}  // namespace rulesmith
