#include "enumerator/check/llvm_refinement.h"

#include <algorithm>
#include <cassert>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "enumerator/targets/llvm_rewriter.h"
#include "enumerator/targets/refusals.h"
#include "solver/formats/llvm/ir/module_reader.h"
#include "solver/formats/llvm/ir/operation_meaning.h"
#include "solver/formats/llvm/ir/speller.h"
#include "solver/formats/llvm/ir/term_reader.h"
#include "solver/formats/semantics/lowering.h"
#include "solver/syntax/printer.h"
#include "solver/term/derived.h"

namespace rulesmith {
namespace {

/// The sets of `count` arguments that are tried as poison, the empty one first. Of many arguments,
/// only one or all are poison at a time.
std::vector<std::vector<bool>> poison_patterns(size_t count) {
  constexpr size_t kMostForAllSets = 4;
  std::vector<std::vector<bool>> patterns;
  if (count <= kMostForAllSets) {
    patterns.resize(size_t{1} << count, std::vector<bool>(count));
    for (size_t set = 0; set < patterns.size(); ++set) {
      for (size_t i = 0; i < count; ++i) patterns[set][i] = (set >> i & 1) != 0;
    }
    return patterns;
  }
  patterns.resize(count + 1, std::vector<bool>(count));
  for (size_t i = 0; i < count; ++i) patterns[i + 1][i] = true;
  patterns.emplace_back(count, true);
  return patterns;
}

/// The function of a term, and what `opt` has made of it.
class FunctionPair {
 public:
  /// Both functions, at one choice of all that a point leaves open.
  struct Scenario {
    std::vector<bool> is_poison;
    llvm::Outcome source;
    llvm::Outcome target;
  };

  FunctionPair(TermStore& terms, llvm::Speller& speller, TermId term, TermId answer)
      : terms_(terms), source_(speller.function_of(term)), text_(foreign_text(terms, answer)) {
    llvm::for_each_function(text_, [&](llvm::ModuleFunction& read) { target_ = std::move(read); });
  }
  FunctionPair(const FunctionPair&) = delete;
  FunctionPair& operator=(const FunctionPair&) = delete;
  ~FunctionPair() = default;

  const llvm::TermFunction& source() const { return source_; }
  const llvm::ModuleFunction& target() const { return target_; }

  /// Throws Unsupported if the target has no known meaning.
  std::vector<Scenario> scenarios() const {
    using Extent = llvm::ModuleFunction::Extent;
    if (target_.extent == Extent::Part) throw Unsupported("an instruction that is not modelled");
    const TermId truth = terms_.constant(true);
    std::vector<Scenario> all;
    for (const std::vector<bool>& is_poison : poison_patterns(source_.inputs.size())) {
      std::vector<llvm::Outcome> arguments(is_poison.size());
      for (size_t i = 0; i < arguments.size(); ++i) {
        arguments[i] = {llvm::as_bits(terms_, source_.inputs[i]), terms_.constant(!is_poison[i]),
                        truth};
      }
      const llvm::Outcome source = llvm::outcome_of(terms_, source_.body, arguments);
      if (target_.extent == Extent::Unreachable) {
        all.push_back({is_poison, source, {source.value, truth, terms_.constant(false)}});
        continue;
      }
      all.push_back({is_poison, source, llvm::outcome_of(terms_, target_.body, arguments)});
      if (!llvm::has_choice(target_.body)) continue;
      all.push_back({is_poison, source,
                     llvm::outcome_of(terms_, target_.body, arguments, llvm::Choice::Flipped)});
    }
    return all;
  }

  TermId violation_in(const Scenario& scenario) const {
    const auto apply = [&](Op op, const TermList& parts) { return make_folded(terms_, op, parts); };
    const auto& [is_poison, source, target] = scenario;
    if (source == target) return terms_.constant(false);
    const TermId is_same = apply(Op::Equal, {source.value, target.value});
    const TermId keeps_value = apply(Op::Or, {apply(Op::Not, {source.is_defined}),
                                              apply(Op::And, {target.is_defined, is_same})});
    const TermId refines = apply(Op::And, {target.is_safe, keeps_value});
    return apply(Op::And, {source.is_safe, apply(Op::Not, {refines})});
  }

 private:
  TermStore& terms_;
  llvm::TermFunction source_;
  std::string text_;
  /// It points into `text_`.
  llvm::ModuleFunction target_;
};

/// The part of refinement that fails at `point`, as a claim of its own.
Claim failing_claim(TermStore& terms, const FunctionPair::Scenario& scenario,
                    const Assignment& point) {
  const auto& [is_poison, source, target] = scenario;
  const TermId truth = terms.constant(true);
  const auto holds = [&](TermId formula) { return evaluate(terms, formula, point).boolean(); };
  if (!holds(target.is_safe)) return make_claim(terms, {truth, target.is_safe}, source.is_safe);

  TermList premises{source.is_safe, source.is_defined, target.is_safe};
  if (!holds(target.is_defined))
    return make_claim(terms, {truth, target.is_defined}, make_folded(terms, Op::And, premises));
  premises.push_back(target.is_defined);
  return make_claim(terms, {source.value, target.value}, make_folded(terms, Op::And, premises));
}

/// As in "i8 -3".
std::string outcome_text(const TermStore& terms, const llvm::Outcome& outcome,
                         const Assignment& point) {
  if (!evaluate(terms, outcome.is_safe, point).boolean()) return "undefined behaviour";
  if (!evaluate(terms, outcome.is_defined, point).boolean()) return "poison";
  const BitVector bits = evaluate(terms, outcome.value, point).bits();
  return fmt::format("i{} {}", bits.width(), llvm::number_text(bits.width(), bits.as_unsigned()));
}

}  // namespace

RefinementTests refinement_tests(TermStore& terms, Terms given, Terms answers) {
  assert(given.size() == answers.size());
  llvm::Speller speller(terms);
  llvm::TermReader reader(terms);
  const TermId never = terms.constant(false);
  RefinementTests tests{std::vector(given.size(), never), {answers.begin(), answers.end()}};
  for (size_t i = 0; i < given.size(); ++i) {
    if (answers[i] == given[i] || is_refusal(terms, answers[i])) continue;
    const FunctionPair pair(terms, speller, given[i], answers[i]);
    const Sort sort = terms.sort(given[i]);
    TermList violations;
    try {
      for (const auto& scenario : pair.scenarios())
        violations.push_back(pair.violation_in(scenario));
    } catch (const Unsupported&) {
      tests.results[i] = make_unreadable(terms, sort, pair.target().text);
      continue;
    }
    // Tests for overflow have no kernels, but their definitions do.
    tests.violations[i] = to_standard(terms, fold_connective(terms, Op::Or, violations));

    // Poison has no term, but has been tested all the same.
    const bool is_whole = pair.target().extent == llvm::ModuleFunction::Extent::Whole;
    const TermId result =
        is_whole ? reader.term_of(pair.target().body, pair.source().inputs, sort) : kNoTerm;
    tests.results[i] = result != kNoTerm ? result : given[i];
  }
  return tests;
}

void record_refinement_fault(TermStore& terms, TermId term, TermId answer, Assignment point,
                             Finding& finding) {
  llvm::Speller speller(terms);
  const FunctionPair pair(terms, speller, term, answer);
  const std::vector<FunctionPair::Scenario> scenarios = pair.scenarios();
  const auto failing = std::ranges::find_if(scenarios, [&](const auto& scenario) {
    return evaluate(terms, pair.violation_in(scenario), point).boolean();
  });
  if (failing == scenarios.end()) throw std::logic_error("a point does not violate refinement");

  const Claim claim = failing_claim(terms, *failing, point);
  Point values;
  for (const TermId variable : claim.variables) values.values.push_back(point.values.at(variable));
  values = record_fault(terms, claim, std::move(values), finding);
  for (size_t i = 0; i < claim.variables.size(); ++i)
    point.values[claim.variables[i]] = values.values[i];

  NativeCounterexample native{.lhs_value = outcome_text(terms, failing->source, point),
                              .rhs_value = outcome_text(terms, failing->target, point)};
  const std::vector<TermId>& inputs = pair.source().inputs;
  const std::vector<std::string> registers = llvm::registers_for(terms, inputs);
  std::set<std::string> declarations;
  llvm::write_function(pair.source().body, {"@src", registers}, native.rule, declarations);
  native.rule += pair.target().text;
  for (size_t i = 0; i < inputs.size(); ++i) {
    const llvm::Outcome argument{llvm::as_bits(terms, inputs[i]),
                                 terms.constant(!failing->is_poison[i]), terms.constant(true)};
    native.values.emplace_back(registers[i], outcome_text(terms, argument, point));
  }
  finding.term = to_shared_smtlib(terms, term);
  finding.id = stable_hash(native.rule);
  finding.native = std::move(native);
}

}  // namespace rulesmith
