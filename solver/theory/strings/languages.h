#pragma once

#include "solver/theory/strings/automaton.h"
#include "solver/theory/strings/cells.h"
#include "solver/theory/strings/normal_forms.h"

namespace rulesmith {

/// Membership in regular expressions without variables.
///
/// The memberships of a class, and of the parts of its normal form, are intersected to see which
/// lengths they leave. Characters are then chosen greedily. Only where that fails is a membership
/// unfolded into a formula on the codes of the characters, for the search to solve.
class Languages {
 public:
  Languages(Abstraction& base, WordForms& forms, Cells& cells)
      : base_(base), forms_(forms), cells_(cells) {}

  /// Takes the atom if it says that a string is in a fixed language.
  void add(TermId atom);
  bool has(TermId atom) const { return numbers_.contains(atom); }
  bool has_memberships() const { return has_memberships_; }

  void check_lengths();
  void choose_characters();
  /// For a membership that the characters do not bear out.
  void refine(TermId atom);

 private:
  struct Test {
    TermId atom;
    TermId text;
    Regex language;
  };
  struct Class {
    TermId text;
    std::vector<const Test*> tests{};
    bool has_membership = false;
  };
  /// Where a string must be, as far as its characters are chosen.
  struct Run {
    Automaton* automaton;
    std::vector<Cells::Id> groups;
  };

  using Cores = absl::flat_hash_map<TermId, std::pair<Regex, Reason>>;

  Automaton& automaton_of(const Regex& language);
  Regex language_of(const Test& test, TermId text, Reason& reason);
  Regex language_of(TermId text, Reason& reason);
  Regex language_of_parts(Terms parts, Reason& reason);
  bool check_length(TermId text, const Regex& language, const Reason& reason);
  void check_core(TermId form, Regex language, const Reason& reason, Cores& cores);
  bool is_feasible(const Run& run);
  void choose_character(Cells::Id group, std::span<const Run* const> runs);
  TermId in_ranges(Automaton& automaton, TermId code, const std::vector<bool>& ranges);
  TermId unfolded(Automaton& automaton, TermId text);

  Abstraction& base_;
  WordForms& forms_;
  Cells& cells_;
  std::vector<Test> tests_;
  absl::flat_hash_map<TermId, size_t> numbers_;
  bool has_memberships_ = false;
  std::vector<Class> classes_;
  absl::flat_hash_map<NodeId, size_t> class_numbers_;
  absl::flat_hash_map<Regex, std::unique_ptr<Automaton>, RegexHash> automata_;
};

/// The code of the character of `text` at `position`, or -1.
Expression code_at(ext::Extender& x, TermId text, TermId position);

}  // namespace rulesmith
