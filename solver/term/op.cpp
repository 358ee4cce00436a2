#include "solver/term/op.h"

#include <algorithm>
#include <cassert>

#include <absl/container/flat_hash_map.h>

// The operator table: the names, signature and algebraic properties of each operator. The table is
// written as a switch, so that the compiler reports an operator that has no row.

namespace rulesmith {
namespace {

using enum Arity;
using enum Theory;

/// The row of `op`. For a number that is no enumerator, the row has an empty signature.
// NOLINTNEXTLINE(readability-function-size): this is a table, with one row for each operator.
constexpr OpInfo row_of(Op op) {
  switch (op) {
    case Op::Constant:
    case Op::Variable:
    case Op::Call: return {op, Leaf, "", ":?", Fixed};
    case Op::Foreign: return {op, Leaf, "", "S:?", Fixed};

    case Op::Not: return {op, Core, "not", "B:B", Fixed};
    case Op::Implies: return {op, Core, "=> implies", "BB:B", RightAssoc};
    case Op::And: return {op, Core, "and", "BB:B", LeftAssoc, kACI, Element::True, Element::False};
    case Op::Or: return {op, Core, "or", "BB:B", LeftAssoc, kACI, Element::False, Element::True};
    case Op::Xor: return {op, Core, "xor", "BB:B", LeftAssoc, kAC, Element::False};
    case Op::Equal: return {op, Core, "= iff", "TT:B", Chainable, kCommutative};
    case Op::Distinct: return {op, Core, "distinct", "TT:B", Pairwise, kCommutative};
    case Op::Ite: return {op, Core, "ite", "BTT:T", Fixed};

    case Op::Neg: return {op, Arith, "-", "N:N", Fixed};
    case Op::Sub: return {op, Arith, "-", "NN:N", LeftAssoc};
    case Op::Add: return {op, Arith, "+", "NN:N", LeftAssoc, kAC, Element::Zero};
    case Op::Mul: return {op, Arith, "*", "NN:N", LeftAssoc, kAC, Element::One};
    case Op::Divide: return {op, Arith, "/", "RR:R", LeftAssoc, kOpenAtZero};
    case Op::Div: return {op, Arith, "div", "II:I", LeftAssoc, kOpenAtZero};
    case Op::Mod: return {op, Arith, "mod %", "II:I", Fixed, kOpenAtZero};
    case Op::Abs: return {op, Arith, "abs", "N:N", Fixed};
    case Op::Le: return {op, Arith, "<=", "NN:B", Chainable};
    case Op::Lt: return {op, Arith, "<", "NN:B", Chainable};
    case Op::Ge: return {op, Arith, ">=", "NN:B", Chainable};
    case Op::Gt: return {op, Arith, ">", "NN:B", Chainable};
    case Op::ToReal: return {op, Arith, "to_real", "I:R", Fixed};
    case Op::ToInt: return {op, Arith, "to_int", "R:I", Fixed};
    case Op::IsInt: return {op, Arith, "is_int", "R:B", Fixed};
    case Op::Divisible: return {op, Arith, "divisible", "#I:B", Fixed};
    case Op::Pow2: return {op, Arith, "int.pow2", "I:I", Fixed};
    case Op::Log2: return {op, Arith, "int.log2", "I:I", Fixed};
    case Op::IsPow2: return {op, Arith, "int.ispow2", "I:B", Fixed};
    case Op::DivideTotal: return {op, Derived, "/_total", "RR:R", Fixed};
    case Op::DivTotal: return {op, Derived, "div_total", "II:I", Fixed};
    case Op::ModTotal: return {op, Derived, "mod_total", "II:I", Fixed};

    case Op::Concat: return {op, BitVec, "concat", "vv:?", LeftAssoc, kAssociative};
    case Op::Extract: return {op, BitVec, "extract", "##v:?", Fixed};
    case Op::Repeat: return {op, BitVec, "repeat", "#v:?", Fixed};
    case Op::ZeroExtend: return {op, BitVec, "zero_extend", "#v:?", Fixed};
    case Op::SignExtend: return {op, BitVec, "sign_extend", "#v:?", Fixed};
    case Op::RotateLeft: return {op, BitVec, "rotate_left", "#V:V", Fixed};
    case Op::RotateRight: return {op, BitVec, "rotate_right", "#V:V", Fixed};
    case Op::BvNot: return {op, BitVec, "bvnot", "V:V", Fixed};
    case Op::BvNeg: return {op, BitVec, "bvneg", "V:V", Fixed};
    case Op::BvAnd:
      return {op, BitVec, "bvand", "VV:V", LeftAssoc, kACI, Element::Ones, Element::Zero};
    case Op::BvOr:
      return {op, BitVec, "bvor", "VV:V", LeftAssoc, kACI, Element::Zero, Element::Ones};
    case Op::BvXor: return {op, BitVec, "bvxor", "VV:V", LeftAssoc, kAC, Element::Zero};
    case Op::BvNand: return {op, BitVec, "bvnand", "VV:V", Fixed, kCommutative};
    case Op::BvNor: return {op, BitVec, "bvnor", "VV:V", Fixed, kCommutative};
    case Op::BvXnor: return {op, BitVec, "bvxnor", "VV:V", Fixed, kCommutative};
    case Op::BvComp: return {op, BitVec, "bvcomp", "VV:b", Fixed, kCommutative};
    case Op::BvAdd: return {op, BitVec, "bvadd", "VV:V", LeftAssoc, kAC, Element::Zero};
    case Op::BvSub: return {op, BitVec, "bvsub", "VV:V", Fixed};
    case Op::BvMul: return {op, BitVec, "bvmul", "VV:V", LeftAssoc, kAC, Element::One};
    case Op::BvUdiv: return {op, BitVec, "bvudiv", "VV:V", Fixed};
    case Op::BvUrem: return {op, BitVec, "bvurem", "VV:V", Fixed};
    case Op::BvSdiv: return {op, BitVec, "bvsdiv", "VV:V", Fixed};
    case Op::BvSrem: return {op, BitVec, "bvsrem", "VV:V", Fixed};
    case Op::BvSmod: return {op, BitVec, "bvsmod", "VV:V", Fixed};
    case Op::BvShl: return {op, BitVec, "bvshl", "VV:V", Fixed};
    case Op::BvLshr: return {op, BitVec, "bvlshr", "VV:V", Fixed};
    case Op::BvAshr: return {op, BitVec, "bvashr", "VV:V", Fixed};
    case Op::BvUlt: return {op, BitVec, "bvult", "VV:B", Fixed};
    case Op::BvUle: return {op, BitVec, "bvule", "VV:B", Fixed};
    case Op::BvUgt: return {op, BitVec, "bvugt", "VV:B", Fixed};
    case Op::BvUge: return {op, BitVec, "bvuge", "VV:B", Fixed};
    case Op::BvSlt: return {op, BitVec, "bvslt", "VV:B", Fixed};
    case Op::BvSle: return {op, BitVec, "bvsle", "VV:B", Fixed};
    case Op::BvSgt: return {op, BitVec, "bvsgt", "VV:B", Fixed};
    case Op::BvSge: return {op, BitVec, "bvsge", "VV:B", Fixed};
    case Op::BvToNat: return {op, BitVec, "bv2nat ubv_to_int bv2int", "v:I", Fixed};
    case Op::IntToBv: return {op, BitVec, "int2bv int_to_bv nat2bv", "#I:?", Fixed};

    case Op::BvIte: return {op, Derived, "bvite", "bVV:V", Fixed};
    case Op::BvRedAnd: return {op, Derived, "bvredand", "V:b", Fixed};
    case Op::BvRedOr: return {op, Derived, "bvredor", "V:b", Fixed};
    case Op::BvPopcount: return {op, Derived, "bvpopcount", "V:V", Fixed};
    case Op::BvNegO: return {op, Derived, "bvnego", "V:B", Fixed};
    case Op::BvUaddO: return {op, Derived, "bvuaddo", "VV:B", Fixed, kCommutative};
    case Op::BvSaddO: return {op, Derived, "bvsaddo", "VV:B", Fixed, kCommutative};
    case Op::BvUsubO: return {op, Derived, "bvusubo", "VV:B", Fixed};
    case Op::BvSsubO: return {op, Derived, "bvssubo", "VV:B", Fixed};
    case Op::BvUmulO: return {op, Derived, "bvumulo", "VV:B", Fixed, kCommutative};
    case Op::BvSmulO: return {op, Derived, "bvsmulo", "VV:B", Fixed, kCommutative};
    case Op::BvSdivO: return {op, Derived, "bvsdivo", "VV:B", Fixed};
    case Op::SbvToInt: return {op, Derived, "sbv_to_int", "V:I", Fixed};

    case Op::StrConcat:
      return {op, Strings, "str.++", "SS:S", LeftAssoc, kAssociative, Element::Empty};
    case Op::StrLen: return {op, Strings, "str.len", "S:I", Fixed};
    case Op::StrLt: return {op, Strings, "str.<", "SS:B", Chainable};
    case Op::StrLe: return {op, Strings, "str.<=", "SS:B", Chainable};
    case Op::StrAt: return {op, Strings, "str.at", "SI:S", Fixed};
    case Op::StrSubstr: return {op, Strings, "str.substr", "SII:S", Fixed};
    case Op::StrPrefixOf: return {op, Strings, "str.prefixof", "SS:B", Fixed};
    case Op::StrSuffixOf: return {op, Strings, "str.suffixof", "SS:B", Fixed};
    case Op::StrContains: return {op, Strings, "str.contains", "SS:B", Fixed};
    case Op::StrIndexOf: return {op, Strings, "str.indexof", "SSI:I", Fixed};
    case Op::StrReplace: return {op, Strings, "str.replace", "SSS:S", Fixed};
    case Op::StrReplaceAll: return {op, Strings, "str.replace_all str.replaceall", "SSS:S", Fixed};
    case Op::StrReplaceRe: return {op, Strings, "str.replace_re", "SLS:S", Fixed};
    case Op::StrReplaceReAll: return {op, Strings, "str.replace_re_all", "SLS:S", Fixed};
    case Op::StrIsDigit: return {op, Strings, "str.is_digit", "S:B", Fixed};
    case Op::StrToCode: return {op, Strings, "str.to_code str.code", "S:I", Fixed};
    case Op::StrFromCode: return {op, Strings, "str.from_code", "I:S", Fixed};
    case Op::StrToInt: return {op, Strings, "str.to_int str.to.int str.to-int", "S:I", Fixed};
    case Op::StrFromInt: return {op, Strings, "str.from_int int.to.str str.from-int", "I:S", Fixed};
    case Op::StrInRe: return {op, Strings, "str.in_re str.in.re str.in-re", "SL:B", Fixed};
    case Op::StrRev: return {op, Strings, "str.rev", "S:S", Fixed};
    case Op::StrToLower: return {op, Strings, "str.to_lower", "S:S", Fixed};
    case Op::StrToUpper: return {op, Strings, "str.to_upper", "S:S", Fixed};
    case Op::StrUpdate: return {op, Strings, "str.update", "SIS:S", Fixed};
    case Op::StrIndexOfRe: return {op, Strings, "str.indexof_re", "SLI:I", Fixed};

    case Op::StrToRe: return {op, Regexes, "str.to_re str.to.re str.to-re", "S:L", Fixed};
    case Op::ReNone: return {op, Regexes, "re.none re.nostr", ":L", Fixed};
    case Op::ReAll: return {op, Regexes, "re.all", ":L", Fixed};
    case Op::ReAllChar: return {op, Regexes, "re.allchar", ":L", Fixed};
    case Op::ReConcat:
      return {op,
              Regexes,
              "re.++",
              "LL:L",
              LeftAssoc,
              kAssociative,
              Element::EmptyWord,
              Element::NoWord};
    case Op::ReUnion:
      return {op, Regexes, "re.union", "LL:L", LeftAssoc, kACI, Element::NoWord, Element::AnyWord};
    case Op::ReInter:
      return {op, Regexes, "re.inter", "LL:L", LeftAssoc, kACI, Element::AnyWord, Element::NoWord};
    case Op::ReDiff: return {op, Regexes, "re.diff", "LL:L", LeftAssoc};
    case Op::ReStar: return {op, Regexes, "re.*", "L:L", Fixed};
    case Op::RePlus: return {op, Regexes, "re.+", "L:L", Fixed};
    case Op::ReOpt: return {op, Regexes, "re.opt", "L:L", Fixed};
    case Op::ReComp: return {op, Regexes, "re.comp re.complement", "L:L", Fixed};
    case Op::ReRange: return {op, Regexes, "re.range", "SS:L", Fixed};
    case Op::RePower: return {op, Regexes, "re.^", "#L:L", Fixed};
    case Op::ReLoop: return {op, Regexes, "re.loop", "##L:L", Fixed};

    case Op::Select: return {op, Arrays, "select", "??:?", Fixed};
    case Op::Store: return {op, Arrays, "store", "???:?", Fixed};
    case Op::ConstArray: return {op, Arrays, "", "?:?", Fixed};

    case Op::FpFromFields: return {op, Floats, "fp", "bvv:f", Fixed};
    case Op::FpAbs: return {op, Floats, "fp.abs", "F:F", Fixed};
    case Op::FpNeg: return {op, Floats, "fp.neg", "F:F", Fixed};
    case Op::FpAdd: return {op, Floats, "fp.add", "MFF:F", Fixed};
    case Op::FpSub: return {op, Floats, "fp.sub", "MFF:F", Fixed};
    case Op::FpMul: return {op, Floats, "fp.mul", "MFF:F", Fixed};
    case Op::FpDiv: return {op, Floats, "fp.div", "MFF:F", Fixed};
    case Op::FpFma: return {op, Floats, "fp.fma", "MFFF:F", Fixed};
    case Op::FpSqrt: return {op, Floats, "fp.sqrt", "MF:F", Fixed};
    case Op::FpRem: return {op, Floats, "fp.rem", "FF:F", Fixed};
    case Op::FpRoundToIntegral: return {op, Floats, "fp.roundToIntegral", "MF:F", Fixed};
    case Op::FpMin: return {op, Floats, "fp.min", "FF:F", Fixed, kOpen};
    case Op::FpMax: return {op, Floats, "fp.max", "FF:F", Fixed, kOpen};
    case Op::FpLeq: return {op, Floats, "fp.leq", "FF:B", Chainable};
    case Op::FpLt: return {op, Floats, "fp.lt", "FF:B", Chainable};
    case Op::FpGeq: return {op, Floats, "fp.geq", "FF:B", Chainable};
    case Op::FpGt: return {op, Floats, "fp.gt", "FF:B", Chainable};
    case Op::FpEq: return {op, Floats, "fp.eq", "FF:B", Chainable, kCommutative};
    case Op::FpIsNormal: return {op, Floats, "fp.isNormal", "F:B", Fixed};
    case Op::FpIsSubnormal: return {op, Floats, "fp.isSubnormal", "F:B", Fixed};
    case Op::FpIsZero: return {op, Floats, "fp.isZero", "F:B", Fixed};
    case Op::FpIsInfinite: return {op, Floats, "fp.isInfinite", "F:B", Fixed};
    case Op::FpIsNaN: return {op, Floats, "fp.isNaN", "F:B", Fixed};
    case Op::FpIsNegative: return {op, Floats, "fp.isNegative", "F:B", Fixed};
    case Op::FpIsPositive: return {op, Floats, "fp.isPositive", "F:B", Fixed};
    case Op::FpFromBits: return {op, Floats, "to_fp", "##v:f", Fixed};
    case Op::ToFp: return {op, Floats, "to_fp", "##M?:f", Fixed};
    case Op::ToFpUnsigned: return {op, Floats, "to_fp_unsigned", "##Mv:f", Fixed};
    case Op::FpToUbv: return {op, Floats, "fp.to_ubv", "#MF:?", Fixed, kOpen};
    case Op::FpToSbv: return {op, Floats, "fp.to_sbv", "#MF:?", Fixed, kOpen};
    case Op::FpToReal: return {op, Floats, "fp.to_real", "F:R", Fixed, kOpen};
    case Op::FpExponentBits: return {op, Derived, "@fp.ebits", "F:I", Fixed};
    case Op::FpPrecision: return {op, Derived, "@fp.sbits", "F:I", Fixed};

    case Op::Construct:
    case Op::Tester: return {op, Datatypes, "", "?:?", Fixed};
    case Op::Selector: return {op, Datatypes, "", "?:?", Fixed, kOpen};

    case Op::SeqUnit: return {op, Sequences, "seq.unit", "E:Q", Fixed};
    case Op::SeqNth: return {op, Sequences, "seq.nth", "QI:E", Fixed, kOpen};
    case Op::SeqConcat:
      return {op, Sequences, "seq.++", "QQ:Q", LeftAssoc, kAssociative, Element::Empty};
    case Op::SeqLen: return {op, Sequences, "seq.len", "Q:I", Fixed};
    case Op::SeqAt: return {op, Sequences, "seq.at", "QI:Q", Fixed};
    case Op::SeqExtract: return {op, Sequences, "seq.extract", "QII:Q", Fixed};
    case Op::SeqPrefixOf: return {op, Sequences, "seq.prefixof", "QQ:B", Fixed};
    case Op::SeqSuffixOf: return {op, Sequences, "seq.suffixof", "QQ:B", Fixed};
    case Op::SeqContains: return {op, Sequences, "seq.contains", "QQ:B", Fixed};
    case Op::SeqIndexOf: return {op, Sequences, "seq.indexof", "QQI:I", Fixed};
    case Op::SeqReplace: return {op, Sequences, "seq.replace", "QQQ:Q", Fixed};
    case Op::SeqReplaceAll: return {op, Sequences, "seq.replace_all", "QQQ:Q", Fixed};
    case Op::SeqRev: return {op, Sequences, "seq.rev", "Q:Q", Fixed};
    case Op::SeqUpdate: return {op, Sequences, "seq.update", "QIQ:Q", Fixed};

    case Op::SetSingleton: return {op, Sets, "set.singleton", "E:U", Fixed};
    case Op::SetMember: return {op, Sets, "set.member", "EU:B", Fixed};
    case Op::SetUnion: return {op, Sets, "set.union", "UU:U", LeftAssoc, kACI, Element::Empty};
    case Op::SetInter:
      return {op, Sets, "set.inter", "UU:U", LeftAssoc, kACI, Element::None, Element::Empty};
    case Op::SetMinus: return {op, Sets, "set.minus", "UU:U", Fixed};
    case Op::SetCard: return {op, Sets, "set.card", "U:I", Fixed};
    case Op::SetChoose: return {op, Sets, "set.choose", "U:E", Fixed, kOpen};
    case Op::SetInsert: return {op, Derived, "set.insert", "EU:U", Fixed};
    case Op::SetSubset: return {op, Derived, "set.subset", "UU:B", Fixed};
    case Op::SetIsEmpty: return {op, Derived, "set.is_empty", "U:B", Fixed};
    case Op::SetIsSingleton: return {op, Derived, "set.is_singleton", "U:B", Fixed};

    case Op::Forall: return {op, Quantifiers, "forall", "?B:B", Fixed};
    case Op::Exists: return {op, Quantifiers, "exists", "?B:B", Fixed};
    case Op::Pattern: return {op, Quantifiers, "", "?B:B", Fixed};
  }
  return {op, Leaf, "", "", Fixed};
}

constexpr size_t count_operators() {
  size_t count = 0;
  while (count <= UINT8_MAX && !row_of(static_cast<Op>(count)).signature.empty()) ++count;
  return count;
}

/// The rows, indexed by Op.
constexpr auto kTable = [] {
  std::array<OpInfo, count_operators()> table{};
  for (size_t place = 0; place < table.size(); ++place) {
    table[place] = row_of(static_cast<Op>(place));
  }
  return table;
}();

constexpr bool stands_at_its_enumerator(const OpInfo& row) {
  return &row == &kTable.at(static_cast<size_t>(row.op));
}

constexpr bool has_valid_signature(const OpInfo& row) {
  constexpr size_t kNowhere = std::string_view::npos;
  const std::string_view signature = row.signature;
  if (signature.size() < 2 || signature[signature.size() - 2] != ':') return false;
  if (row.parameters().find_first_not_of("BIRSLMTNVFQUEvb?") != kNowhere) return false;

  // A result T, N, V or F takes its sort from an argument with the same letter.
  const char result = signature.back();
  if (result == 'T' || result == 'N' || result == 'V' || result == 'F') {
    return row.parameters().find(result) != kNowhere;
  }
  return std::string_view("BIRSLQUEbf?").find(result) != kNowhere;
}

constexpr bool has_supported_arity(const OpInfo& row) {
  const size_t count = row.parameters().size();
  if (row.theory == Derived && count == 0) return false;
  if (row.arity != Fixed && count != 2) return false;
  return count <= kMaxFixedArity && row.index_count() <= Operator::kMaxIndexCount;
}

static_assert(static_cast<int>(Op::Pattern) == 128,
              "add a new operator at the end of Op: the numbers of the others feed term hashes");
static_assert(std::ranges::all_of(kTable, stands_at_its_enumerator),
              "each row of row_of must start with `op`");
static_assert(std::ranges::all_of(kTable, has_valid_signature),
              "a signature is malformed: OpInfo::signature lists its letters");
static_assert(std::ranges::all_of(kTable, has_supported_arity),
              "an operator has at most two indices and four arguments; a derived one has at least "
              "one argument, and a variadic one has two in its signature");

struct Counterparts {
  Op for_strings;
  Op for_sequences;
};

constexpr auto kCounterparts = std::to_array<Counterparts>({
    {Op::StrConcat, Op::SeqConcat},
    {Op::StrLen, Op::SeqLen},
    {Op::StrAt, Op::SeqAt},
    {Op::StrSubstr, Op::SeqExtract},
    {Op::StrPrefixOf, Op::SeqPrefixOf},
    {Op::StrSuffixOf, Op::SeqSuffixOf},
    {Op::StrContains, Op::SeqContains},
    {Op::StrIndexOf, Op::SeqIndexOf},
    {Op::StrReplace, Op::SeqReplace},
    {Op::StrReplaceAll, Op::SeqReplaceAll},
    {Op::StrRev, Op::SeqRev},
    {Op::StrUpdate, Op::SeqUpdate},
});

absl::flat_hash_map<std::string_view, Op> index_by_name() {
  absl::flat_hash_map<std::string_view, Op> index;
  for (const OpInfo& row : kTable) {
    size_t start = 0;
    while (start < row.names.size()) {
      const size_t end = std::min(row.names.find(' ', start), row.names.size());
      const std::string_view name = row.names.substr(start, end - start);
      // `find_operator` tells apart the operators that share a name.
      assert(!index.contains(name) || row.op == Op::Sub || row.op == Op::ToFp);
      index[name] = row.op;
      start = end + 1;
    }
  }
  return index;
}

}  // namespace

constinit const std::span<const OpInfo> kOperatorTable = kTable;

Op on_strings(Op op) {
  const auto* found = std::ranges::find(kCounterparts, op, &Counterparts::for_sequences);
  return found == kCounterparts.end() ? op : found->for_strings;
}

Op on_sequences(Op op) {
  const auto* found = std::ranges::find(kCounterparts, op, &Counterparts::for_strings);
  return found == kCounterparts.end() ? op : found->for_sequences;
}

std::optional<Op> find_operator(std::string_view name, size_t argument_count) {
  static const auto by_name = index_by_name();
  const auto found = by_name.find(name);
  if (found == by_name.end()) return std::nullopt;
  if (found->second == Op::Sub && argument_count == 1) return Op::Neg;
  if (found->second == Op::ToFp && argument_count % 2 == 1) return Op::FpFromBits;
  return found->second;
}

}  // namespace rulesmith
