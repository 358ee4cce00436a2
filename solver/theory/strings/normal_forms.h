#pragma once

#include "solver/theory/extension.h"
#include "solver/theory/uf/egraph.h"

namespace rulesmith {

/// The normal forms of Liang et al. (CAV 2014). That of a class of equal strings is its constant,
/// or else one of its concatenations with the normal forms of the parts put in, or else one of its
/// terms. They are the substitution that an assignment derives, and comparing them solves word
/// equations.
class WordForms {
 public:
  WordForms(Abstraction& base, Egraph& egraph) : base_(base), egraph_(egraph) {}

  /// For a new assignment. Learns that the strings of a class have one length, where they do not.
  void reset(Terms strings);
  /// The normal form of the class of `text`.
  TermId of(TermId text, Reason& reason);
  /// The pairs of concatenations or constants that are of one class.
  std::vector<std::pair<TermId, TermId>> equations() const;
  /// Compares the normal forms of such a pair. If they part at strings of different lengths and it
  /// `may_split`, the longer is cut in two.
  void unify(TermId a, TermId b, bool may_split);
  /// Learns that a false equality is true, if its sides have one normal form.
  void separate(TermId equality);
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
