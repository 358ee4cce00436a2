#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "solver/rewriter/normaliser.h"
#include "solver/rewriter/rewriter.h"
#include "solver/sat/meter.h"
#include "solver/term/term_map.h"

namespace rulesmith::quantifiers {

/// The parts of a `forall` in normal form.
struct Quantified {
  Quantified(const TermStore& terms, TermId formula);

  Terms variables;
  std::vector<Terms> patterns;
  TermId body;
};

/// Builds the normal form of quantified formulas. That form has no `exists`, and each bound
/// variable has a higher number than every variable that is bound inside its scope. So formulas
/// that differ only in the names of bound variables are the same term, and substitution never meets
/// capture or shadowing.
class Binders {
 public:
  /// `rewriter` rewrites the body of each quantifier. If `simplifies`, scopes are shrunk, nested
  /// quantifiers are joined, and variables that an equality defines are eliminated.
  Binders(Normaliser& normaliser, Rewriter& rewriter, Meter& meter, bool simplifies)
      : normaliser_(normaliser),
        terms_(normaliser.terms()),
        rewriter_(rewriter),
        meter_(meter),
        simplifies_(simplifies) {}

  /// The normal form of `formula`. A formula without quantifiers is returned as it is.
  TermId normal_form(TermId formula);
  /// `term` with each of `from` replaced by the term at the same position in `to`, which may be
  /// longer. The subterms that change are normalised again.
  TermId replace(TermId term, Terms from, Terms to);
  /// Whether a bound variable occurs in `term`, even one that `term` itself binds.
  bool has_bound_variable(TermId term) { return height(term) > 0; }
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
  bool eliminate_one_variable(Clause& clause);
  bool open_constructor(Clause& clause);
  TermId solution(TermId literal, TermId variable);
  TermId bind(Clause clause);
  uint32_t height(TermId term);

  Normaliser& normaliser_;
  TermStore& terms_;
  Rewriter& rewriter_;
  Meter& meter_;
  bool simplifies_;
  /// The bound variables, by number and sort.
  std::map<std::pair<uint32_t, uint32_t>, TermId> numbered_;
  /// For each term, one more than the highest number of a bound variable in it, or 0 if it has
  /// none.
  TermMap<uint32_t> heights_;
  TermMap<TermId> normal_forms_;
};

/// The distinct operands of `formula` when it is read as an `and` or an `or`, as `connective` says.
/// Nested connectives are flattened, also through negations.
std::vector<TermId> operands_of(Normaliser& normaliser, Op connective, TermId formula);

/// The `and` or `or` of any number of formulas.
TermId joined(Normaliser& normaliser, Op connective, Terms formulas);

/// Whether any of `variables` occurs in `term`.
bool mentions(const TermStore& terms, TermId term, Terms variables);

/// Solves `equality` for `part`, where that takes no more than moving summands to the other side.
/// Returns a term in which `part` does not occur, or kNoTerm.
TermId isolate(Normaliser& normaliser, TermId equality, TermId part);

}  // namespace rulesmith::quantifiers
