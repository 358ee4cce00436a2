#include <algorithm>
#include <cassert>
#include <vector>

#include <fmt/core.h>

#include "solver/syntax/term_parser.h"
#include "solver/term/sort_rules.h"

// The members of TermParser that read constructors, selectors, testers, updates and `match`. The
// last two are not operators: they are read as the `ite`s that they stand for.

namespace rulesmith {

/// Nothing unless `function` belongs to a datatype. Throws SortError.
std::optional<TermId> TermParser::apply_member(const SExpr& function, TermList arguments,
                                               std::optional<Sort> wanted) {
  if (!function.is_symbol() || !datatypes_.has(function.name()))
    return test_or_update(function, arguments);
  absl::InlinedVector<Sort, 6> sorts;
  for (const TermId argument : arguments) sorts.push_back(terms_.sort(argument));
  const Operator member = datatypes_.find(function.name(), sorts, wanted).value();
  coerce_to_real(member, arguments);
  return terms_.make(member, arguments);
}

/// Reads `((_ is c) t)`, which Z3 also writes `(is-c t)`, and `((_ update s) t v)`, for which Z3
/// has `update-field`.
std::optional<TermId> TermParser::test_or_update(const SExpr& function, Terms arguments) {
  constexpr std::string_view kPrefix = "is-";
  std::string_view kind = "is";
  std::string_view name = function.name();
  if (function.size() == 3 && function.opens_with("_")) {
    kind = function[1].name();
    if (kind != "is" && kind != "update" && kind != "update-field") return std::nullopt;
    // The index may come with its sorts, as in (as nil (List Int)) or (nil () List).
    const SExpr& index = function[2];
    name = index.size() < 2 ? index.name() : index[index.opens_with("as") ? 1 : 0].name();
  } else {
    if (!name.starts_with(kPrefix) || find_function(name)) return std::nullopt;
    name.remove_prefix(kPrefix.size());
    if (!datatypes_.has(name)) return std::nullopt;
  }

  const bool tests = kind == "is";
  if (arguments.size() != (tests ? 1 : 2))
    throw SortError(tests ? "a tester takes 1 argument" : "an update takes 2 arguments");
  const TermId subject = arguments[0];
  const std::optional<DatatypeMember> member =
      datatypes_.find_in(terms_.sort(subject), name, tests ? Op::Construct : Op::Selector);
  if (!member) {
    throw SortError(fmt::format("{} has no {} '{}'", terms_.sort(subject).name(),
                                tests ? "constructor" : "selector", name),
                    0);
  }
  const TermId test = terms_.make(member->as(Op::Tester), {subject});
  if (tests) return test;

  TermList fields;
  for (size_t i = 0; i < member->declared().fields.size(); ++i)
    fields.push_back(i == member->field ? arguments[1]
                                        : terms_.make(member->selector(i), {subject}));
  coerce_to_real(member->as(Op::Construct), fields);
  const Sort expected = member->declared().fields[member->field].sort;
  if (terms_.sort(fields[member->field]) != expected)
    throw SortError(fmt::format("the field '{}' has sort {}", name, expected.name()), 1);
  return terms_.make(Op::Ite, {test, terms_.make(member->as(Op::Construct), fields), subject});
}

void TermParser::check_match(const SExpr& expr) const {
  expect(expr, 3, "(match term ((pattern term) ...))");
  if (expr[2].size() == 0) source_.fail(expr[2].text(), "expected ((pattern term) ...)");
  for (const SExpr& each : expr[2].items()) expect(each, 2, "a case, as in ((cons h t) h)");
}

/// Nothing if `pattern` is a variable.
std::optional<DatatypeMember> TermParser::constructor_in(const SExpr& pattern, Sort sort) const {
  const SExpr& name = pattern.size() > 0 ? pattern[0] : pattern;
  const std::optional<DatatypeMember> member =
      datatypes_.find_in(sort, symbol(name), Op::Construct);
  if (!member && !pattern.is_list()) return std::nullopt;
  if (!member)
    source_.fail(name.text(), fmt::format("{} has no constructor '{}'", sort.name(), name.name()));
  const size_t count = member->declared().fields.size();
  if (std::max<size_t>(pattern.size(), 1) != count + 1) {
    source_.fail(pattern.text(),
                 fmt::format("'{}' has {} field{}", name.name(), count, count == 1 ? "" : "s"));
  }
  return member;
}

void TermParser::bind_pattern(const SExpr& pattern, TermId subject) {
  const std::optional<DatatypeMember> member = constructor_in(pattern, terms_.sort(subject));
  if (!member) {
    bind(pattern.name(), subject);
    return;
  }
  for (size_t i = 1; i < pattern.size(); ++i)
    bind(symbol(pattern[i]), terms_.make(member->selector(i - 1), {subject}));
}

/// The first case that fits counts. The last that can fit needs no test.
TermId TermParser::join_cases(const SExpr& match, TermId subject, TermList bodies) {
  const Sort sort = terms_.sort(subject);
  const SExpr& cases = match[2];
  assert(cases.size() == bodies.size());
  if (!sort.is(SortKind::Datatype))
    source_.fail(match[1].text(),
                 fmt::format("this has sort {}, which is no datatype", sort.name()));
  coerce_to_real(Op::Equal, bodies);
  for (size_t i = 0; i < bodies.size(); ++i) {
    if (terms_.sort(bodies[i]) == terms_.sort(bodies[0])) continue;
    source_.fail(cases[i][1].text(),
                 fmt::format("this case has sort {}, but the first has {}",
                             terms_.sort(bodies[i]).name(), terms_.sort(bodies[0]).name()));
  }

  std::vector<bool> is_covered(constructors_of(sort).size());
  size_t uncovered = is_covered.size();
  TermList tests;
  for (const SExpr& each : cases.items()) {
    const std::optional<DatatypeMember> member = constructor_in(each[0], sort);
    if (member && !is_covered[member->constructor]) --uncovered;
    if (!member || uncovered == 0) break;
    is_covered[member->constructor] = true;
    tests.push_back(terms_.make(member->as(Op::Tester), {subject}));
  }
  if (tests.size() == cases.size()) {
    const auto missing =
        static_cast<size_t>(std::ranges::find(is_covered, false) - is_covered.begin());
    source_.fail(match[0].text(),
                 fmt::format("there is no case for '{}'", constructors_of(sort)[missing].name));
  }

  TermId result = bodies[tests.size()];
  for (size_t i = tests.size(); i-- > 0;)
    result = terms_.make(Op::Ite, {tests[i], bodies[i], result});
  return result;
}

}  // namespace rulesmith
