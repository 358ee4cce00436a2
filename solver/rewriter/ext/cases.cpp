// The steps of `ext` that split a small term on its conditions.
//
// Any term t equals (ite c t1 t0), where t1 and t0 are t simplified on the assumption that the atom
// c is true, and false. Splitting on the atoms in a fixed order, and dropping the tests that make
// no difference, gives an ordered decision diagram. So terms that differ only in how they arrange
// their conditions become the same term. Here a branch also uses what its test says: the
// substitution of an equality, or the consequences of a bound.

#include <algorithm>
#include <tuple>
#include <utility>

#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/comparisons.h"
#include "solver/rewriter/ext/connectives.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

/// The work is exponential in the number of atoms. The bound on size also lets the walks recurse.
constexpr size_t kMostAtoms = 5;
constexpr uint32_t kLargestSplitTerm = 120;

bool is_small_enough(ExtRewriter& ext, TermId term) {
  return ext.measure(term).size <= kLargestSplitTerm;
}

/// An atom inside a quantifier may speak of its variables, and so cannot be tested outside.
bool is_quantifier(const TermStore& terms, TermId term) {
  return info(terms.op(term)).theory == Theory::Quantifiers;
}

/// The atoms that a term can be split on: those that have no `ite` inside.
struct Conditions {
  Conditions(ExtRewriter& ext, TermId term) { collect(ext, term); }

  void collect(ExtRewriter& ext, TermId term) {
    const bool has_ite = ext.measure(term).has_ite && !is_quantifier(ext.terms, term);
    if (is_atom(ext.terms, term) && !has_ite) {
      const bool is_new = std::ranges::count(atoms, term) == 0;
      if (is_new && !ext.terms.is_constant(term)) atoms.push_back(term);
      has_repeated_atom |= !is_new;
    } else if (has_ite || is_connective(ext.terms, term)) {
      has_only_connectives &= is_connective(ext.terms, term);
      for (const TermId argument : ext.terms.arguments(term)) collect(ext, argument);
    }
  }

  TermList atoms;
  bool has_repeated_atom = false;
  /// Whether the term is built from the atoms by connectives alone.
  bool has_only_connectives = true;
};

struct Replacement {
  TermId from;
  TermId to;  // A constant or a variable.
};

/// What may be replaced by what where `atom` is true, if it is an equality with a simple side.
std::optional<Replacement> replacement_of(ExtRewriter& ext, TermId atom) {
  const TermStore& terms = ext.terms;
  if (terms.op(atom) != Op::Equal) return std::nullopt;
  auto [greater, less] = ext.normaliser.sides_of(atom);
  if (ext.normaliser.precedes(greater, less)) std::swap(greater, less);
  if (terms.is_constant(less) || terms.op(less) == Op::Variable) return Replacement{greater, less};
  if (terms.op(greater) == Op::Variable) return Replacement{less, greater};
  return std::nullopt;
}

/// The kinds of test, from those that tell their branch the most.
enum class TestKind : uint8_t { FixesVariable, EquatesVariables, ReplacesTerm, Other };

TestKind kind_of_test(ExtRewriter& ext, TermId atom) {
  const std::optional<Replacement> replacement = replacement_of(ext, atom);
  if (!replacement) return TestKind::Other;
  if (ext.terms.op(replacement->from) != Op::Variable) return TestKind::ReplacesTerm;
  return ext.terms.is_constant(replacement->to) ? TestKind::FixesVariable
                                                : TestKind::EquatesVariables;
}

/// The atom that goes to the root of the diagram.
TermId first_test(ExtRewriter& ext, Terms atoms) {
  return std::ranges::min(atoms, {}, [&](TermId atom) {
    return std::tuple(kind_of_test(ext, atom), ext.measure(atom).size, ext.terms.hash(atom));
  });
}

/// Replaces each outermost subterm that `image` changes. It does not enter quantifiers.
TermId map_subterms(ExtRewriter& ext, TermId term, absl::FunctionRef<TermId(TermId)> image) {
  const TermId mapped = image(term);
  if (mapped != term) return mapped;
  const Terms given = ext.terms.arguments(term);
  if (given.empty() || is_quantifier(ext.terms, term)) return term;

  TermList arguments;
  for (const TermId argument : given) arguments.push_back(map_subterms(ext, argument, image));
  return std::ranges::equal(arguments, given) ? term : ext.make(ext.terms.head(term), arguments);
}

/// Rewrites on the assumption that one atom is true, or false.
class Branch {
 public:
  Branch(ExtRewriter& ext, TermId atom, bool truth)
      : ext_(ext),
        atom_(atom),
        truth_(truth),
        replacement_(truth ? replacement_of(ext, atom) : std::nullopt) {}

  TermId rewrite(TermId term) {
    const auto image = [&](TermId subterm) { return apply_assumption(subterm); };
    return ext_.rewrite(map_subterms(ext_, term, image));
  }

  bool are_equal(TermId a, TermId b) {
    return is_small_enough(ext_, a) && is_small_enough(ext_, b) && rewrite(a) == rewrite(b);
  }

  /// Whether `other` equals `own` in this branch. `own` has been rewritten here already.
  bool can_use(TermId other, TermId own) {
    if (!is_small_enough(ext_, other) || !is_small_enough(ext_, own)) return false;
    const TermId rewritten = rewrite(other);
    if (rewritten == own) return true;
    return is_bound_on_variable() && are_equal_within_bound(rewritten, own);
  }

 private:
  /// What the assumption makes of `term` as a whole, or else `term`.
  TermId apply_assumption(TermId term) {
    const TermStore& terms = ext_.terms;
    if (term == atom_) return ext_.boolean(truth_);
    if (replacement_ && term == replacement_->from) return replacement_->to;
    const bool may_be_related =
        is_atom(terms, term) && !terms.arguments(term).empty() && !terms.arguments(atom_).empty();
    if (!may_be_related) return term;

    const TermId simpler = simplify_under(ext_, atom_, truth_, term);
    if (simpler != term) return simpler;
    const TermId assumption = truth_ ? atom_ : ext_.negation(atom_);
    if (ext_.entailment().excludes(assumption, term)) return ext_.boolean(false);
    if (ext_.entailment().excludes(assumption, ext_.negation(term))) return ext_.boolean(true);
    return term;
  }

  bool is_bound_on_variable() const {
    if (ext_.terms.op(atom_) != Op::Le) return false;
    const TermId subject = ext_.terms.argument(atom_, 0);
    return ext_.terms.op(subject) == Op::Variable && ext_.terms.sort(subject) == Sort::integer();
  }

  /// The atom is i <= c. Replaces i by a term that takes just the values on our side of c. That is
  /// c - n or c + 1 + n, for a natural number n. `(int.log2 i)` serves as n, since it takes every
  /// natural value and the rewriter knows that it is not negative.
  bool are_equal_within_bound(TermId a, TermId b) {
    const TermId variable = ext_.terms.argument(atom_, 0);
    const TermId bound = ext_.terms.argument(atom_, 1);
    const TermId natural = ext_.make(Op::Log2, {variable});
    const TermId value = truth_ ? ext_.make(Op::Sub, {bound, natural})
                                : ext_.make(Op::Add, {bound, ext_.integer(1), natural});
    const auto image = [&](TermId subterm) { return subterm == variable ? value : subterm; };
    const TermId a_within = ext_.rewrite(map_subterms(ext_, a, image));
    const TermId b_within = ext_.rewrite(map_subterms(ext_, b, image));
    return a_within == b_within;
  }

  ExtRewriter& ext_;
  TermId atom_;
  bool truth_;
  std::optional<Replacement> replacement_;
};

/// The test for a diagram with these branches. If they agree where a quantity is just at its bound
/// k, then q <= k and q <= k - 1 would both do. The second is chosen.
TermId canonical_test(ExtRewriter& ext, TermId atom, TermId then, TermId otherwise) {
  const std::optional<Comparison> test = Comparison::read(ext, atom, ext.terms.op(atom));
  if (!test || (test->is_of_sign() && test->value != 0)) return atom;

  const auto agree_at = [&](const Integer& number) {
    const TermId equality = ext.rewrite(test->exactly(ext, number));
    return ext.terms.op(equality) == Op::Equal &&
           Branch(ext, equality, true).are_equal(then, otherwise);
  };
  if (!agree_at(test->value)) return atom;
  // If they agree one lower as well, the bound might be lowered without end.
  if (!test->is_of_sign() && agree_at(test->value - 1)) return atom;
  return test->with_bound(ext, test->value - 1);
}

/// A diagram that is a formula is written with plain connectives, unless that would repeat an atom.
/// The operands would then be split again.
TermId tidy_diagram(ExtRewriter& ext, TermId diagram) {
  if (!ext.has(Group::BoolSmall)) return diagram;
  const std::optional<Rewritten> plain = small_formula(ext, diagram);
  if (!changes(plain, diagram) || Conditions(ext, plain->term).has_repeated_atom) return diagram;
  return plain->term;
}

Rewritten split_on(ExtRewriter& ext, TermId term, TermId atom) {
  Branch if_true(ext, atom, true);
  Branch if_false(ext, atom, false);
  const TermId then = if_true.rewrite(term);
  const TermId otherwise = if_false.rewrite(term);

  // match:  a term where one branch is right in the other case too, as in (ite (= s t) s t)
  // result: that branch, t
  if (then == otherwise || if_true.can_use(otherwise, then)) {
    return {Rewrite::CasesNeedlessTest, otherwise};
  }
  if (if_false.can_use(then, otherwise)) return {Rewrite::CasesNeedlessTest, then};

  // match:  (ite (= i 3) a (ite (<= i 2) a b)), where a bound stops just short of an equality
  // result: (ite (<= i 3) a b)
  if (ext.terms.op(atom) == Op::Equal && is_small_enough(ext, otherwise)) {
    const auto extend = [&](TermId subterm) { return extend_over(ext, atom, subterm); };
    const TermId extended = map_subterms(ext, otherwise, extend);
    if (extended != otherwise && if_true.can_use(extended, then)) {
      return {Rewrite::CasesExtendBound, extended};
    }
  }

  // match:  any other term with a condition c, as in (bvadd (ite c s t) u)
  // result: (ite c (bvadd s u) (bvadd t u)), where each branch is rewritten under its assumption
  const TermId test = canonical_test(ext, atom, then, otherwise);
  return {Rewrite::CasesSplit, tidy_diagram(ext, ext.ite(test, then, otherwise))};
}

}  // namespace

std::optional<Rewritten> split_cases(ExtRewriter& ext, TermId term) {
  const bool has_conditions = ext.measure(term).has_ite || is_connective(ext.terms, term);
  if (!has_conditions || !is_small_enough(ext, term) || is_quantifier(ext.terms, term)) {
    return std::nullopt;
  }
  const Conditions conditions(ext, term);
  const Terms atoms = conditions.atoms;
  if (atoms.empty() || atoms.size() > kMostAtoms) return std::nullopt;

  // If no atom can say anything of another, `small_formula` does as well and is quicker.
  const auto is_variable = [&](TermId atom) { return ext.terms.op(atom) == Op::Variable; };
  const bool are_unrelated = atoms.size() == 1 || std::ranges::all_of(atoms, is_variable);
  if (conditions.has_only_connectives && are_unrelated) return std::nullopt;
  return split_on(ext, term, first_test(ext, atoms));
}

}  // namespace rulesmith::ext
