#include "enumerator/terms/grammar/defaults.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "solver/term/sort_rules.h"

// The default constants and operators of each sort.

namespace rulesmith {
namespace {

[[noreturn]] void fail_on_unenumerable_sort() {
  throw std::logic_error("a grammar cannot have an array or an uninterpreted sort");
}

std::vector<Op> default_operators(SortKind kind) {
  using enum Op;
  switch (kind) {
    case SortKind::Bool: return {Not, And, Or, Xor, Ite};
    case SortKind::Int:
    case SortKind::Real: return {Add, Sub, Ite, Equal, Le};
    case SortKind::BitVec:
      return {BvNot,  BvNeg, BvAnd,  BvOr,   BvXor, BvAdd, BvSub, BvMul, BvUdiv,
              BvUrem, BvShl, BvLshr, BvAshr, Ite,   Equal, BvUlt, BvSlt};
    case SortKind::String:
      return {StrConcat, StrAt, StrSubstr,   StrReplace,  StrLen,     StrIndexOf,
              Ite,       Equal, StrPrefixOf, StrSuffixOf, StrContains};
    case SortKind::RegLan: return {StrToRe, ReConcat, ReUnion, ReInter, ReStar, ReComp, StrInRe};
    case SortKind::Float:
      return {FpNeg, FpAbs, FpAdd, FpSub, FpMul, FpDiv, Ite, FpLt, FpEq, FpIsNaN};
    case SortKind::RoundingMode: return {};
    case SortKind::Array:
    case SortKind::Uninterpreted: break;
  }
  fail_on_unenumerable_sort();
}

}  // namespace

std::vector<TermId> default_constants(Sort sort, TermStore& terms) {
  std::vector<Value> values;
  switch (sort.kind()) {
    case SortKind::Bool: values = {true, false}; break;
    case SortKind::Int:
    case SortKind::Real:
      for (const int number : {0, 1, -1, 2}) values.push_back(Value::of_number(sort, number));
      break;
    case SortKind::BitVec:
      values = {BitVector(sort.width(), 0), BitVector(sort.width(), 1),
                BitVector::ones(sort.width()), BitVector::min_signed(sort.width())};
      if (sort.width() == 1) values.resize(2);
      break;
    case SortKind::String: values = {String(), String(U"A"), String(U"B")}; break;
    case SortKind::Float: {
      const FloatFormat format = sort.format();
      values = {Float::zero(format), Float::rounded(format, RoundingMode::NearestEven, 1),
                Float::zero(format, true), Float::infinity(format), Float::nan(format)};
      break;
    }
    case SortKind::RoundingMode: values.assign(kRoundingModes.begin(), kRoundingModes.end()); break;
    case SortKind::RegLan:
      return {terms.make(Op::ReNone, {}), terms.make(Op::ReAll, {}), terms.make(Op::ReAllChar, {})};
    case SortKind::Array:
    case SortKind::Uninterpreted: fail_on_unenumerable_sort();
  }

  std::vector<TermId> constants;
  constants.reserve(values.size());
  for (const Value& value : values) constants.push_back(terms.constant(value));
  return constants;
}

std::vector<SygusSymbol> default_grammar(const SynthFunction& function, TermStore& terms) {
  std::vector<SygusSymbol> symbols;
  // The non-terminal of a sort. A new one starts with the sort's first two default constants.
  const auto symbol_for = [&](Sort sort) -> SygusSymbol& {
    const auto found = std::ranges::find(
        symbols, sort, [&](const SygusSymbol& symbol) { return terms.sort(symbol.variable); });
    if (found != symbols.end()) return *found;
    std::vector<TermId> constants = default_constants(sort, terms);
    constants.resize(2);
    return symbols.emplace_back(SygusSymbol{terms.variable(sort.name(), sort), function.place,
                                            SygusSymbol::Kind::Listed, std::move(constants)});
  };

  symbol_for(function.result);  // The start symbol comes first.
  for (const TermId parameter : function.parameters) {
    symbol_for(terms.sort(parameter)).productions.push_back(parameter);
  }

  // An operator may bring in another sort, so `symbols` grows during this loop.
  size_t next = 0;
  while (next < symbols.size()) {
    const Sort sort = terms.sort(symbols[next].variable);
    ++next;
    for (const Op op : default_operators(sort.kind())) {
      TermList arguments;
      for (const char letter : info(op).parameters()) {
        arguments.push_back(symbol_for(fixed_sort(letter).value_or(sort)).variable);
      }
      const TermId production = terms.make(op, arguments);
      symbol_for(terms.sort(production)).productions.push_back(production);
    }
  }
  return symbols;
}

}  // namespace rulesmith
