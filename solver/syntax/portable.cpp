#include "solver/syntax/portable.h"

#include <algorithm>
#include <array>
#include <string_view>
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
  /// The parameters, the sort and the body, in which `{0}` is the function's own name.
  std::string_view definition;
};

constexpr auto kRecursiveOperators = std::to_array<RecursiveOperator>({
    {Op::Pow2, "((n Int)) Int (ite (< n 0) 0 (ite (= n 0) 1 (* 2 ({0} (- n 1)))))"},
    {Op::Log2, "((n Int)) Int (ite (<= n 1) 0 (+ 1 ({0} (div n 2))))"},
    {Op::IsPow2, "((n Int)) Bool (ite (<= n 1) (= n 1) (and (= (mod n 2) 0) ({0} (div n 2))))"},
    {Op::StrRev,
     "((s String)) String (ite (= (str.len s) 0) s "
     "(str.++ ({0} (str.substr s 1 (str.len s))) (str.at s 0)))"},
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
                               std::string_view expression = {}) {
  return fmt::format("(define-fun-rec {} {})", name,
                     fmt::format(fmt::runtime(definition), name, expression));
}

/// Whether Z3 lacks `op` and its definition in derived.cpp is printed instead.
bool is_printed_by_definition(Op op) {
  return info(op).theory == Theory::Derived || op == Op::Divisible || op == Op::StrUpdate;
}

bool is_recursive(Op op) {
  return std::ranges::count(kRecursiveOperators, op, &RecursiveOperator::op) > 0;
}

/// Z3 compares two strings at a time.
bool is_chain_of_strings(Op op, Terms arguments) {
  return (op == Op::StrLt || op == Op::StrLe) && arguments.size() > 2;
}

TermId make_portable(TermStore& terms, Operator head, Terms arguments) {
  if (is_printed_by_definition(head.op)) {
    return define_derived(terms, head, arguments, terms.maker());
  }
  if (is_chain_of_strings(head.op, arguments)) {
    return split_into_binary(head.op, arguments, terms.maker());
  }
  return terms.make(head, arguments);
}

}  // namespace

bool has_only_portable_operators(const TermStore& terms) {
  for (uint32_t id = 0; id < terms.size(); ++id) {
    const Op op = terms.op(TermId{id});
    if (is_printed_by_definition(op) || is_recursive(op)) return false;
    if (is_chain_of_strings(op, terms.arguments(TermId{id}))) return false;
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
  absl::flat_hash_set<Op> used;
  for_each_subterm(terms, roots, [&](TermId part) { used.insert(terms.op(part)); });
  std::vector<std::string> commands;
  for (const auto& [op, definition] : kRecursiveOperators) {
    if (used.contains(op)) commands.push_back(definition_command(info(op).name(), definition));
  }
  return commands;
}

TermId with_recursive_calls(TermStore& terms, TermId term, std::string& definitions) {
  // The function for each operator, and for `str.indexof_re` one for each regular expression.
  absl::flat_hash_map<std::pair<Op, TermId>, Operator> calls;
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    const Op op = terms.op(part);
    if (arguments.empty()) return part;
    if (!is_recursive(op)) return terms.make(terms.head(part), arguments);
    const TermId expression = op == Op::StrIndexOfRe ? arguments[1] : kNoTerm;
    std::vector<TermId> operands(arguments.begin(), arguments.end());
    std::erase(operands, expression);

    if (!calls.contains({op, expression})) {
      const std::string name = fmt::format("{}!rec{}", info(op).name(), calls.size());
      const auto* row = std::ranges::find(kRecursiveOperators, op, &RecursiveOperator::op);
      definitions += expression == kNoTerm
                         ? definition_command(name, row->definition)
                         : definition_command(name, kIndexOfOneExpression,
                                              to_shared_smtlib(terms, expression));
      definitions += '\n';
      // Only the sorts of the parameters matter, so the operands can stand for them.
      calls.emplace(std::pair(op, expression),
                    terms.add_function({name, operands, terms.sort(part)}));
    }
    return terms.make(calls.at({op, expression}), operands);
  });
}

}  // namespace rulesmith
