#include "enumerator/check/survey/probing.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <optional>
#include <span>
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

/// Whether `op` may be in neither SMT-LIB 2.6 nor 2.7. An operator that was added to the end of the
/// table is taken to be one of those, unless it is on floats.
bool is_unstandardised(Op op) {
  constexpr std::array kExtensions{Op::Pow2,      Op::Log2,        Op::IsPow2,     Op::DivideTotal,
                                   Op::DivTotal,  Op::ModTotal,    Op::BvIte,      Op::BvRedAnd,
                                   Op::BvRedOr,   Op::StrRev,      Op::StrToLower, Op::StrToUpper,
                                   Op::StrUpdate, Op::StrIndexOfRe};
  return (op > Op::Pattern && info(op).theory != Theory::Floats) ||
         std::ranges::count(kExtensions, op) > 0;
}

/// Some solvers take only constants as the arguments of `re.range` and of a constant array. If
/// `refused` is such a signature, the result is the one to try in its place.
std::optional<Signature> on_constants(Signature refused, const Repertoire& repertoire) {
  const Op op = refused.head.op;
  if (refused.needs_constants || (op != Op::ReRange && op != Op::ConstArray)) return std::nullopt;
  refused.needs_constants = true;
  if (repertoire.application_count(refused) == 0) return std::nullopt;
  return refused;
}

class Prober {
 public:
  Prober(const Examiner& examiner, SurveySummary& summary)
      : examiner_(examiner), terms_(examiner.terms()), summary_(summary) {}

  ProbeResult run() && {
    ProbeResult result{Repertoire(accepted_leaves())};
    std::vector<Sort> sorts;
    for (const Leaves& leaves : result.repertoire.all_leaves()) sorts.push_back(leaves.sort);
    if (sorts.empty()) give_up("sort");

    const std::vector<Signature> accepted = accepted_signatures(sorts, result);
    for (const OpInfo& row : all_operators()) {
      if (!is_surveyed(row.op)) continue;
      Repertoire::Overloads overloads;
      std::ranges::copy_if(accepted, std::back_inserter(overloads),
                           [&](const Signature& each) { return each.head.op == row.op; });
      add_operator(row.op, std::move(overloads), result.repertoire);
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

  std::vector<Leaves> accepted_leaves() {
    std::vector<Leaves> all = make_leaves(terms_);
    std::vector<TermId> constants;
    bool has_strings = false;
    for (Leaves& leaves : all) {
      const bool takes_variables = accepts_variable(leaves.variables.front());
      has_strings |= takes_variables && leaves.sort == Sort::string();
      // Regular expressions come after strings, and are of use even if they must be ground.
      const bool is_wanted = leaves.sort == Sort::regex() ? has_strings : takes_variables;
      if (!takes_variables || !is_wanted) leaves.variables.clear();
      if (!is_wanted) leaves.constants.clear();
      constants.insert(constants.end(), leaves.constants.begin(), leaves.constants.end());
    }
    for (const Trial& trial : examiner_.examine(constants)) {
      if (accepts(trial)) continue;
      std::erase(std::ranges::find(all, terms_.sort(trial.term), &Leaves::sort)->constants,
                 trial.term);
    }

    for (const Leaves& leaves : all) {
      auto& names = leaves.size() > 0 ? summary_.accepted_sorts : summary_.refused_sorts;
      names.push_back(leaves.sort.name());
    }
    std::erase_if(all, [](const Leaves& leaves) { return leaves.size() == 0; });
    return all;
  }

  /// The trial of one application of each signature to leaves.
  std::vector<Trial> try_each(std::span<const Signature> signatures, const Repertoire& repertoire) {
    std::vector<TermId> applications;
    for (const Signature& signature : signatures) {
      TermList arguments;
      for (size_t position = 0; position < signature.arguments.size(); ++position) {
        // The second constant of a sort is one, or a string of one character.
        const size_t number = signature.needs_constants ? 1 : position;
        arguments.push_back(repertoire.leaf(signature, position, number));
      }
      applications.push_back(terms_.make(signature.head, arguments));
    }

    // A breakdown may be due to an earlier term, and must not cost the survey an operator then.
    std::vector<Trial> trials = examiner_.examine(applications);
    for (Trial& trial : trials) {
      if (trial.outcome == Trial::Outcome::BrokeDown) trial = examiner_.examine_alone(trial.term);
    }
    return trials;
  }

  /// The signatures of all operators. A rewriter that hangs on an operator would cost its timeout
  /// for each of them, so one is tried first, and such an operator is left out.
  std::vector<Signature> candidate_signatures(std::span<const Sort> sorts, ProbeResult& result) {
    std::vector<Signature> candidates;
    std::vector<Signature> samples;
    for (const OpInfo& row : all_operators()) {
      if (!is_surveyed(row.op)) continue;
      const std::vector<Signature> signatures = signatures_of(row.op, sorts);
      if (signatures.empty()) continue;
      samples.push_back(signatures[signatures.size() / 2]);
      candidates.insert(candidates.end(), signatures.begin(), signatures.end());
    }

    for (const Trial& trial : try_each(samples, result.repertoire)) {
      if (breakdown_in(terms_, trial.answer) != Breakdown::Hang) continue;
      result.breakdowns.push_back(trial);
      std::erase_if(candidates,
                    [&](const Signature& each) { return each.head.op == terms_.op(trial.term); });
    }
    return candidates;
  }

  /// The signatures for which the rewriter gives an answer. Notes its breakdowns in `result`.
  std::vector<Signature> accepted_signatures(std::span<const Sort> sorts, ProbeResult& result) {
    std::vector<Signature> accepted;
    std::vector<Signature> open = candidate_signatures(sorts, result);
    while (!open.empty()) {
      const std::vector<Signature> tried = std::exchange(open, {});
      const std::vector<Trial> trials = try_each(tried, result.repertoire);
      for (size_t i = 0; i < tried.size(); ++i) {
        if (accepts(trials[i])) {
          accepted.push_back(tried[i]);
        } else if (trials[i].outcome == Trial::Outcome::BrokeDown) {
          result.breakdowns.push_back(trials[i]);
        } else if (const auto restricted = on_constants(tried[i], result.repertoire)) {
          open.push_back(*restricted);
        }
      }
    }
    return accepted;
  }

  void add_operator(Op op, Repertoire::Overloads overloads, Repertoire& repertoire) {
    if (overloads.empty()) {
      summary_.refused_operators.push_back(surveyed_name(op));
    } else if (has_other_meaning(overloads, repertoire)) {
      summary_.differing_operators.push_back(surveyed_name(op));
    } else {
      summary_.accepted_operators.push_back(surveyed_name(op));
      repertoire.add(std::move(overloads));
    }
  }

  bool has_other_meaning(const Repertoire::Overloads& overloads, const Repertoire& repertoire) {
    if (!is_unstandardised(overloads.front().head.op)) return false;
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
