#include "enumerator/run/partial_operators.h"

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/strategies.h"
#include "solver/formats/llvm/ir/operation_meaning.h"
#include "solver/formats/llvm/ir/speller.h"
#include "solver/formats/semantics/grammar_definitions.h"
#include "solver/formats/semantics/lowering.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Terms are compared by their values in SMT-LIB, also where an operator is undefined. So a rule
// needs a second proof: that its right side is defined wherever its left side is.

namespace rulesmith {
namespace {

/// Where a term is defined, as in Meaning.
struct Domain {
  TermId is_defined;
  TermId is_safe;
};

TermId both(TermStore& terms, TermId first, TermId second) {
  return make_folded(terms, Op::And, TermList{first, second});
}

/// Whether each conjunct of `formula` is `true`, or a conjunct of `premise`.
bool is_among_conjuncts(const TermStore& terms, TermId formula, TermId premise) {
  const TermList known = conjuncts_of(terms, premise);
  return std::ranges::all_of(conjuncts_of(terms, formula), [&](TermId part) {
    return terms.is_constant(part) ? terms.value(part).boolean()
                                   : std::ranges::count(known, part) > 0;
  });
}

bool is_proved_under(TermStore& terms, TermId premise, TermId formula, const Budget& budget) {
  if (is_among_conjuncts(terms, formula, premise)) return true;
  const Claim claim = make_claim(terms, {formula, terms.constant(true)}, premise);
  ProofBudget proof_budget{budget, UINT64_MAX};
  const Strategy strategy =
      strategy_for_rules({.first_points = 64, .steps = ProofOptions::kDefaultSteps / 8});
  try {
    return is_proved(decide(terms, claim, strategy, proof_budget));
  } catch (const Stopped&) {
    // The rules of a stopped run are still being collected.
    return false;
  }
}

bool is_never_met(TermStore& terms, TermId formula, const Budget& budget) {
  if (terms.is_constant(formula)) return !terms.value(formula).boolean();
  const auto is_variable = [&](TermId part) { return terms.op(part) == Op::Variable; };
  if (std::ranges::all_of(conjuncts_of(terms, formula), is_variable)) return false;
  const TermId negation = terms.make(Op::Not, {formula});
  return is_proved_under(terms, terms.constant(true), negation, budget);
}

/// As DiscoveryOptions::keeps_defined.
bool is_kept(TermStore& terms, TermId condition, Domain left, Domain right, const Budget& budget) {
  const TermId is_safe = both(terms, condition, left.is_safe);
  const TermId is_defined = both(terms, is_safe, left.is_defined);
  return is_proved_under(terms, is_defined, right.is_defined, budget) &&
         is_proved_under(terms, is_safe, right.is_safe, budget) &&
         !is_never_met(terms, is_defined, budget);
}

/// Whether `call` is an operator of a semantics that is undefined somewhere, or is defined by one.
bool is_partial(const TermStore& terms, Operator call) {
  if (call.op != Op::Call) return false;
  if (partial_functions_of(terms, call)) return true;
  bool is_found = false;
  const TermId body = terms.function(call).body;
  if (body == kNoTerm) return false;
  for_each_subterm(terms, body, [&](TermId part) {
    is_found = is_found || is_partial(terms, terms.head(part));
  });
  return is_found;
}

/// Where the operators of a semantics in `root` are defined.
Domain domain_of(TermStore& terms, TermId root) {
  absl::flat_hash_map<TermId, Domain> known;
  return fold(terms, root, known, [&](TermId term, std::span<const Domain> operands) {
    const Operator head = terms.head(term);
    const TermList arguments(terms.arguments(term).begin(), terms.arguments(term).end());
    Domain domain{terms.constant(true), terms.constant(true)};
    TermList with_flags = arguments;
    for (const Domain& operand : operands) {
      domain = {both(terms, domain.is_defined, operand.is_defined),
                both(terms, domain.is_safe, operand.is_safe)};
      with_flags.push_back(operand.is_defined);
    }
    if (!is_partial(terms, head)) return domain;

    if (const std::optional<PartialFunctions> own = partial_functions_of(terms, head)) {
      return Domain{unfold_call(terms, own->is_defined, with_flags),
                    both(terms, domain.is_safe, unfold_call(terms, own->is_safe, with_flags))};
    }
    const Function& function = terms.function(head);
    return domain_of(terms, substitute(terms, function.body, function.parameters, arguments));
  });
}

bool keeps_defined_in_semantics(TermStore& terms, const Claim& claim, const Budget& budget) {
  const Domain left = domain_of(terms, claim.lhs);
  const Domain right = domain_of(terms, claim.rhs);
  return is_kept(terms, claim.condition, left, right, budget);
}

/// Where the sides of one claim are defined in LLVM. Each variable gets another that says whether
/// it is poison, so the formulas are in a store of their own.
class LlvmDomains {
 public:
  explicit LlvmDomains(TermStore& given) : given_(given), speller_(given) {}

  /// Throws Unsupported.
  bool keeps_defined(const Claim& claim, const Budget& budget) {
    const Domain left = domain_of(claim.lhs);
    const Domain right = domain_of(claim.rhs);
    return is_kept(own_, copy(claim.condition), left, right, budget);
  }

 private:
  TermId copy(TermId term) {
    const TermId unfolded = inline_definitions(given_, term);
    return fold(given_, unfolded, copies_, [&](TermId part, Terms arguments) {
      if (given_.is_constant(part)) return own_.constant(given_.value(part));
      if (given_.op(part) == Op::Call) throw Unsupported("a function without a definition");
      if (given_.op(part) != Op::Variable) return own_.make(given_.head(part), arguments);
      return own_.variable(given_.name(part), given_.sort(part));
    });
  }

  /// What a rewriter knows as a literal is never poison.
  TermId is_defined(TermId input) {
    if (given_.op(input) != Op::Variable || given_.is_symbolic_constant(input))
      return own_.constant(true);
    const auto [entry, is_new] = are_defined_.try_emplace(input);
    if (is_new)
      entry->second = own_.variable(fmt::format("defined.{}", index(input)), Sort::boolean());
    return entry->second;
  }

  Domain domain_of(TermId term) {
    const llvm::TermFunction function = speller_.function_of(term);
    std::vector<llvm::Outcome> arguments;
    arguments.reserve(function.inputs.size());
    for (const TermId input : function.inputs)
      arguments.push_back(
          {llvm::as_bits(own_, copy(input)), is_defined(input), own_.constant(true)});
    const llvm::Outcome outcome = llvm::outcome_of(own_, function.body, arguments);
    return {outcome.is_defined, outcome.is_safe};
  }

  TermStore& given_;
  llvm::Speller speller_;
  TermStore own_;
  /// From terms of `given_` to terms of `own_`.
  absl::flat_hash_map<TermId, TermId> copies_;
  absl::flat_hash_map<TermId, TermId> are_defined_;
};

bool keeps_defined_in_llvm(TermStore& terms, const Claim& claim, const Budget& budget) {
  try {
    return LlvmDomains(terms).keeps_defined(claim, budget);
  } catch (const Unsupported&) {
    return false;  // A rule that LLVM cannot say is of no use to it.
  }
}

}  // namespace

void require_defined_results(const Grammar& grammar, const TermStore& terms,
                             const RewriterConfig& rewriter, const Budget& budget,
                             DiscoveryOptions& options) {
  const auto has_partial_head = [&](const Production* production) {
    return is_partial(terms, production->head);
  };
  if (!rewriter.is_llvm() && std::ranges::none_of(grammar.productions(), has_partial_head)) return;
  const auto keeps_defined =
      rewriter.is_llvm() ? keeps_defined_in_llvm : keeps_defined_in_semantics;
  options.keeps_defined = [keeps_defined, &budget](TermStore& store, const Claim& claim) {
    return keeps_defined(store, claim, budget);
  };
}

}  // namespace rulesmith
