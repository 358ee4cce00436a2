#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "solver/formats/semantics/phrase.h"

// Says a term of SMT-LIB in the operators of another language. This is instruction selection: each
// operator's meaning is a tile, and the cheapest well-typed cover of the term wins.
//
// An operator may be less defined than the term that it covers, and a likeness is not even equal to
// it. So what is written with this must be read back and checked.

namespace rulesmith {

/// The first named type that has `sort`, and is constant or not as asked. Failing that, the sort.
Type usual_type(const Semantics& semantics, Sort sort, bool is_constant);

struct PhrasedRule {
  Phrase lhs;
  Phrase rhs;
  /// One for each conjunct of the condition.
  std::vector<Phrase> guards;
  /// The leaf of each parameter.
  std::vector<Phrase> variables;
};

class Phraser {
 public:
  /// The type of the variables of a sort, of the symbolic constants if `is_constant`. It is also
  /// that of the sides, and for a constant Bool that of the guards.
  using TypeChoice = std::function<Type(Sort sort, bool is_constant)>;

  /// `semantics` must outlive this and its phrases. Without `choose`, types are the usual ones.
  explicit Phraser(const Semantics& semantics, TypeChoice choose = {});

  /// The sorts of `rule` are exact. Throws Unsupported if the language cannot say it.
  PhrasedRule phrase(const RewriteRule& rule) const;
  /// The conjuncts of `condition`, which has no call, over `parameters` of the types `types`.
  /// Throws Unsupported.
  std::vector<Phrase> phrase_guard(const Pattern& condition, std::span<const Parameter> parameters,
                                   std::span<const Type> types) const;
  /// Likewise, for any term that is to have the type `wanted`.
  Phrase phrase_term(const Pattern& term, const Type& wanted, std::span<const Parameter> parameters,
                     std::span<const Type> types) const;

 private:
  class Cover;

  struct Tile {
    const Operation* operation;
    Pattern pattern;
    bool is_likeness;
  };

  void add_tile(const Operation& operation, const Pattern& pattern, bool is_likeness);

  const Semantics& semantics_;
  TypeChoice choose_;
  /// By the operator at their root. Conversions, which cover no operator, are under Op::Variable.
  std::map<Op, std::vector<Tile>> tiles_;
};

}  // namespace rulesmith
