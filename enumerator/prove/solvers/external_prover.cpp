#include "enumerator/prove/solvers/external_prover.h"

#include <algorithm>

#include <fmt/core.h>

#include "enumerator/prove/solvers/query.h"
#include "enumerator/runtime/child_process.h"
#include "solver/eval/evaluator.h"
#include "solver/syntax/answers.h"
#include "solver/syntax/sexpr.h"

namespace rulesmith {
namespace {

/// Takes the next answer from `output`, passing over the replies to options. Empty if there is
/// none.
std::string_view next_answer(std::string_view& output) {
  std::optional<std::string_view> answer = take_answer(output);
  while (answer == "success" || answer == "unsupported") answer = take_answer(output);
  return answer.value_or("");
}

/// The value in a reply to `(get-value (variable))`.
std::optional<Value> read_value(std::string_view reply, Sort sort, TermStore& terms) {
  try {
    const Source source("", reply);
    const Document document(source);
    const std::span<const SExpr> lists = document.commands();
    if (lists.size() != 1 || lists[0].size() != 1 || lists[0][0].size() != 2) return std::nullopt;
    const TermId term = read_answer(lists[0][0][1].text(), sort, {}, terms);
    return terms.op(term) == Op::Foreign ? std::nullopt : std::optional(evaluate(terms, term));
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const BadAnswer&) {
    return std::nullopt;
  } catch (const Unevaluable&) {
    return std::nullopt;
  }
}

}  // namespace

ExternalProver::ExternalProver(std::string command, double seconds, const Budget& budget)
    : command_(std::move(command)), seconds_(seconds), budget_(budget) {
  for (const auto& [formula, expected] : {std::pair("true", "sat"), {"false", "unsat"}}) {
    const Reply reply = run(fmt::format("(set-logic QF_BV)\n(assert {})\n(check-sat)\n", formula));
    std::string_view output = reply.output;
    const std::string_view answer = next_answer(output);
    // A run that has to stop asks nothing more.
    if (answer == expected || budget.reason_to_stop()) continue;
    throw std::runtime_error(fmt::format(
        "the prover '{}' must answer {} to (assert {}) (check-sat), but {}\n  hint: it must read "
        "SMT-LIB from its standard input, as 'cmd:z3 -in' does",
        command_, expected, formula,
        answer.empty() ? reply.complaint : fmt::format("answered '{}'", shortened(answer))));
  }
}

ExternalProver::Reply ExternalProver::run(const std::string& script) const {
  constexpr size_t kLongestReply = size_t{1} << 24;
  ChildProcess process(command_);
  Reply reply;
  std::string_view unsent = script;
  const double deadline = budget_.elapsed_seconds() + seconds_;
  while (process.exchange(unsent, reply.output, std::chrono::milliseconds(50))) {
    if (unsent.empty()) process.close_input();
    if (budget_.reason_to_stop()) return {"", "was stopped"};
    if (budget_.elapsed_seconds() > deadline || reply.output.size() > kLongestReply) {
      reply.complaint = fmt::format("gave no answer in {} s", seconds_);
      return reply;
    }
  }
  reply.output += '\n';  // An answer is complete only at the end of its line.
  reply.complaint = process.describe_exit();
  std::string errors = process.errors();
  std::ranges::replace(errors, '\n', ' ');
  if (!errors.empty()) reply.complaint += "\n  its standard error: " + shortened(errors);
  return reply;
}

Answer ExternalProver::ask(TermStore& terms, const Claim& claim, std::vector<Value>& values) const {
  const Reply reply = run(query_for_values(terms, claim));
  budget_.check();
  std::string_view output = reply.output;
  // After an error, the answer would be to some other question.
  const std::string_view answer = next_answer(output);
  if (answer != "sat") return answer == "unsat" ? Answer::Unsat : Answer::Unknown;
  values.clear();
  for (const TermId variable : claim.variables) {
    const std::optional<Value> value = read_value(next_answer(output), terms.sort(variable), terms);
    if (!value) return Answer::Unknown;
    values.push_back(*value);
  }
  return Answer::Sat;
}

}  // namespace rulesmith
