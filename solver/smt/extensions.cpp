#include "solver/smt/extensions.h"

#include <algorithm>

#include <absl/container/flat_hash_map.h>

#include "solver/eval/evaluator.h"
#include "solver/term/traversal.h"

// Implements Extensions, after Reynolds, Tinelli, Jovanović and Barrett, "Designing Theory Solvers
// with Extensions" (FroCoS 2017). For example, while the assignment implies y = 2, the product
// x * y simplifies to the linear term 2 * x, and the lemma "y = 2 implies x * y = 2 * x" is learnt.

namespace rulesmith {
namespace {

/// Past this bound, sizes are not bounded at all.
constexpr int64_t kLargestBound = 1 << 18;

/// The groups of `ext` rewrites that simplification may use: those that keep an atom an atom. A
/// solver that checks rules has `pattern_rules` off, and gets no group.
Groups groups_for(const SolverOptions& options) {
  Groups groups;
  for (const Group group :
       {Group::Cases, Group::Entailment, Group::Strings, Group::Regexes, Group::BvDivide})
    groups.set(group, options.normaliser.pattern_rules);
  return groups;
}

}  // namespace

Extensions::Extensions(TheoryContext& shared, Encoder& encoder, Egraph& egraph,
                       Arithmetic& arithmetic, const SolverOptions& options)
    : Abstraction(shared, groups_for(options), options.normaliser),
      encoder_(encoder),
      arithmetic_(arithmetic),
      options_(options),
      strings_(*this, egraph),
      nonlinear_(*this, arithmetic) {}

bool Extensions::is_needed_for(const Encoder& encoder, const TermStore& terms, TermId term) {
  return terms.sort(term) == Sort::string() || is_purified(terms, term) ||
         Nonlinear::owns(terms, term) || FloatConversions::owns(terms, term) ||
         encoder.is_postponed(term);
}

void Extensions::add_new_terms() {
  while (terms_added_ < encoder_.terms().size()) {
    const TermId term = encoder_.terms()[terms_added_];
    for (Extension* theory : theories_) {
      if (!theory->add(term)) continue;
      purified_.push_back({term, theory});
      if (!options_.refinement) theory->reduce(term);
    }
    ++terms_added_;
  }
}

void Extensions::keep_small(TermId size) {
  if (terms.is_constant(size) || bound_ > kLargestBound) return;
  if (!guard_) guard_ = context.sat.new_variable();
  sizes_.push_back(size);
  assert_bound(size);
}

/// Defers the lemma that the guard implies -bound <= `size` <= bound.
void Extensions::assert_bound(TermId size) {
  const Expression number = (*this)(size);
  context.defer({.inference = Inference::Bound,
                 .premises = {guard_.value()},
                 .then_formulas = {number <= bound_ && number >= -bound_}});
}

void Extensions::raise_bound() {
  context.sat.add_clause({~guard_.value()});
  guard_.reset();
  // Small bounds are doubled, so that small models come first. Large ones grow faster.
  bound_ *= bound_ < 64 ? 2 : 8;
  if (bound_ > kLargestBound) return;
  guard_ = context.sat.new_variable();
  for (const TermId size : sizes_) assert_bound(size);
}

/// The value of a numeric term, computed from the values that arithmetic has for its atoms.
Rational Extensions::sum_value(TermId term) const {
  const Terms arguments = terms.arguments(term);
  switch (terms.op(term)) {
    case Op::Constant: return terms.value(term).number();
    case Op::ToReal: return sum_value(arguments[0]);
    case Op::Neg: return -sum_value(arguments[0]);
    case Op::Add: {
      Rational sum;
      for (const TermId summand : arguments) sum = sum + sum_value(summand);
      return sum;
    }
    case Op::Mul:
      if (!terms.is_constant(arguments[0])) break;
      return sum_value(arguments[0]) * sum_value(arguments[1]);
    default: break;  // A term with any other operator is an atom to arithmetic.
  }
  return arithmetic_.value(term);
}

Value Extensions::value(TermId term) const {
  const Sort sort = terms.sort(term);
  if (terms.is_constant(term)) return terms.value(term);
  if (sort.is_numeric()) return Value::of_number(sort, sum_value(term));
  if (sort == Sort::string()) return strings_.value(term);
  if (sort != Sort::regex()) return encoder_.value(term);

  const std::optional<Value> language =
      info(terms.op(term)).theory == Theory::Regexes ? evaluate_operator(term) : std::nullopt;
  if (!language) throw Unevaluable("an unknown regular expression has no value");
  return *language;
}

bool Extensions::check() {
  arithmetic_.choose_infinitesimal();
  for (Extension* theory : theories_) theory->check();
  return strings_.has_values() && !context.has_deferred();
}

/// Whether `term` is simpler than the extension term `original`: it does not contain `original`,
/// and has no new extension term other than a string length or a concatenation.
bool Extensions::is_simpler(TermId term, TermId original) {
  bool simpler = true;
  absl::flat_hash_set<TermId> seen;
  const auto is_done = [&](TermId part) {
    simpler &= part != original;
    return !simpler || is_encoded(part) || seen.contains(part);
  };
  walk_up(terms, term, is_done, [&](TermId part) {
    const Op op = terms.op(part);
    const bool is_hard = is_purified(terms, part) || Nonlinear::owns(terms, part) ||
                         Encoder::is_quadratic(terms, part);
    simpler &= !is_hard || op == Op::StrLen || op == Op::StrConcat;
    seen.insert(part);
  });
  return simpler;
}

void Extensions::simplify() {
  if (!options_.simplification) return;
  for (Extension* theory : theories_) theory->derive_substitution();

  absl::flat_hash_map<TermId, std::pair<TermId, Reason>> first_with_form;
  for (const auto [term, owner] : purified_) {
    context.meter.tick();
    Reason reason;
    const TermId substituted = owner->substitute(term, reason);
    const TermId form = substituted == term ? term : builder.rewrite(substituted);
    if (form != term && is_simpler(form, term)) {
      const bool is_new = simplified_.emplace(term, form).second;
      if (is_new) learn(Inference::Simplification, reason, builder.equal(term, form));
      continue;
    }

    // The form is no simpler, but two terms with the same form are equal.
    const auto [found, is_first] = first_with_form.try_emplace(form, term, reason);
    if (is_first) continue;
    const auto& [earlier, earlier_reason] = found->second;
    const bool is_new = simplified_.emplace(term, earlier).second;
    if (!is_new) continue;
    reason.add(earlier_reason);
    learn(Inference::Simplification, reason, builder.equal(term, earlier));
  }
}

/// Whether the value of `term` differs from what its operator gives on the values of its arguments.
bool Extensions::is_wrong(TermId term) const {
  const std::optional<Value> right = evaluate_operator(term);
  return right && *right != value(term);
}

void Extensions::refine(Terms falsified) {
  absl::flat_hash_set<TermId> relevant;
  for (const TermId formula : falsified) {
    walk_up(
        terms, formula, [&](TermId part) { return relevant.contains(part); },
        [&](TermId part) { relevant.insert(part); });
  }
  context.meter.tick(relevant.size() + purified_.size());

  for (const bool wanted : {true, false}) {
    for (Extension* theory : theories_) {
      TermList wrong;
      for (const auto [term, owner] : purified_) {
        if (owner == theory && relevant.contains(term) == wanted && is_wrong(term))
          wrong.push_back(term);
      }
      if (!wrong.empty()) theory->refine(wrong);
    }
    if (context.has_deferred() || encoder_.has_demands()) return;
  }
}

}  // namespace rulesmith
