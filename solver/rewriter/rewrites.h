#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "solver/term/term_store.h"

// The names of the steps of `std` and `ext` that are written in C++. The other steps are the
// pattern rules under rules/. Traces, statistics and rewrite-check show a step by its name.
//
// The code of each step has a comment with its `match:` and `result:`. docs/extending.md explains
// how to add one.

namespace rulesmith {

/// Listed under the file that has the step.
// clang-format off
enum class Rewrite : uint8_t {
  // normaliser.cpp
  UnfoldCall, SplitVariadic, UnfoldDerived, QuantifiedConstant, FoldConstants,
  // std/core.cpp
  EqualItself, EqualAsXor, BvEqualByDifference, EqualInOrder, DistinctImpossible, DistinctInOrder,
  NotNot, ImpliesAsOr, DistinctAsNotEqual, IteOfConstant,
  // std/associative.cpp
  XorOperands, XorLiftComplement, ComplementaryOperands, AbsorbingOperand, TidyOperands,
  // std/arith.cpp
  DivideByConstant, DivModByNegative, LinearSum, CompareByDifference, CompareReals, EqualNoInteger,
  CompareIntegers, LowerBoundAsNegation, StrictAsNegation, DivisibleAsMod,
  // std/bit_vectors.cpp
  BvNotNot, BvNegatedBitwise, BvCompAsIte, BvCompareByLess, RotateModuloWidth, RotateRightAsLeft,
  ZeroExtendAsConcat,
  // std/strings.cpp
  LengthOfConcat, StrCompareByLess, AtAsSubstr,
  // std/floats.cpp
  FpSubAsAdd, FpCompareByLess, FpOperandsInOrder,
  // std/arrays.cpp
  SelectOwnStore, SelectConstant, SelectPastStore,
  // std/datatypes.cpp
  SelectField, TestKnownConstructor, TestAsEqual, EqualConstructors,
  // ext/connectives.cpp
  PropagateCondition, PropagateSiblings, TruthTable, NotOverIte, DeMorgan,
  // ext/cases.cpp
  CasesNeedlessTest, CasesExtendBound, CasesSplit,
  // ext/arith/arithmetic.cpp
  MultiplyOut, ModDropMultiple, DivLiftMultiple, DivModOfMultiple, DivModOfSmall, ModDropInnerMod,
  // ext/arith/entailment.cpp
  EntailedFalse, EntailedTrue, BoundAsEquality, BoundAsDisequality,
  // ext/bv/polynomials.cpp
  BvKnownBits, BvPolynomial,
  // ext/bv/shifts.cpp
  ShiftPastMask, AshrWithoutSign, AshrChain, LshrAllOut, LshrChain, ShiftAllOrNothing,
  ShiftUnderGuard,
  // ext/bv/comparisons.cpp
  BvEqualBitwiseDifference, BvEqualByXor, BvEqualNoSolution, BvEqualSolve, BvEqualClashingBits,
  BvEqualByPolynomial, BvLessConstantRight, UltNever, UltUnlessEqual, UltFewBelow, UltFewAbove,
  SltKnownSigns, SltNever, SltAtEnd, BvLessOfComplements, UltOfQuotient,
  // ext/bv/divisions.cpp
  BvDivideWithoutSigns, BvDivideOfLess, BvDivideByCases,
  // ext/bv/slices.cpp
  ExtractOfConcat, ExtractOfRepeat, ExtractOfShift, ExtractOfBitwise, ExtractOfArithmetic,
  ConcatMergeSlices, EqualBySlices, SignExtendAsConcat, RepeatAsConcat, RotateAsConcat,
  ShiftOfConcat, BitwiseOverConcat,
  // ext/bv/sums/slice_forms.cpp
  BvBitSum,
  // ext/bv/sums/slice_comparisons.cpp
  BvEqualByWires, BvLessByWires,
  // ext/bv/sums/slice_shifts.cpp
  ShiftByWires,
  // ext/bv/order/order_formulas.cpp
  OrderOfVariables, OrderOfSubterms,
  // ext/strings/equalities.cpp
  StrEqualEmptyPart, StrEqualCharacter, StrEqualRepetition, StrEqualClash, StrEqualCharacterCounts,
  StrEqualCancel, StrEqualNotContained,
  // ext/strings/containment.cpp
  ContainsLongPattern, ContainsInCharacter, ContainsAlways, ContainsNever, ContainsCharacter,
  ContainsTrimText, AffixAlways, AffixNever, AffixCancel, AffixTrimText, AffixOfRepetition,
  AffixCharacter,
  // ext/strings/substrings.cpp
  SubstrEmpty, SubstrOnlyFromZero, SubstrTwoStarts, SubstrOnlyCharacter, SubstrToEnd, SubstrWhole,
  SubstrOfSubstr, SubstrDropLast, SubstrDropFirst, SubstrLiftFirst, SubstrSplitCharacter,
  // ext/strings/functions.cpp
  ReplaceAbsent, ReplacePrefix, ReplaceLongPattern, ReplaceEmptyOrLong, ReplaceInConstant,
  ReplaceLiftLast, ReplaceLiftFirst, IndexofAbsent, IndexofEmpty, IndexofOnlyAtZero,
  IndexofOnlyAtStart, IndexofPrefix, IndexofDropLast, ConcatSortRepetitions, ToIntOfNoNumeral,
  // ext/strings/regexes.cpp
  EmptyInRegex, InRegexByLength, InRegexClash, InRegexCancel, InUnionOrInter, RegexSameLanguage,
  // ext/floats/floats.cpp
  FpLooseForm, FpLooseNegation, FpLiftNegation, FpLiftAbs, FpSumAsDouble, FpSumCancels,
  FpLooseSummands, FpZeroProduct, FpMinWithAbs, FpSmallExtrema, FpNegatedExtremum, FpSkipNaN,
  FpExtremumInOrder, FpAtomByRange, FpLooseAtom, FpOfNaN,
};
// clang-format on

std::span<const Rewrite> all_rewrites();
/// As in "not-not". No pattern rule has the same name.
std::string_view name_of(Rewrite step);

/// What a step made of a term.
struct Rewritten {
  Rewrite step;
  TermId term;
};

}  // namespace rulesmith
