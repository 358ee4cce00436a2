#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "enumerator/check/survey/repertoire.h"
#include "enumerator/terms/sampling/value_source.h"

namespace rulesmith {

/// Draws the random terms of a survey.
///
/// A rewrite applies to a pattern, which has few distinct operators, mostly of one theory, and
/// often has the same operand twice. Independent choices among a hundred operators hardly ever make
/// such a term. So each term favours the operators that it has already and the theory of its root,
/// and repeats its own subterms, either exactly or with one change.
class TermDrawer {
 public:
  /// `repertoire` must outlive this. No term is drawn with more than `max_size` operators, not
  /// counting repeated subterms and the operators of leaves.
  TermDrawer(TermStore& terms, const Repertoire& repertoire, uint32_t max_size, uint64_t seed);

  TermId draw();

 private:
  const Signature& choose_overload(const Repertoire::Overloads& overloads);
  const Repertoire::Overloads& choose_operator(std::span<const Repertoire::Overloads> operators);
  TermId apply(const Signature& signature, uint32_t size);
  TermId grow(Sort sort, uint32_t size);
  TermId draw_leaf(Sort sort);
  TermId earlier_part(Sort sort, bool is_leaf);
  TermId vary(TermId term);

  TermStore& terms_;
  const Repertoire& repertoire_;
  uint32_t max_size_;
  Random random_;
  ValueSource values_;
  std::map<Theory, std::vector<const Repertoire::Overloads*>> by_theory_;

  // The term that is being drawn.
  Theory theory_ = Theory::Core;
  std::vector<Op> used_;
  std::vector<TermId> parts_;
};

}  // namespace rulesmith
