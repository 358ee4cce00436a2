#include "enumerator/check/survey/probing.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "enumerator/targets/refusals.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"

// No rewriter says what it accepts, so each sort, each leaf and each signature is tried once.
//
// An operator that SMT-LIB does not define can mean something else to another program, and then
// every rewrite of it would look wrong. Such an operator is applied to all edge constants first. If
// the program folds any of them to another value than ours, the operator is left out.

namespace rulesmith {
namespace {

/// The operators that are in neither SMT-LIB 2.6 nor 2.7.
constexpr std::array kUnstandardised{
    Op::Pow2,     Op::Log2,       Op::IsPow2,     Op::DivideTotal, Op::DivTotal,
    Op::ModTotal, Op::BvIte,      Op::BvRedAnd,   Op::BvRedOr,     Op::BvPopcount,
    Op::StrRev,   Op::StrToLower, Op::StrToUpper, Op::StrUpdate,   Op::StrIndexOfRe};

/// The operators whose arguments some solvers restrict to constants.
constexpr std::array kOftenOnConstants{Op::ReRange, Op::ConstArray};

class Prober {
 public:
  Prober(const Examiner& examiner, SurveySummary& summary)
      : examiner_(examiner), terms_(examiner.terms()), summary_(summary) {}

  ProbeResult run() && {
    ProbeResult result{Repertoire(accepted_leaves())};
    std::vector<Sort> sorts;
    for (const Leaves& leaves : result.repertoire.all_leaves()) sorts.push_back(leaves.sort);
    if (sorts.empty()) give_up("sort");

    for (const OpInfo& row : all_operators()) {
      if (is_surveyed(row.op)) probe_operator(row.op, sorts, result);
    }
    if (result.repertoire.operators().empty()) give_up("operator");
    return result;
  }

 private:
  [[noreturn]] void give_up(std::string_view what) const {
    throw RewriterFailure(
        fmt::format("the rewriter accepts no {}: {}", what, shortened(last_rejection_)));
  }

  bool accepts(const Trial& trial) {
    if (trial.was_answered()) return true;
    last_rejection_ = describe_answer(terms_, trial);
    return false;
  }

  /// A refusal of a declaration would be taken for the answer to the next term. So one variable is
  /// tried alone.
  bool accepts_variable(TermId variable) {
    const Trial trial = examiner_.examine_alone(variable);
    if (breakdown_in(terms_, trial.answer) == Breakdown::Hang) {
      throw RewriterFailure(fmt::format(
          "the rewriter {} to (simplify {})\n  hint: it must flush its output after each answer; "
          "--rewriter-timeout gives it longer",
          to_smtlib(terms_, trial.answer), to_smtlib(terms_, variable)));
    }
    return accepts(trial);
  }

  void keep_accepted(std::vector<TermId>& leaves) {
    for (const Trial& trial : examiner_.examine(leaves)) {
      if (!accepts(trial)) std::erase(leaves, trial.term);
    }
  }

  std::vector<Leaves> accepted_leaves() {
    std::vector<Leaves> accepted;
    for (Leaves& leaves : make_leaves(terms_)) {
      const bool has_variables = accepts_variable(leaves.variables.front());
      if (!has_variables) leaves.variables.clear();
      if (has_variables || leaves.sort == Sort::regex()) keep_accepted(leaves.constants);

      const bool is_accepted = leaves.sort == Sort::regex() ? leaves.size() > 0 : has_variables;
      (is_accepted ? summary_.accepted_sorts : summary_.refused_sorts)
          .push_back(leaves.sort.name());
      if (is_accepted) accepted.push_back(std::move(leaves));
    }
    return accepted;
  }

  void probe_operator(Op op, std::span<const Sort> sorts, ProbeResult& result) {
    Repertoire::Overloads candidates = signatures_of(op, sorts);
    Repertoire::Overloads accepted = accepted_among(candidates, result);
    if (accepted.empty() && std::ranges::count(kOftenOnConstants, op) > 0) {
      for (Signature& signature : candidates) signature.needs_constants = true;
      std::erase_if(candidates, [&](const Signature& signature) {
        return result.repertoire.application_count(signature) == 0;
      });
      accepted = accepted_among(candidates, result);
    }

    if (accepted.empty()) {
      summary_.refused_operators.push_back(surveyed_name(op));
    } else if (has_other_meaning(accepted, result.repertoire)) {
      summary_.differing_operators.push_back(surveyed_name(op));
    } else {
      summary_.accepted_operators.push_back(surveyed_name(op));
      result.repertoire.add(std::move(accepted));
    }
  }

  /// The signatures for which the rewriter answers an application to leaves. Notes its breakdowns.
  Repertoire::Overloads accepted_among(const Repertoire::Overloads& candidates,
                                       ProbeResult& result) {
    std::vector<TermId> probes;
    for (const Signature& signature : candidates) {
      // The second constant of a sort is one, or a string of one character.
      TermList arguments;
      for (size_t position = 0; position < signature.arguments.size(); ++position) {
        const size_t number = signature.needs_constants ? 1 : position;
        arguments.push_back(result.repertoire.leaf(signature, position, number));
      }
      probes.push_back(terms_.make(signature.head, arguments));
    }
    if (probes.empty()) return {};

    // A rewriter that hangs on the operator would cost its timeout for each signature.
    const Trial sample = examiner_.examine_alone(probes[probes.size() / 2]);
    if (breakdown_in(terms_, sample.answer) == Breakdown::Hang) {
      result.breakdowns.push_back(sample);
      return {};
    }

    Repertoire::Overloads accepted;
    const std::vector<Trial> trials =
        probes.size() == 1 ? std::vector{sample} : examiner_.examine(probes);
    for (size_t i = 0; i < trials.size(); ++i) {
      if (accepts(trials[i])) accepted.push_back(candidates[i]);
      if (trials[i].outcome == Trial::Outcome::BrokeDown) result.breakdowns.push_back(trials[i]);
    }
    return accepted;
  }

  bool has_other_meaning(const Repertoire::Overloads& overloads, const Repertoire& repertoire) {
    if (std::ranges::count(kUnstandardised, overloads.front().head.op) == 0) return false;
    if (examiner_.new_rewriter()->traits().is_trusted) return false;  // It is one of our own.

    std::vector<TermId> ground;
    for (Signature signature : overloads) {
      signature.needs_constants = true;
      for (uint64_t number = 0; number < repertoire.application_count(signature); ++number) {
        const TermId term = repertoire.application(terms_, signature, number);
        if (!has_huge_power(terms_, term)) ground.push_back(term);
      }
    }
    const std::vector<Trial> trials = examiner_.examine(ground);
    return std::ranges::count(trials, Trial::Outcome::Differs, &Trial::outcome) > 0;
  }

  const Examiner& examiner_;
  TermStore& terms_;
  SurveySummary& summary_;
  std::string last_rejection_;
};

}  // namespace

ProbeResult probe(const Examiner& examiner, SurveySummary& summary) {
  return Prober(examiner, summary).run();
}

}  // namespace rulesmith
