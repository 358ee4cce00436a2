#include "solver/syntax/datatype_symbols.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "solver/term/sort_rules.h"

namespace rulesmith {
namespace {

using ParameterValues = std::vector<std::optional<Sort>>;

/// Whether `given` is an instance of `generic`. Enters the sorts of the parameters into `values`.
bool match_sort(Sort generic, Sort given, ParameterValues& values) {
  if (const std::optional<uint32_t> position = generic.parameter_position()) {
    if (!values[*position]) values[*position] = given;
    return values[*position] == given;
  }
  const std::span<const Sort> inner = given.arguments();
  if (inner.size() != generic.arguments().size()) return false;
  if (generic.with_arguments({inner.begin(), inner.end()}) != given) return false;
  return std::ranges::equal(generic.arguments(), inner,
                            [&](Sort a, Sort b) { return match_sort(a, b, values); });
}

/// An operator on a datatype with parameters, for some arguments.
struct Instance {
  /// Nothing if a parameter is still open.
  std::optional<Operator> head;
  bool fits = true;
};

Instance instance_for(Operator generic, std::span<const Sort> arguments,
                      std::optional<Sort> result) {
  DatatypeMember member = DatatypeMember::of(generic);
  std::vector<Sort> expected{member.datatype};
  ParameterValues values(member.datatype.arguments().size());
  Instance instance;
  if (generic.op == Op::Construct) {
    expected.clear();
    for (const Field& field : member.declared().fields) expected.push_back(field.sort);
    if (result) instance.fits = match_sort(member.datatype, *result, values);
  }
  instance.fits &= expected.size() == arguments.size();
  // An Int may stand for a Real, so the Ints come last and settle only what is left.
  for (const bool integers : {false, true}) {
    for (size_t i = 0; i < std::min(expected.size(), arguments.size()); ++i) {
      if ((arguments[i] == Sort::integer()) != integers) continue;
      instance.fits &= match_sort(expected[i], arguments[i], values) ||
                       (integers && match_sort(expected[i], Sort::real(), values));
    }
  }

  std::vector<Sort> chosen;
  for (const std::optional<Sort> value : values) {
    if (!value) return instance;
    chosen.push_back(*value);
  }
  member.datatype = member.datatype.with_arguments(std::move(chosen));
  instance.head = member.as(generic.op);
  return instance;
}

}  // namespace

void DatatypeSymbols::add(Sort datatype) {
  const DatatypeDeclaration& declaration = declaration_of(datatype);
  if (find_in(datatype, declaration.constructors.front().name, Op::Construct)) return;
  const auto enter = [&](const std::string& name, Operator head) {
    by_name_[name].push_back(head);
    trail_.push_back(name);
  };
  DatatypeMember member{datatype.with_arguments(declaration.parameters), 0};
  for (const auto& [name, fields] : declaration.constructors) {
    enter(name, member.as(Op::Construct));
    for (size_t i = 0; i < fields.size(); ++i) enter(fields[i].name, member.selector(i));
    ++member.constructor;
  }
}

bool DatatypeSymbols::has(std::string_view name) const {
  return !by_name_.empty() && by_name_.contains(std::string(name));
}

std::optional<Operator> DatatypeSymbols::find(std::string_view name,
                                              std::span<const Sort> arguments,
                                              std::optional<Sort> result) const {
  if (!has(name)) return std::nullopt;
  std::vector<Instance> instances;
  for (const Operator generic : by_name_.at(std::string(name)))
    instances.push_back(instance_for(generic, arguments, result));

  const auto count = std::ranges::count(instances, true, &Instance::fits);
  // Where nothing fits, the sort rule of the operator has the better message.
  if (count == 0 && instances.size() == 1 && instances[0].head) return instances[0].head;
  if (count == 0) throw SortError(fmt::format("no '{}' takes arguments of these sorts", name));
  const Instance& first = *std::ranges::find(instances, true, &Instance::fits);
  if (count > 1 || !first.head)
    throw SortError(fmt::format("the sort of '{0}' is ambiguous here: write (as {0} sort)", name));
  return first.head;
}

std::optional<DatatypeMember> DatatypeSymbols::find_in(Sort sort, std::string_view name,
                                                       Op op) const {
  assert(op == Op::Construct || op == Op::Selector);
  if (!sort.is(SortKind::Datatype) || !has(name)) return std::nullopt;
  for (const Operator generic : by_name_.at(std::string(name))) {
    const auto [datatype, constructor, field] = DatatypeMember::of(generic);
    if (generic.op == op && datatype.group() == sort.group() && datatype.symbol() == sort.symbol())
      return DatatypeMember{sort, constructor, field};
  }
  return std::nullopt;
}

void DatatypeSymbols::forget_since(size_t mark) {
  while (trail_.size() > mark) {
    const auto entry = by_name_.find(trail_.back());
    entry->second.pop_back();
    if (entry->second.empty()) by_name_.erase(entry);
    trail_.pop_back();
  }
}

}  // namespace rulesmith
