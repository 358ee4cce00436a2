#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/theory/strings/automaton.h"
#include "solver/theory/strings/cells.h"
#include "solver/theory/strings/normal_forms.h"

namespace rulesmith {

/// Decides membership in regular expressions that have no variables.
///
/// There are three stages. First, the languages of a class of equal strings, and of the parts of
/// its normal form, are intersected to see which lengths they allow. Then characters are chosen
/// greedily. Only if that fails is a membership unfolded into a formula on the codes of the
/// characters, for the search to solve.
class Languages {
 public:
  Languages(Abstraction& base, StringNormalForms& forms, Cells& cells)
      : base_(base), forms_(forms), cells_(cells) {}

  /// Keeps `atom` if it says that a string is in a fixed language: a `str.in_re` with a ground
  /// expression, or a containment, prefix, suffix or equality with a constant. Ignores other terms.
  void add(TermId atom);
  bool has(TermId atom) const { return numbers_.contains(atom); }
  /// Whether any of the atoms is a `str.in_re`. Without one, lengths and characters are not checked
  /// here.
  bool has_memberships() const { return has_memberships_; }

  /// Learns a lemma for each class whose current length its languages do not allow.
  void check_lengths();
  /// After `check_lengths`, chooses characters for the free cells so that the memberships hold, as
  /// far as a greedy choice can.
  void choose_characters();
  /// Learns a lemma for an atom that was kept, and whose truth value the chosen characters
  /// contradict.
  void refine(TermId atom);

 private:
  /// `atom` is true exactly if `text` is in `language`.
  struct Constraint {
    TermId atom;
    TermId text;
    Regex language;
  };
  /// A class of equal strings, with the constraints on its members. The `str.in_re` atoms come
  /// first.
  struct Class {
    TermId text;
    std::vector<const Constraint*> constraints{};
    bool has_membership = false;
  };
  /// A string, as the groups of its cells, and an automaton that must accept it.
  struct Run {
    Automaton* automaton;
    std::vector<Cells::Id> groups;
  };

  /// The *core* of a normal form is what is left without the constants at its ends. This maps each
  /// core to a language that it must be in, and to the reason for that.
  using Cores = absl::flat_hash_map<TermId, std::pair<Regex, Reason>>;

  Automaton& automaton_of(const Regex& language);
  Regex language_of(const Constraint& constraint, TermId text, Reason& reason);
  Regex language_of(TermId text, Reason& reason);
  Regex language_of_parts(Terms parts, Reason& reason);
  bool check_length(TermId text, const Regex& language, const Reason& reason);
  void check_core(TermId form, Regex language, const Reason& reason, Cores& cores);
  std::optional<std::vector<size_t>> find_word(const Run& run);
  void choose_word(const Run& run);
  void choose_character(Cells::Id group, std::span<const Run* const> runs);
  TermId in_ranges(Automaton& automaton, TermId code, const std::vector<bool>& ranges);
  TermId unfolded(Automaton& automaton, TermId text);

  Abstraction& base_;
  StringNormalForms& forms_;
  Cells& cells_;
  std::vector<Constraint> constraints_;
  absl::flat_hash_map<TermId, size_t> numbers_;
  bool has_memberships_ = false;
  std::vector<Class> classes_;
  absl::flat_hash_map<NodeId, size_t> class_numbers_;
  absl::flat_hash_map<Regex, std::unique_ptr<Automaton>, RegexHash> automata_;
};

/// The code of the character of `text` at `position`, or -1.
Expression code_at(ext::ExtRewriter& builder, TermId text, TermId position);

}  // namespace rulesmith
