// A small term with conditions becomes an ordered decision diagram: the least condition goes to the
// root, each branch is rewritten with what it knows, and a test that makes no difference is
// dropped.

#include <algorithm>

#include "solver/rewriter/ext/connectives.h"
#include "solver/rewriter/ext/entailment.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/thresholds.h"

namespace rulesmith::ext {
namespace {

constexpr uint32_t kLargestTerm = 120;
constexpr size_t kMostConditions = 5;

/// What is inside a quantifier may speak of its variables, and cannot be tested outside.
bool is_closed_off(const TermStore& terms, TermId term) {
  return info(terms.op(term)).theory == Theory::Quantifiers;
}

/// The atoms of a term that have no condition inside.
struct Conditions {
  Conditions(Extender& x, TermId term) { collect(x, term); }

  void collect(Extender& x, TermId term) {
    const bool is_atom = x.terms.sort(term) == Sort::boolean() && !is_connective(x.terms, term);
    const bool has_ite = x.measure(term).has_ite && !is_closed_off(x.terms, term);
    if (is_atom && !has_ite) {
      const bool is_new = std::ranges::count(atoms, term) == 0;
      if (is_new && !x.terms.is_constant(term)) atoms.push_back(term);
      has_repeats |= !is_new;
    } else if (has_ite || is_connective(x.terms, term)) {
      is_formula &= is_connective(x.terms, term);
      for (const TermId argument : x.terms.arguments(term)) collect(x, argument);
    }
  }

  TermList atoms;
  bool has_repeats = false;
  /// Whether the term is built from the atoms by connectives alone.
  bool is_formula = true;
};

/// The two sides of an equality, such that the first may be replaced by the second.
std::optional<std::pair<TermId, TermId>> solved(Extender& x, TermId atom) {
  if (x.terms.op(atom) != Op::Equal) return std::nullopt;
  auto [a, b] = normal_form::sides_of(x.normaliser, atom);
  if (x.normaliser.precedes(a, b)) std::swap(a, b);
  if (x.terms.is_constant(b)) return {{a, b}};
  if (x.terms.op(b) == Op::Variable) return {{a, b}};
  if (x.terms.op(a) == Op::Variable) return {{b, a}};
  return std::nullopt;
}

/// An equality tells its branch the most, so it comes first.
auto rank(Extender& x, TermId atom) {
  const auto equation = solved(x, atom);
  const int kind = !equation ? 3
                             : (x.terms.op(equation->first) != Op::Variable
                                    ? 2
                                    : (x.terms.is_constant(equation->second) ? 0 : 1));
  return std::tuple(kind, x.measure(atom).size, x.terms.hash(atom));
}

TermId transform(Extender& x, TermId term, absl::FunctionRef<TermId(TermId)> image) {
  if (const TermId given = image(term); given != term) return given;
  if (x.terms.arguments(term).empty() || is_closed_off(x.terms, term)) return term;
  TermList arguments;
  for (const TermId argument : x.terms.arguments(term))
    arguments.push_back(transform(x, argument, image));
  const bool same = std::ranges::equal(arguments, x.terms.arguments(term));
  return same ? term : x.make(x.terms.head(term), arguments);
}

/// One branch of a test.
class Branch {
 public:
  Branch(Extender& x, TermId atom, bool truth)
      : x_(x), atom_(atom), truth_(truth), equation_(truth ? solved(x, atom) : std::nullopt) {}

  TermId rewrite(TermId term) {
    return x_.rewrite(transform(x_, term, [&](TermId part) { return image(part); }));
  }

  bool agree(TermId a, TermId b) {
    return x_.measure(a).size <= kLargestTerm && x_.measure(b).size <= kLargestTerm &&
           rewrite(a) == rewrite(b);
  }

  /// Whether `other`, which is of the opposite branch, can stand for `own` in this one.
  bool can_use(TermId other, TermId own) {
    if (x_.measure(other).size > kLargestTerm || x_.measure(own).size > kLargestTerm) return false;
    other = rewrite(other);
    const Terms sides = x_.terms.arguments(atom_);
    if (other == own || x_.terms.op(atom_) != Op::Le || x_.terms.op(sides[0]) != Op::Variable ||
        x_.terms.sort(sides[0]) != Sort::integer())
      return other == own;
    // The logarithm is any natural number, so this is any integer on our side of the bound.
    const TermId distance = x_.make(Op::Log2, {sides[0]});
    const TermId value = truth_ ? x_.make(Op::Sub, {sides[1], distance})
                                : x_.make(Op::Add, {sides[1], x_.integer(1), distance});
    const auto within = [&](TermId term) {
      return x_.rewrite(
          transform(x_, term, [&](TermId part) { return part == sides[0] ? value : part; }));
    };
    return within(other) == within(own);
  }

 private:
  TermId image(TermId term) {
    if (term == atom_) return x_.boolean(truth_);
    if (equation_ && term == equation_->first) return equation_->second;
    const bool is_atom = x_.terms.sort(term) == Sort::boolean() && !is_connective(x_.terms, term);
    if (!is_atom || x_.terms.arguments(term).empty() || x_.terms.arguments(atom_).empty())
      return term;
    if (const TermId neighbour = beside(x_, atom_, truth_, term); neighbour != term)
      return neighbour;
    const TermId literal = truth_ ? atom_ : x_.negation(atom_);
    for (const bool truth : {false, true}) {
      if (x_.entailment().excludes(literal, truth ? x_.negation(term) : term))
        return x_.boolean(truth);
    }
    return term;
  }

  Extender& x_;
  TermId atom_;
  bool truth_;
  std::optional<std::pair<TermId, TermId>> equation_;
};

/// If the branches agree at the bound itself, it could go to either. It goes to the upper one.
TermId with_least_bound(Extender& x, TermId atom, TermId then, TermId otherwise) {
  const std::optional<Threshold> test = Threshold::read(x, atom, x.terms.op(atom));
  const auto agree_at = [&](const Integer& number) {
    const TermId tie = x.rewrite(test->exactly(x, number));
    return x.terms.op(tie) == Op::Equal && Branch(x, tie, true).agree(then, otherwise);
  };
  const bool can_move = test && (test->other == kNoTerm || test->value == 0);
  if (!can_move || !agree_at(test->value) || (test->other == kNoTerm && agree_at(test->value - 1)))
    return atom;
  const TermId lower = test->at_most(x, test->value - 1);
  return test->is_negated ? x.negation(lower) : lower;
}

}  // namespace

TermId split_cases(Extender& x, TermId term) {
  const Extender::Measure measure = x.measure(term);
  if (measure.size > kLargestTerm || is_closed_off(x.terms, term) ||
      (!measure.has_ite && !is_connective(x.terms, term)))
    return term;
  const Conditions conditions(x, term);
  const Terms atoms = conditions.atoms;
  const auto is_variable = [&](TermId atom) { return x.terms.op(atom) == Op::Variable; };
  const bool is_propositional =
      conditions.is_formula && (atoms.size() == 1 || std::ranges::all_of(atoms, is_variable));
  if (atoms.empty() || atoms.size() > kMostConditions || is_propositional) return term;

  const TermId atom = std::ranges::min(atoms, {}, [&](TermId each) { return rank(x, each); });
  Branch yes(x, atom, true);
  Branch no(x, atom, false);
  const TermId then = yes.rewrite(term);
  const TermId otherwise = no.rewrite(term);
  if (then == otherwise || yes.can_use(otherwise, then)) return otherwise;
  if (no.can_use(then, otherwise)) return then;
  if (x.terms.op(atom) == Op::Equal && x.measure(otherwise).size <= kLargestTerm) {
    const TermId raised =
        transform(x, otherwise, [&](TermId part) { return raised_over(x, atom, part); });
    if (raised != otherwise && yes.can_use(raised, then)) return raised;
  }
  const TermId whole = x.ite(with_least_bound(x, atom, then, otherwise), then, otherwise);
  // A plainer formula is better, unless it repeats an atom: then its parts would be split in turn.
  const TermId plain = x.has(Group::BoolSmall) ? small_formula(x, whole) : whole;
  const TermId result = plain == whole || Conditions(x, plain).has_repeats ? whole : plain;
  return result == term ? kNoTerm : result;
}

}  // namespace rulesmith::ext
