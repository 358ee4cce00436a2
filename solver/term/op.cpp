#include "solver/term/op.h"

#include <algorithm>

#include <absl/container/flat_hash_map.h>

namespace rulesmith {
namespace {

using enum Arity;
using enum Theory;

constexpr auto kTable = std::to_array<OpInfo>({
    {Op::Constant, Leaf, "", ":?", Fixed},
    {Op::Variable, Leaf, "", ":?", Fixed},
    {Op::Call, Leaf, "", ":?", Fixed},
    {Op::Foreign, Leaf, "", "S:?", Fixed},

    {Op::Not, Core, "not", "B:B", Fixed},
    {Op::Implies, Core, "=> implies", "BB:B", RightAssoc},
    {Op::And, Core, "and", "BB:B", LeftAssoc, kACI, Element::True, Element::False},
    {Op::Or, Core, "or", "BB:B", LeftAssoc, kACI, Element::False, Element::True},
    {Op::Xor, Core, "xor", "BB:B", LeftAssoc, kAC, Element::False},
    {Op::Equal, Core, "= iff", "TT:B", Chainable, kCommutative},
    {Op::Distinct, Core, "distinct", "TT:B", Pairwise, kCommutative},
    {Op::Ite, Core, "ite", "BTT:T", Fixed},

    {Op::Neg, Arith, "-", "N:N", Fixed},
    {Op::Sub, Arith, "-", "NN:N", LeftAssoc},
    {Op::Add, Arith, "+", "NN:N", LeftAssoc, kAC, Element::Zero},
    {Op::Mul, Arith, "*", "NN:N", LeftAssoc, kAC, Element::One},
    {Op::Divide, Arith, "/", "RR:R", LeftAssoc, kOpenAtZero},
    {Op::Div, Arith, "div", "II:I", LeftAssoc, kOpenAtZero},
    {Op::Mod, Arith, "mod %", "II:I", Fixed, kOpenAtZero},
    {Op::Abs, Arith, "abs", "N:N", Fixed},
    {Op::Le, Arith, "<=", "NN:B", Chainable},
    {Op::Lt, Arith, "<", "NN:B", Chainable},
    {Op::Ge, Arith, ">=", "NN:B", Chainable},
    {Op::Gt, Arith, ">", "NN:B", Chainable},
    {Op::ToReal, Arith, "to_real", "I:R", Fixed},
    {Op::ToInt, Arith, "to_int", "R:I", Fixed},
    {Op::IsInt, Arith, "is_int", "R:B", Fixed},
    {Op::Divisible, Arith, "divisible", "#I:B", Fixed},
    {Op::Pow2, Arith, "int.pow2", "I:I", Fixed},
    {Op::Log2, Arith, "int.log2", "I:I", Fixed},
    {Op::IsPow2, Arith, "int.ispow2", "I:B", Fixed},
    {Op::DivideTotal, Derived, "/_total", "RR:R", Fixed},
    {Op::DivTotal, Derived, "div_total", "II:I", Fixed},
    {Op::ModTotal, Derived, "mod_total", "II:I", Fixed},

    {Op::Concat, BitVec, "concat", "vv:?", LeftAssoc, kAssociative},
    {Op::Extract, BitVec, "extract", "##v:?", Fixed},
    {Op::Repeat, BitVec, "repeat", "#v:?", Fixed},
    {Op::ZeroExtend, BitVec, "zero_extend", "#v:?", Fixed},
    {Op::SignExtend, BitVec, "sign_extend", "#v:?", Fixed},
    {Op::RotateLeft, BitVec, "rotate_left", "#V:V", Fixed},
    {Op::RotateRight, BitVec, "rotate_right", "#V:V", Fixed},
    {Op::BvNot, BitVec, "bvnot", "V:V", Fixed},
    {Op::BvNeg, BitVec, "bvneg", "V:V", Fixed},
    {Op::BvAnd, BitVec, "bvand", "VV:V", LeftAssoc, kACI, Element::Ones, Element::Zero},
    {Op::BvOr, BitVec, "bvor", "VV:V", LeftAssoc, kACI, Element::Zero, Element::Ones},
    {Op::BvXor, BitVec, "bvxor", "VV:V", LeftAssoc, kAC, Element::Zero},
    {Op::BvNand, BitVec, "bvnand", "VV:V", Fixed, kCommutative},
    {Op::BvNor, BitVec, "bvnor", "VV:V", Fixed, kCommutative},
    {Op::BvXnor, BitVec, "bvxnor", "VV:V", Fixed, kCommutative},
    {Op::BvComp, BitVec, "bvcomp", "VV:b", Fixed, kCommutative},
    {Op::BvAdd, BitVec, "bvadd", "VV:V", LeftAssoc, kAC, Element::Zero},
    {Op::BvSub, BitVec, "bvsub", "VV:V", Fixed},
    {Op::BvMul, BitVec, "bvmul", "VV:V", LeftAssoc, kAC, Element::One},
    {Op::BvUdiv, BitVec, "bvudiv", "VV:V", Fixed},
    {Op::BvUrem, BitVec, "bvurem", "VV:V", Fixed},
    {Op::BvSdiv, BitVec, "bvsdiv", "VV:V", Fixed},
    {Op::BvSrem, BitVec, "bvsrem", "VV:V", Fixed},
    {Op::BvSmod, BitVec, "bvsmod", "VV:V", Fixed},
    {Op::BvShl, BitVec, "bvshl", "VV:V", Fixed},
    {Op::BvLshr, BitVec, "bvlshr", "VV:V", Fixed},
    {Op::BvAshr, BitVec, "bvashr", "VV:V", Fixed},
    {Op::BvUlt, BitVec, "bvult", "VV:B", Fixed},
    {Op::BvUle, BitVec, "bvule", "VV:B", Fixed},
    {Op::BvUgt, BitVec, "bvugt", "VV:B", Fixed},
    {Op::BvUge, BitVec, "bvuge", "VV:B", Fixed},
    {Op::BvSlt, BitVec, "bvslt", "VV:B", Fixed},
    {Op::BvSle, BitVec, "bvsle", "VV:B", Fixed},
    {Op::BvSgt, BitVec, "bvsgt", "VV:B", Fixed},
    {Op::BvSge, BitVec, "bvsge", "VV:B", Fixed},
    {Op::BvToNat, BitVec, "bv2nat ubv_to_int bv2int", "v:I", Fixed},
    {Op::IntToBv, BitVec, "int2bv int_to_bv nat2bv", "#I:?", Fixed},

    {Op::BvIte, Derived, "bvite", "bVV:V", Fixed},
    {Op::BvRedAnd, Derived, "bvredand", "V:b", Fixed},
    {Op::BvRedOr, Derived, "bvredor", "V:b", Fixed},
    {Op::BvNegO, Derived, "bvnego", "V:B", Fixed},
    {Op::BvUaddO, Derived, "bvuaddo", "VV:B", Fixed, kCommutative},
    {Op::BvSaddO, Derived, "bvsaddo", "VV:B", Fixed, kCommutative},
    {Op::BvUsubO, Derived, "bvusubo", "VV:B", Fixed},
    {Op::BvSsubO, Derived, "bvssubo", "VV:B", Fixed},
    {Op::BvUmulO, Derived, "bvumulo", "VV:B", Fixed, kCommutative},
    {Op::BvSmulO, Derived, "bvsmulo", "VV:B", Fixed, kCommutative},
    {Op::BvSdivO, Derived, "bvsdivo", "VV:B", Fixed},
    {Op::SbvToInt, Derived, "sbv_to_int", "V:I", Fixed},

    {Op::StrConcat, Strings, "str.++", "SS:S", LeftAssoc, kAssociative, Element::Empty},
    {Op::StrLen, Strings, "str.len", "S:I", Fixed},
    {Op::StrLt, Strings, "str.<", "SS:B", Chainable},
    {Op::StrLe, Strings, "str.<=", "SS:B", Chainable},
    {Op::StrAt, Strings, "str.at", "SI:S", Fixed},
    {Op::StrSubstr, Strings, "str.substr", "SII:S", Fixed},
    {Op::StrPrefixOf, Strings, "str.prefixof", "SS:B", Fixed},
    {Op::StrSuffixOf, Strings, "str.suffixof", "SS:B", Fixed},
    {Op::StrContains, Strings, "str.contains", "SS:B", Fixed},
    {Op::StrIndexOf, Strings, "str.indexof", "SSI:I", Fixed},
    {Op::StrReplace, Strings, "str.replace", "SSS:S", Fixed},
    {Op::StrReplaceAll, Strings, "str.replace_all str.replaceall", "SSS:S", Fixed},
    {Op::StrReplaceRe, Strings, "str.replace_re", "SLS:S", Fixed},
    {Op::StrReplaceReAll, Strings, "str.replace_re_all", "SLS:S", Fixed},
    {Op::StrIsDigit, Strings, "str.is_digit", "S:B", Fixed},
    {Op::StrToCode, Strings, "str.to_code str.code", "S:I", Fixed},
    {Op::StrFromCode, Strings, "str.from_code", "I:S", Fixed},
    {Op::StrToInt, Strings, "str.to_int str.to.int str.to-int", "S:I", Fixed},
    {Op::StrFromInt, Strings, "str.from_int int.to.str str.from-int", "I:S", Fixed},
    {Op::StrInRe, Strings, "str.in_re str.in.re str.in-re", "SL:B", Fixed},
    {Op::StrRev, Strings, "str.rev", "S:S", Fixed},
    {Op::StrToLower, Strings, "str.to_lower", "S:S", Fixed},
    {Op::StrToUpper, Strings, "str.to_upper", "S:S", Fixed},
    {Op::StrUpdate, Strings, "str.update", "SIS:S", Fixed},
    {Op::StrIndexOfRe, Strings, "str.indexof_re", "SLI:I", Fixed},

    {Op::StrToRe, Regexes, "str.to_re str.to.re str.to-re", "S:L", Fixed},
    {Op::ReNone, Regexes, "re.none re.nostr", ":L", Fixed},
    {Op::ReAll, Regexes, "re.all", ":L", Fixed},
    {Op::ReAllChar, Regexes, "re.allchar", ":L", Fixed},
    {Op::ReConcat, Regexes, "re.++", "LL:L", LeftAssoc, kAssociative, Element::EmptyWord,
     Element::NoWord},
    {Op::ReUnion, Regexes, "re.union", "LL:L", LeftAssoc, kACI, Element::NoWord, Element::AnyWord},
    {Op::ReInter, Regexes, "re.inter", "LL:L", LeftAssoc, kACI, Element::AnyWord, Element::NoWord},
    {Op::ReDiff, Regexes, "re.diff", "LL:L", LeftAssoc},
    {Op::ReStar, Regexes, "re.*", "L:L", Fixed},
    {Op::RePlus, Regexes, "re.+", "L:L", Fixed},
    {Op::ReOpt, Regexes, "re.opt", "L:L", Fixed},
    {Op::ReComp, Regexes, "re.comp re.complement", "L:L", Fixed},
    {Op::ReRange, Regexes, "re.range", "SS:L", Fixed},
    {Op::RePower, Regexes, "re.^", "#L:L", Fixed},
    {Op::ReLoop, Regexes, "re.loop", "##L:L", Fixed},

    {Op::Select, Arrays, "select", "??:?", Fixed},
    {Op::Store, Arrays, "store", "???:?", Fixed},
    {Op::ConstArray, Arrays, "", "?:?", Fixed},

    {Op::Forall, Quantifiers, "forall", "?B:B", Fixed},
    {Op::Exists, Quantifiers, "exists", "?B:B", Fixed},
    {Op::Pattern, Quantifiers, "", "?B:B", Fixed},
});

static_assert(std::ranges::all_of(kTable,
                                  [](const OpInfo& row) {
                                    return &row == &kTable.at(static_cast<size_t>(row.op));
                                  }),
              "the rows follow the order of Op");

absl::flat_hash_map<std::string_view, Op> index_by_name() {
  absl::flat_hash_map<std::string_view, Op> index;
  for (const OpInfo& row : kTable) {
    for (size_t start = 0; start < row.names.size();) {
      const size_t end = std::min(row.names.find(' ', start), row.names.size());
      index[row.names.substr(start, end - start)] = row.op;
      start = end + 1;
    }
  }
  return index;
}

}  // namespace

std::span<const OpInfo> all_operators() { return kTable; }

const OpInfo& info(Op op) { return kTable[static_cast<size_t>(op)]; }

std::optional<Op> find_operator(std::string_view name, size_t argument_count) {
  static const auto by_name = index_by_name();
  const auto found = by_name.find(name);
  if (found == by_name.end()) return std::nullopt;
  return found->second == Op::Sub && argument_count == 1 ? Op::Neg : found->second;
}

}  // namespace rulesmith
