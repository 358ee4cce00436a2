#pragma once

#include <map>
#include <vector>

#include "solver/rewriter/normaliser.h"
#include "solver/rewriter/rewriter.h"
#include "solver/sat/meter.h"

namespace rulesmith::quantifiers {

/// The parts of a `forall` in normal form.
struct Quantified {
  Quantified(const TermStore& terms, TermId formula);

  Terms variables;
  std::vector<Terms> patterns;
  TermId body;
};

/// The normal form of quantified formulas. There is no `exists` in it, and a bound variable is
/// numbered above all that are bound inside its scope. So formulas that differ only in their names
/// are one term, and substitution can neither capture a variable nor meet a hidden one.
class Binders {
 public:
  /// `rewriter` gets each body. Unless `simplifies`, scopes and variables stay as they are.
  Binders(Normaliser& normaliser, Rewriter& rewriter, Meter& meter, bool simplifies)
      : normaliser_(normaliser),
        terms_(normaliser.terms()),
        rewriter_(rewriter),
        meter_(meter),
        simplifies_(simplifies) {}

  TermId normal_form(TermId formula);
  /// The normal form of `term`, with `to` in the place of `from`.
  TermId replace(TermId term, Terms from, Terms to);
  /// Whether there is a bound variable in `term`.
  bool is_open(TermId term) { return height(term) > 0; }
  /// A new constant for each of `variables`.
  std::vector<TermId> fresh_copies(Terms variables);

 private:
  /// A `forall` over a disjunction, while it is being simplified.
  struct Clause {
    std::vector<TermId> variables;
    std::vector<TermId> literals;
    std::vector<TermList> patterns{};
  };

  TermId forall(Terms variables, TermId body);
  TermId simplified(Clause clause);
  void join_nested(Clause& clause);
  bool solve_one(Clause& clause);
  TermId solution(TermId literal, TermId variable);
  TermId bind(Clause clause);
  uint32_t height(TermId term);

  Normaliser& normaliser_;
  TermStore& terms_;
  Rewriter& rewriter_;
  Meter& meter_;
  bool simplifies_;
  std::map<std::pair<uint32_t, uint32_t>, TermId> numbered_;  // By number and sort.
  TermMap<uint32_t> heights_;  // One more than the highest number in a term.
  TermMap<TermId> normal_forms_;
};

/// The operands of `formula` as an `and` or an `or`, through any nesting and negations.
std::vector<TermId> operands_of(Normaliser& normaliser, Op connective, TermId formula);

/// The `and` or `or` of any number of formulas.
TermId joined(Normaliser& normaliser, Op connective, Terms formulas);

/// Whether any of `variables` is in `term`.
bool mentions(const TermStore& terms, TermId term, Terms variables);

/// What `part` is if `equality` holds, where that takes no more than moving summands across. It
/// does not have `part` in it. Otherwise kNoTerm.
TermId isolate(Normaliser& normaliser, TermId equality, TermId part);

}  // namespace rulesmith::quantifiers
