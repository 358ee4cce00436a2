#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "solver/smt/responses.h"
#include "solver/smt/session.h"
#include "solver/syntax/printer.h"

// The commands of Session that give an answer, apart from those about a model: `check-sat`, cores,
// `get-info`, `get-option`, `get-assertions`, `simplify` and `echo`.

namespace rulesmith {
namespace {

/// What `(get-info :reason-unknown)` answers.
std::string_view reason_unknown_text(UnknownReason reason) {
  switch (reason) {
    case UnknownReason::Incomplete: return "incomplete";
    case UnknownReason::OutOfSteps: return "resourceout";
    case UnknownReason::Stopped: return "timeout";
    case UnknownReason::OutOfMemory: return "memout";
    case UnknownReason::BadModel: return "bad-model";
  }
  std::abort();
}

}  // namespace

/// The limits of one check. A resource limit that is zero or too large to count means no limit.
SolveLimits Session::limits() const {
  const Integer steps = Integer::parse(settings_.find(":reproducible-resource-limit")->second);
  const bool is_limited = steps > 0 && steps <= INT64_MAX;
  return {is_limited ? steps.to_unsigned<uint64_t>() : UINT64_MAX, options_.should_stop};
}

Session::Response Session::check_sat(const SExpr& command) {
  State& state = *state_;
  const bool assuming = command.opens_with("check-sat-assuming");
  state.parser.expect(command, assuming ? 2 : 1,
                      assuming ? "(check-sat-assuming (term ...))" : "(check-sat)");
  if (assuming && !command[1].is_list())
    source_.fail(command[1].text(), "expected a list of assumptions");

  std::vector<Labelled> assumed;
  if (assuming) {
    for (const SExpr& expr : command[1].items())
      assumed.push_back({formula(expr, "an assumption"), std::string(expr.text())});
  }
  declare_named_terms();
  state.assumed = std::move(assumed);

  std::vector<TermId> assumptions;
  for (const auto* list : {&state.tracked, &state.assumed}) {
    for (const Labelled& each : *list) assumptions.push_back(each.term);
  }
  state.answer = state.solver->check(assumptions, limits());
  if (state.answer == Answer::Sat && state.has_refused_assertion) {
    state.answer = Answer::Unknown;
    state.reason_unknown = "incomplete";
    return "unknown";
  }
  if (state.answer == Answer::Unknown) return explain_unknown();
  return state.answer == Answer::Sat ? "sat" : "unsat";
}

/// Records why the solver answered Unknown, and returns the response to the check.
Session::Response Session::explain_unknown() {
  const UnknownReason reason = state_->solver->unknown_reason();
  state_->reason_unknown = reason_unknown_text(reason);
  outcome_.stopped |= reason == UnknownReason::Stopped || reason == UnknownReason::OutOfMemory;
  if (reason != UnknownReason::BadModel || !options_.check_models) return "unknown";
  ++outcome_.bad_models;
  return "unknown\n" + error_response("the model that was found makes an assertion false");
}

/// Throws InputError unless the last check answered `wanted` and the assertions are unchanged.
void Session::require_answer(const SExpr& command, Answer wanted) const {
  assert(wanted != Answer::Unknown);
  if (state_->answer == wanted) return;
  source_.fail(command[0].text(),
               fmt::format("{} needs the answer {}, and no change to the assertions since",
                           command[0].name(), wanted == Answer::Sat ? "sat" : "unsat"));
}

/// Handles both `get-unsat-core` and `get-unsat-assumptions`.
Session::Response Session::get_core(const SExpr& command) {
  state_->parser.expect(command, 1, fmt::format("({})", command[0].name()));
  require_answer(command, Answer::Unsat);
  const bool of_assertions = command.opens_with("get-unsat-core");
  if (of_assertions && !is_on(":produce-unsat-cores")) {
    source_.fail(command[0].text(), "cores are not being kept",
                 "(set-option :produce-unsat-cores true) before the assertions");
  }

  absl::flat_hash_set<TermId> needed(state_->solver->core().begin(), state_->solver->core().end());
  std::vector<std::string> labels;
  for (const auto& [term, label] : of_assertions ? state_->tracked : state_->assumed) {
    // Erasing the term lists a formula with several labels only once.
    const bool is_needed = needed.erase(term) > 0;
    if (is_needed) labels.push_back(label);
  }
  return list_response(labels);
}

Session::Response Session::get_assertions(const SExpr& command) {
  state_->parser.expect(command, 1, "(get-assertions)");
  if (!is_on(":produce-assertions") && !is_on(":interactive-mode")) {
    source_.fail(command[0].text(), "assertions are not being kept",
                 "(set-option :produce-assertions true) before them");
  }
  return list_response(state_->assertions);
}

Session::Response Session::get_info(const SExpr& command) {
  state_->parser.expect(command, 2, "(get-info :name)");
  const Place key = command[1].text();
  if (key == ":all-statistics") return statistics();
  if (key == ":reason-unknown" && state_->answer != Answer::Unknown)
    source_.fail(key, "the last answer was not unknown");

  const std::map<std::string_view, std::string> facts{
      {":name", "\"Rulesmith\""},
      {":version", "\"" RULESMITH_VERSION "\""},
      {":authors", "\"The Rulesmith authors\""},
      {":error-behavior", "continued-execution"},
      {":reason-unknown", state_->reason_unknown},
      {":assertion-stack-levels", std::to_string(state_->levels.size())}};
  return facts.contains(key) ? fmt::format("({} {})", key, facts.at(key)) : "unsupported";
}

std::string Session::statistics() const {
  return statistics_response(state_->solver->statistics(), state_->solver->steps(),
                             options_.solver);
}

Session::Response Session::get_option(const SExpr& command) {
  state_->parser.expect(command, 2, "(get-option :name)");
  const auto setting = settings_.find(command[1].text());
  return setting == settings_.end() ? "unsupported" : setting->second;
}

Session::Response Session::simplify(const SExpr& command) {
  state_->parser.expect(command, 2, "(simplify term)");
  const TermId term = state_->parser.term(command[1]);
  declare_named_terms();
  return to_shared_smtlib(state_->terms, state_->rewriter->rewrite(term));
}

Session::Response Session::echo(const SExpr& command) {
  state_->parser.expect(command, 2, "(echo \"text\")");
  if (command[1].kind() != SExpr::Kind::String)
    source_.fail(command[1].text(), "expected a string");
  return std::string(command[1].text());
}

}  // namespace rulesmith
