#include "solver/syntax/portable.h"

#include <algorithm>
#include <array>
#include <set>
#include <string_view>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "solver/syntax/printer.h"
#include "solver/term/derived.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// An operator that Z3 lacks is replaced by its definition in solver/term/derived.cpp, or failing
// that by a recursive function from the table below.

namespace rulesmith {
namespace {

/// An operator that Z3 lacks and that only a recursive function can define.
struct RecursiveOperator {
  Op op;
  /// The parameters, the sort and the body, in which `{0}` is the function's own name. For an
  /// operator on sequences, `{1}` is their sort.
  std::string_view definition;
};

constexpr auto kRecursiveOperators = std::to_array<RecursiveOperator>({
    {Op::Pow2, "((n Int)) Int (ite (< n 0) 0 (ite (= n 0) 1 (* 2 ({0} (- n 1)))))"},
    {Op::Log2, "((n Int)) Int (ite (<= n 1) 0 (+ 1 ({0} (div n 2))))"},
    {Op::IsPow2, "((n Int)) Bool (ite (<= n 1) (= n 1) (and (= (mod n 2) 0) ({0} (div n 2))))"},
    {Op::StrRev,
     "((s String)) String (ite (= (str.len s) 0) s "
     "(str.++ ({0} (str.substr s 1 (str.len s))) (str.at s 0)))"},
    {Op::SeqRev,
     "((s {1})) {1} (ite (= (seq.len s) 0) s "
     "(seq.++ ({0} (seq.extract s 1 (seq.len s))) (seq.at s 0)))"},
    {Op::SeqReplaceAll,
     "((s {1}) (t {1}) (u {1})) {1} (let ((i (seq.indexof s t 0))) "
     "(ite (or (< i 0) (= (seq.len t) 0)) s (seq.++ (seq.extract s 0 i) u "
     "({0} (seq.extract s (+ i (seq.len t)) (seq.len s)) t u))))"},
    {Op::StrToLower,
     "((s String)) String (ite (= (str.len s) 0) s (let ((c (str.to_code (str.at s 0)))) "
     "(str.++ (ite (<= 65 c 90) (str.from_code (+ c 32)) (str.at s 0)) "
     "({0} (str.substr s 1 (str.len s))))))"},
    {Op::StrToUpper,
     "((s String)) String (ite (= (str.len s) 0) s (let ((c (str.to_code (str.at s 0)))) "
     "(str.++ (ite (<= 97 c 122) (str.from_code (- c 32)) (str.at s 0)) "
     "({0} (str.substr s 1 (str.len s))))))"},
    {Op::StrIndexOfRe,
     "((s String) (r RegLan) (i Int)) Int (ite (or (< i 0) (> i (str.len s))) (- 1) "
     "(ite (str.in_re (str.substr s i (str.len s)) (re.++ r re.all)) i ({0} s r (+ i 1))))"},
});

/// `str.indexof_re` for one fixed regular expression, `{1}`, because cvc5 allows no parameter of
/// the sort RegLan. The parameters have unusual names so that they do not hide a variable of `{1}`.
constexpr std::string_view kIndexOfOneExpression =
    "((s!rec String) (i!rec Int)) Int (ite (or (< i!rec 0) (> i!rec (str.len s!rec))) (- 1) "
    "(ite (str.in_re (str.substr s!rec i!rec (str.len s!rec)) (re.++ {1} re.all)) i!rec "
    "({0} s!rec (+ i!rec 1))))";

std::string definition_command(std::string_view name, std::string_view definition,
                               std::string_view filling) {
  return fmt::format("(define-fun-rec {} {})", name,
                     fmt::format(fmt::runtime(definition), name, filling));
}

/// Whether Z3 lacks `op` and its definition in derived.cpp is printed instead.
bool is_printed_by_definition(Op op) {
  return info(op).theory == Theory::Derived || op == Op::Divisible ||
         on_strings(op) == Op::StrUpdate;
}

bool is_recursive(Op op) {
  return std::ranges::count(kRecursiveOperators, op, &RecursiveOperator::op) > 0;
}

/// Z3 compares two strings at a time, and cvc5 joins two sets.
bool has_too_many_operands(Op op, Terms arguments) {
  return arguments.size() > 2 &&
         (op == Op::StrLt || op == Op::StrLe || info(op).theory == Theory::Sets);
}

TermId make_portable(TermStore& terms, Operator head, Terms arguments) {
  if (is_printed_by_definition(head.op)) {
    return define_derived(terms, head, arguments, terms.maker());
  }
  if (has_too_many_operands(head.op, arguments)) {
    return split_into_binary(head.op, arguments, terms.maker());
  }
  return terms.make(head, arguments);
}

}  // namespace

bool has_only_portable_operators(const TermStore& terms) {
  for (uint32_t id = 0; id < terms.size(); ++id) {
    const Op op = terms.op(TermId{id});
    if (is_printed_by_definition(op) || is_recursive(op)) return false;
    if (has_too_many_operands(op, terms.arguments(TermId{id}))) return false;
  }
  return true;
}

TermId to_portable(TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, to_standard(terms, term), images, [&](TermId part, Terms arguments) {
    return arguments.empty() ? part : make_portable(terms, terms.head(part), arguments);
  });
}

std::string portable_definition(TermStore& terms, Operator call) {
  Function function = terms.function(call);
  function.body = to_portable(terms, function.inlined_body);
  if (function.body == function.inlined_body) return definition_to_smtlib(terms, call);
  function.inlined_body = function.body;
  return definition_to_smtlib(terms, terms.add_function(std::move(function)));
}

std::vector<std::string> recursive_definitions(const TermStore& terms, Terms roots) {
  std::set<std::pair<Op, std::string>> used;  // With the name of the result's sort.
  for_each_subterm(terms, roots, [&](TermId part) {
    if (is_recursive(terms.op(part))) used.emplace(terms.op(part), terms.sort(part).name());
  });
  std::vector<std::string> commands;
  for (const auto& [op, definition] : kRecursiveOperators) {
    for (const auto& [own, sort] : used) {
      if (own == op) commands.push_back(definition_command(info(op).name(), definition, sort));
    }
  }
  return commands;
}

TermId with_recursive_calls(TermStore& terms, TermId term, std::string& definitions) {
  // The function for each operator and sort, and for `str.indexof_re` one for each regular
  // expression.
  absl::flat_hash_map<std::tuple<Op, uint32_t, TermId>, Operator> calls;
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    const Op op = terms.op(part);
    if (arguments.empty()) return part;
    if (!is_recursive(op)) return terms.make(terms.head(part), arguments);
    const TermId expression = op == Op::StrIndexOfRe ? arguments[1] : kNoTerm;
    std::vector<TermId> operands(arguments.begin(), arguments.end());
    std::erase(operands, expression);

    const std::tuple key(op, terms.sort(part).code(), expression);
    if (!calls.contains(key)) {
      const std::string name = fmt::format("{}!rec{}", info(op).name(), calls.size());
      const auto* row = std::ranges::find(kRecursiveOperators, op, &RecursiveOperator::op);
      definitions += expression == kNoTerm
                         ? definition_command(name, row->definition, terms.sort(part).name())
                         : definition_command(name, kIndexOfOneExpression,
                                              to_shared_smtlib(terms, expression));
      definitions += '\n';
      // Only the sorts of the parameters matter, so the operands can stand for them.
      calls.emplace(key, terms.add_function({name, operands, terms.sort(part)}));
    }
    return terms.make(calls.at(key), operands);
  });
}

}  // namespace rulesmith
