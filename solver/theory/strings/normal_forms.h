#pragma once

#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/theory/extension.h"
#include "solver/theory/uf/egraph.h"

namespace rulesmith {

/// The normal forms of classes of equal strings, after Liang et al. (CAV 2014).
///
/// The normal form of a class is its constant, if it has one. Otherwise it is one of its
/// concatenations, with each part replaced by its own normal form, or else any term of the class.
/// So under x = y ++ z and y = "a", the normal form of x is "a" ++ z. Normal forms are the
/// substitution that simplifies extension terms, and comparing them solves word equations.
class StringNormalForms {
 public:
  StringNormalForms(Abstraction& base, Egraph& egraph) : base_(base), egraph_(egraph) {}

  /// Groups `strings` into classes for a new assignment. Where two strings of a class have
  /// different lengths, learns that their lengths are equal.
  void reset(Terms strings);
  /// The normal form of the class of `text`. Adds to `reason` why it equals `text`.
  TermId normal_form(TermId text, Reason& reason);
  /// The word equations: pairs of concatenations or constants that are in one class.
  std::vector<std::pair<TermId, TermId>> equations() const;
  /// Cancels the common ends of the two sides of a word equation, and learns what follows from the
  /// first parts that differ. If these parts have different lengths and `may_split` is true, the
  /// lemma splits the longer part in two, unless the parts are too high as terms. That limit keeps
  /// an equation from being split for ever.
  void unify(TermId a, TermId b, bool may_split);
  /// Learns `equality`, which is assigned false, if its sides have the same normal form.
  void learn_if_forms_equal(TermId equality);
  /// Adds to `reason` why `a` and `b`, which must be in one class, are equal.
  void explain(TermId a, TermId b, Reason& reason) {
    egraph_.explain_equality(egraph_.find(a), egraph_.find(b), reason.literals);
  }
  NodeId class_of(TermId text) const { return egraph_.root(egraph_.find(text)); }

 private:
  struct Class {
    TermId first;
    TermList words{};  // The constant first, and then the concatenations.
    TermId form = kNoTerm;
    /// The term that `form` was made from.
    TermId origin = kNoTerm;
    /// Why `origin` equals `form`.
    std::vector<Literal> premises{};
  };

  TermId expand(TermId word, Reason& reason);

  Abstraction& base_;
  Egraph& egraph_;
  std::vector<Class> classes_;
  absl::flat_hash_map<NodeId, size_t> numbers_;
  int depth_ = 0;
};

}  // namespace rulesmith
