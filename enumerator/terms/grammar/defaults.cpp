#include "enumerator/terms/grammar/defaults.h"

#include <algorithm>
#include <utility>

#include "solver/term/datatype.h"
#include "solver/term/sort_rules.h"

// The default constants and operators of each sort.

namespace rulesmith {
namespace {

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
    case SortKind::Array: return {Select, Store, Ite, Equal};
    case SortKind::Seq:
      return {SeqUnit, SeqConcat, SeqExtract, SeqLen, SeqNth, Ite, Equal, SeqContains};
    case SortKind::Set:
      return {SetSingleton, SetUnion, SetInter, SetMinus, SetMember, Ite, Equal, SetSubset};
    case SortKind::Datatype:
    case SortKind::Uninterpreted: break;
  }
  return {Ite, Equal};
}

/// An operator, and the sorts of its arguments.
using Overload = std::pair<Operator, std::vector<Sort>>;

std::vector<Sort> sorts_of_operands(Op op, Sort sort) {
  if (op == Op::Select) return {sort, sort.index()};
  if (op == Op::Store) return {sort, sort.index(), sort.element()};
  std::vector<Sort> operands;
  for (const char letter : info(op).parameters()) operands.push_back(sort_in(sort, letter));
  return operands;
}

std::vector<Overload> default_overloads(Sort sort) {
  std::vector<Overload> overloads;
  const auto add = [&](Operator head) { overloads.emplace_back(head, operand_sorts(head)); };
  const size_t count = sort.is(SortKind::Datatype) ? constructors_of(sort).size() : 0;
  for (DatatypeMember member{sort, 0}; member.constructor < count; ++member.constructor) {
    add(member.as(Op::Construct));
    for (size_t i = 0; i < member.declared().fields.size(); ++i) add(member.selector(i));
    if (count > 1) add(member.as(Op::Tester));
  }
  for (const Op op : default_operators(sort.kind()))
    overloads.emplace_back(op, sorts_of_operands(op, sort));
  return overloads;
}

/// The constructors without fields, or else the first value.
std::vector<TermId> constants_of_datatype(Sort datatype, TermStore& terms) {
  std::vector<TermId> constants;
  const size_t count = constructors_of(datatype).size();
  for (DatatypeMember member{datatype, 0}; member.constructor < count; ++member.constructor) {
    if (member.declared().fields.empty())
      constants.push_back(terms.make(member.as(Op::Construct), {}));
  }
  if (constants.empty() && datatype.has_literals())
    constants.push_back(terms.constant(Value::numbered(datatype, 0)));
  return constants;
}

/// The empty collection, and the containers of the first two constants of the elements.
std::vector<TermId> constants_of_container(Sort sort, TermStore& terms) {
  std::vector<TermId> constants;
  if (sort.is_collection()) constants.push_back(terms.element(Element::Empty, sort));
  std::vector<TermId> elements = default_constants(sort.element(), terms);
  elements.resize(std::min<size_t>(elements.size(), 2));
  for (const TermId element : elements) {
    if (sort.is(SortKind::Array)) {
      constants.push_back(terms.make({Op::ConstArray, sort.code()}, {element}));
    } else if (sort.has_literals()) {
      constants.push_back(terms.constant(Compound::collection(sort, {terms.value(element)})));
    }
  }
  return constants;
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
    case SortKind::Datatype: return constants_of_datatype(sort, terms);
    case SortKind::Array:
    case SortKind::Seq:
    case SortKind::Set: return constants_of_container(sort, terms);
    case SortKind::Uninterpreted: break;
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
    if (constants.size() > 2) constants.erase(constants.begin() + 2, constants.end());
    return symbols.emplace_back(SygusSymbol{terms.variable(sort.name(), sort), function.place,
                                            SygusSymbol::Kind::Listed, std::move(constants)});
  };

  symbol_for(function.result);  // The start symbol comes first.
  for (const TermId parameter : function.parameters) {
    symbol_for(terms.sort(parameter)).productions.push_back(parameter);
  }

  const auto add_production = [&](const Overload& overload) {
    TermList arguments;
    for (const Sort operand : overload.second) arguments.push_back(symbol_for(operand).variable);
    const TermId production = terms.make(overload.first, arguments);
    std::vector<TermId>& listed = symbol_for(terms.sort(production)).productions;
    if (std::ranges::count(listed, production) == 0) listed.push_back(production);
  };
  for (const Operator call : function.declared_functions) {
    Overload overload{call, {}};
    for (const TermId parameter : terms.function(call).parameters)
      overload.second.push_back(terms.sort(parameter));
    add_production(overload);
  }

  // An operator may bring in another sort, so `symbols` grows during this loop.
  size_t next = 0;
  while (next < symbols.size()) {
    const Sort sort = terms.sort(symbols[next].variable);
    ++next;
    for (const Overload& overload : default_overloads(sort)) add_production(overload);
  }
  return symbols;
}

}  // namespace rulesmith
