#include "solver/rewriter/rewrites.h"

#include <vector>

namespace rulesmith {

std::span<const Rewrite> all_rewrites() {
  static const std::vector<Rewrite> kAll = [] {
    std::vector<Rewrite> steps;
    while (!name_of(static_cast<Rewrite>(steps.size())).empty()) {
      steps.push_back(static_cast<Rewrite>(steps.size()));
    }
    return steps;
  }();
  return kAll;
}

/// The name is empty for a number that is no enumerator.
// NOLINTNEXTLINE(readability-function-size): this is a table, with one row for each step.
std::string_view name_of(Rewrite step) {
  switch (step) {
    case Rewrite::UnfoldCall: return "unfold-call";
    case Rewrite::SplitVariadic: return "split-variadic";
    case Rewrite::UnfoldDerived: return "unfold-derived";
    case Rewrite::QuantifiedConstant: return "quantified-constant";
    case Rewrite::FoldConstants: return "fold-constants";
    case Rewrite::EqualItself: return "equal-itself";
    case Rewrite::EqualAsXor: return "equal-as-xor";
    case Rewrite::BvEqualByDifference: return "bv-equal-by-difference";
    case Rewrite::EqualInOrder: return "equal-in-order";
    case Rewrite::DistinctImpossible: return "distinct-impossible";
    case Rewrite::DistinctInOrder: return "distinct-in-order";
    case Rewrite::NotNot: return "not-not";
    case Rewrite::ImpliesAsOr: return "implies-as-or";
    case Rewrite::DistinctAsNotEqual: return "distinct-as-not-equal";
    case Rewrite::IteOfConstant: return "ite-of-constant";
    case Rewrite::XorOperands: return "xor-operands";
    case Rewrite::XorLiftComplement: return "xor-lift-complement";
    case Rewrite::ComplementaryOperands: return "complementary-operands";
    case Rewrite::AbsorbingOperand: return "absorbing-operand";
    case Rewrite::TidyOperands: return "tidy-operands";
    case Rewrite::DivideByConstant: return "divide-by-constant";
    case Rewrite::DivModByNegative: return "div-mod-by-negative";
    case Rewrite::LinearSum: return "linear-sum";
    case Rewrite::CompareByDifference: return "compare-by-difference";
    case Rewrite::CompareReals: return "compare-reals";
    case Rewrite::EqualNoInteger: return "equal-no-integer";
    case Rewrite::CompareIntegers: return "compare-integers";
    case Rewrite::LowerBoundAsNegation: return "lower-bound-as-negation";
    case Rewrite::StrictAsNegation: return "strict-as-negation";
    case Rewrite::DivisibleAsMod: return "divisible-as-mod";
    case Rewrite::BvNotNot: return "bv-not-not";
    case Rewrite::BvNegatedBitwise: return "bv-negated-bitwise";
    case Rewrite::BvCompAsIte: return "bv-comp-as-ite";
    case Rewrite::BvCompareByLess: return "bv-compare-by-less";
    case Rewrite::RotateModuloWidth: return "rotate-modulo-width";
    case Rewrite::RotateRightAsLeft: return "rotate-right-as-left";
    case Rewrite::ZeroExtendAsConcat: return "zero-extend-as-concat";
    case Rewrite::LengthOfConcat: return "length-of-concat";
    case Rewrite::StrCompareByLess: return "str-compare-by-less";
    case Rewrite::AtAsSubstr: return "at-as-substr";
    case Rewrite::FpSubAsAdd: return "fp-sub-as-add";
    case Rewrite::FpCompareByLess: return "fp-compare-by-less";
    case Rewrite::FpOperandsInOrder: return "fp-operands-in-order";
    case Rewrite::SelectOwnStore: return "select-own-store";
    case Rewrite::SelectConstant: return "select-constant";
    case Rewrite::SelectPastStore: return "select-past-store";
    case Rewrite::SelectField: return "select-field";
    case Rewrite::TestKnownConstructor: return "test-known-constructor";
    case Rewrite::TestAsEqual: return "test-as-equal";
    case Rewrite::EqualConstructors: return "equal-constructors";
    case Rewrite::PropagateCondition: return "propagate-condition";
    case Rewrite::PropagateSiblings: return "propagate-siblings";
    case Rewrite::TruthTable: return "truth-table";
    case Rewrite::NotOverIte: return "not-over-ite";
    case Rewrite::DeMorgan: return "de-morgan";
    case Rewrite::CasesNeedlessTest: return "cases-needless-test";
    case Rewrite::CasesExtendBound: return "cases-extend-bound";
    case Rewrite::CasesSplit: return "cases-split";
    case Rewrite::MultiplyOut: return "multiply-out";
    case Rewrite::ModDropMultiple: return "mod-drop-multiple";
    case Rewrite::DivLiftMultiple: return "div-lift-multiple";
    case Rewrite::DivModOfMultiple: return "div-mod-of-multiple";
    case Rewrite::DivModOfSmall: return "div-mod-of-small";
    case Rewrite::ModDropInnerMod: return "mod-drop-inner-mod";
    case Rewrite::EntailedFalse: return "entailed-false";
    case Rewrite::EntailedTrue: return "entailed-true";
    case Rewrite::BoundAsEquality: return "bound-as-equality";
    case Rewrite::BoundAsDisequality: return "bound-as-disequality";
    case Rewrite::BvKnownBits: return "bv-known-bits";
    case Rewrite::BvPolynomial: return "bv-polynomial";
    case Rewrite::ShiftPastMask: return "shift-past-mask";
    case Rewrite::AshrWithoutSign: return "ashr-without-sign";
    case Rewrite::AshrChain: return "ashr-chain";
    case Rewrite::LshrAllOut: return "lshr-all-out";
    case Rewrite::LshrChain: return "lshr-chain";
    case Rewrite::ShiftAllOrNothing: return "shift-all-or-nothing";
    case Rewrite::ShiftUnderGuard: return "shift-under-guard";
    case Rewrite::BvEqualBitwiseDifference: return "bv-equal-bitwise-difference";
    case Rewrite::BvEqualByXor: return "bv-equal-by-xor";
    case Rewrite::BvEqualNoSolution: return "bv-equal-no-solution";
    case Rewrite::BvEqualSolve: return "bv-equal-solve";
    case Rewrite::BvEqualClashingBits: return "bv-equal-clashing-bits";
    case Rewrite::BvEqualByPolynomial: return "bv-equal-by-polynomial";
    case Rewrite::BvLessConstantRight: return "bv-less-constant-right";
    case Rewrite::UltNever: return "ult-never";
    case Rewrite::UltUnlessEqual: return "ult-unless-equal";
    case Rewrite::UltFewBelow: return "ult-few-below";
    case Rewrite::UltFewAbove: return "ult-few-above";
    case Rewrite::SltKnownSigns: return "slt-known-signs";
    case Rewrite::SltNever: return "slt-never";
    case Rewrite::SltAtEnd: return "slt-at-end";
    case Rewrite::BvLessOfComplements: return "bv-less-of-complements";
    case Rewrite::UltOfQuotient: return "ult-of-quotient";
    case Rewrite::BvDivideWithoutSigns: return "bv-divide-without-signs";
    case Rewrite::BvDivideOfLess: return "bv-divide-of-less";
    case Rewrite::BvDivideByCases: return "bv-divide-by-cases";
    case Rewrite::ExtractOfConcat: return "extract-of-concat";
    case Rewrite::ExtractOfRepeat: return "extract-of-repeat";
    case Rewrite::ExtractOfShift: return "extract-of-shift";
    case Rewrite::ExtractOfBitwise: return "extract-of-bitwise";
    case Rewrite::ExtractOfArithmetic: return "extract-of-arithmetic";
    case Rewrite::ConcatMergeSlices: return "concat-merge-slices";
    case Rewrite::EqualBySlices: return "equal-by-slices";
    case Rewrite::SignExtendAsConcat: return "sign-extend-as-concat";
    case Rewrite::RepeatAsConcat: return "repeat-as-concat";
    case Rewrite::RotateAsConcat: return "rotate-as-concat";
    case Rewrite::ShiftOfConcat: return "shift-of-concat";
    case Rewrite::BitwiseOverConcat: return "bitwise-over-concat";
    case Rewrite::BvBitSum: return "bv-bit-sum";
    case Rewrite::BvEqualByWires: return "bv-equal-by-wires";
    case Rewrite::BvLessByWires: return "bv-less-by-wires";
    case Rewrite::ShiftByWires: return "shift-by-wires";
    case Rewrite::OrderOfVariables: return "order-of-variables";
    case Rewrite::OrderOfSubterms: return "order-of-subterms";
    case Rewrite::StrEqualEmptyPart: return "str-equal-empty-part";
    case Rewrite::StrEqualCharacter: return "str-equal-character";
    case Rewrite::StrEqualRepetition: return "str-equal-repetition";
    case Rewrite::StrEqualClash: return "str-equal-clash";
    case Rewrite::StrEqualCharacterCounts: return "str-equal-character-counts";
    case Rewrite::StrEqualCancel: return "str-equal-cancel";
    case Rewrite::StrEqualNotContained: return "str-equal-not-contained";
    case Rewrite::ContainsLongPattern: return "contains-long-pattern";
    case Rewrite::ContainsInCharacter: return "contains-in-character";
    case Rewrite::ContainsAlways: return "contains-always";
    case Rewrite::ContainsNever: return "contains-never";
    case Rewrite::ContainsCharacter: return "contains-character";
    case Rewrite::ContainsTrimText: return "contains-trim-text";
    case Rewrite::AffixAlways: return "affix-always";
    case Rewrite::AffixNever: return "affix-never";
    case Rewrite::AffixCancel: return "affix-cancel";
    case Rewrite::AffixTrimText: return "affix-trim-text";
    case Rewrite::AffixOfRepetition: return "affix-of-repetition";
    case Rewrite::AffixCharacter: return "affix-character";
    case Rewrite::SubstrEmpty: return "substr-empty";
    case Rewrite::SubstrOnlyFromZero: return "substr-only-from-zero";
    case Rewrite::SubstrTwoStarts: return "substr-two-starts";
    case Rewrite::SubstrOnlyCharacter: return "substr-only-character";
    case Rewrite::SubstrToEnd: return "substr-to-end";
    case Rewrite::SubstrWhole: return "substr-whole";
    case Rewrite::SubstrOfSubstr: return "substr-of-substr";
    case Rewrite::SubstrDropLast: return "substr-drop-last";
    case Rewrite::SubstrDropFirst: return "substr-drop-first";
    case Rewrite::SubstrLiftFirst: return "substr-lift-first";
    case Rewrite::SubstrSplitCharacter: return "substr-split-character";
    case Rewrite::ReplaceAbsent: return "replace-absent";
    case Rewrite::ReplacePrefix: return "replace-prefix";
    case Rewrite::ReplaceLongPattern: return "replace-long-pattern";
    case Rewrite::ReplaceEmptyOrLong: return "replace-empty-or-long";
    case Rewrite::ReplaceInConstant: return "replace-in-constant";
    case Rewrite::ReplaceLiftLast: return "replace-lift-last";
    case Rewrite::ReplaceLiftFirst: return "replace-lift-first";
    case Rewrite::IndexofAbsent: return "indexof-absent";
    case Rewrite::IndexofEmpty: return "indexof-empty";
    case Rewrite::IndexofOnlyAtZero: return "indexof-only-at-zero";
    case Rewrite::IndexofOnlyAtStart: return "indexof-only-at-start";
    case Rewrite::IndexofPrefix: return "indexof-prefix";
    case Rewrite::IndexofDropLast: return "indexof-drop-last";
    case Rewrite::ConcatSortRepetitions: return "concat-sort-repetitions";
    case Rewrite::ToIntOfNoNumeral: return "to-int-of-no-numeral";
    case Rewrite::EmptyInRegex: return "empty-in-regex";
    case Rewrite::InRegexByLength: return "in-regex-by-length";
    case Rewrite::InRegexClash: return "in-regex-clash";
    case Rewrite::InRegexCancel: return "in-regex-cancel";
    case Rewrite::InUnionOrInter: return "in-union-or-inter";
    case Rewrite::RegexSameLanguage: return "regex-same-language";
    case Rewrite::FpLooseForm: return "fp-loose-form";
    case Rewrite::FpLooseNegation: return "fp-loose-negation";
    case Rewrite::FpLiftNegation: return "fp-lift-negation";
    case Rewrite::FpLiftAbs: return "fp-lift-abs";
    case Rewrite::FpSumAsDouble: return "fp-sum-as-double";
    case Rewrite::FpSumCancels: return "fp-sum-cancels";
    case Rewrite::FpLooseSummands: return "fp-loose-summands";
    case Rewrite::FpZeroProduct: return "fp-zero-product";
    case Rewrite::FpMinWithAbs: return "fp-min-with-abs";
    case Rewrite::FpSmallExtrema: return "fp-small-extrema";
    case Rewrite::FpNegatedExtremum: return "fp-negated-extremum";
    case Rewrite::FpSkipNaN: return "fp-skip-nan";
    case Rewrite::FpExtremumInOrder: return "fp-extremum-in-order";
    case Rewrite::FpAtomByRange: return "fp-atom-by-range";
    case Rewrite::FpLooseAtom: return "fp-loose-atom";
    case Rewrite::FpOfNaN: return "fp-of-nan";
  }
  return {};
}

}  // namespace rulesmith
