#include "enumerator/run/partial_operators.h"

#include <algorithm>
#include <memory>
#include <span>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/strategies.h"
#include "solver/formats/semantics/grammar_definitions.h"
#include "solver/formats/semantics/lowering.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// Where terms are defined, as formulas in a store of its own.
class Definedness {
 public:
  explicit Definedness(TermStore terms) : terms_(std::move(terms)) {}

  /// Whether `call` is an operator of a semantics that is undefined somewhere, or is defined by
  /// one.
  bool is_partial(Operator call) const {
    if (call.op != Op::Call) return false;
    if (partial_functions_of(terms_, call)) return true;
    bool is_found = false;
    const TermId body = terms_.function(call).body;
    if (body == kNoTerm) return false;
    for_each_subterm(terms_, body,
                     [&](TermId part) { is_found = is_found || is_partial(terms_.head(part)); });
    return is_found;
  }

  /// `rule` is in `from`, a store of which this one is an earlier copy.
  bool is_kept_by(const TermStore& from, const Rule& rule, const Budget& budget) {
    const Domain left = domain_of(copy_term(from, rule.lhs, terms_));
    const Domain right = domain_of(copy_term(from, rule.rhs, terms_));
    const TermId truth = terms_.constant(true);
    const TermId condition =
        rule.is_conditional() ? copy_term(from, rule.condition, terms_) : truth;
    const TermId wanted =
        both(right.is_safe,
             make_folded(terms_, Op::Implies, TermList{left.is_defined, right.is_defined}));
    const TermId premise = both(condition, left.is_safe);
    const bool is_void =
        is_proved_under(both(premise, left.is_defined), terms_.constant(false), budget);
    return !is_void && (wanted == truth || is_proved_under(premise, wanted, budget));
  }

 private:
  /// As in Meaning.
  struct Domain {
    TermId is_defined;
    TermId is_safe;
  };

  bool is_proved_under(TermId premise, TermId formula, const Budget& budget) {
    const Claim claim = make_claim(terms_, {formula, terms_.constant(true)}, premise);
    ProofBudget proof_budget{budget, UINT64_MAX};
    const Strategy strategy =
        strategy_for_rules({.first_points = 64, .steps = ProofOptions::kDefaultSteps / 8});
    try {
      return is_proved(decide(terms_, claim, strategy, proof_budget));
    } catch (const Stopped&) {
      // The rules of a stopped run are still being collected.
      return false;
    }
  }

  TermId both(TermId first, TermId second) {
    return make_folded(terms_, Op::And, TermList{first, second});
  }

  Domain domain_of(TermId root) {
    absl::flat_hash_map<TermId, Domain> known;
    return fold(terms_, root, known, [&](TermId term, std::span<const Domain> operands) {
      const Operator head = terms_.head(term);
      const TermList arguments(terms_.arguments(term).begin(), terms_.arguments(term).end());
      Domain domain{terms_.constant(true), terms_.constant(true)};
      TermList with_flags = arguments;
      for (const Domain& operand : operands) {
        domain = {both(domain.is_defined, operand.is_defined),
                  both(domain.is_safe, operand.is_safe)};
        with_flags.push_back(operand.is_defined);
      }
      if (!is_partial(head)) return domain;

      if (const std::optional<PartialFunctions> own = partial_functions_of(terms_, head)) {
        return Domain{unfold_call(terms_, own->is_defined, with_flags),
                      both(domain.is_safe, unfold_call(terms_, own->is_safe, with_flags))};
      }
      const Function& function = terms_.function(head);
      return domain_of(substitute(terms_, function.body, function.parameters, arguments));
    });
  }

  TermStore terms_;
};

}  // namespace

void hide_less_defined_rules(const Grammar& grammar, const TermStore& terms, const Budget& budget,
                             DiscoveryOptions& options) {
  const auto calls = [](const Production* production) { return production->head.op == Op::Call; };
  if (std::ranges::none_of(grammar.productions(), calls)) return;
  const auto definedness = std::make_shared<Definedness>(terms);
  const auto is_partial = [&](const Production* production) {
    return definedness->is_partial(production->head);
  };
  if (std::ranges::none_of(grammar.productions(), is_partial)) return;

  options.is_hidden = [definedness, &terms, &budget,
                       was_hidden = std::move(options.is_hidden)](const Rule& rule) {
    return (was_hidden && was_hidden(rule)) || !definedness->is_kept_by(terms, rule, budget);
  };
}

}  // namespace rulesmith
