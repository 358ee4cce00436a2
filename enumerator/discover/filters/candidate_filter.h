#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/filters/known_rules.h"
#include "enumerator/discover/filters/rule_index.h"
#include "enumerator/discover/filters/variable_order.h"
#include "enumerator/prove/saturation/term_graph.h"

namespace rulesmith {

/// Which candidate rules to drop. The first three filters are those of Nötzli et al. (SAT 2019),
/// section 4.
struct Filters {
  bool order = true;       // Renamings of another rule: see VariableOrder.
  bool congruence = true;  // Rules that apply another rule to a subterm.
  bool match = true;       // Instances of other rules: see RuleIndex.
  bool derive = false;     // Rules that equality saturation derives from others: see RuleMinimiser.
};

/// Chooses which pairs of an entry and its representative become rules.
///
/// After each step, every entry is derivably equal to its representative, by the rewriter and the
/// rules chosen so far. This class joins the entries that it can derive to be equal, and chooses
/// one rule for each set that is still apart from its representative. Entries are joined only when
/// a derivation has been found, so no pair is dropped that the rules do not imply.
class CandidateFilter {
 public:
  using RuleSink = absl::FunctionRef<void(TermId larger, TermId smaller)>;

  /// `known` may be null. Known rules only hide rules: the remaining rules are chosen as they would
  /// be without them.
  CandidateFilter(const Bank& bank, TermStore& terms, Filters filters, KnownRules* known,
                  Workers& workers);

  /// Gives the rules of a classified step to `accept`, and reports `work` as progress.
  /// `first_with_form` has, for each entry of the step, the first entry with the same normal form.
  void select_rules(const Step& step, Entries first_with_form, double work, RuleSink accept);

  /// The entries that `select_rules` would pair with their representatives, including those that
  /// known rules would hide. No rule is chosen yet.
  std::vector<EntryId> propose(const Step& step, Entries first_with_form);
  /// Marks the rule that `entry` equals its representative as unproved. Its instances are then not
  /// dropped, since the prover may decide them though it could not decide the rule. Returns whether
  /// the mark is new.
  bool mark_unproved(EntryId entry) {
    return unproved_.emplace(entry, bank_.representative(entry)).second;
  }

 private:
  class Derivations;
  struct Member;
  /// A set that is still apart from its representative, with the best left side for a rule first.
  using OpenSet = std::span<const Member>;
  /// A derivation that a filter has found.
  struct Evidence {
    enum Kind : uint8_t {
      Instance,  // The two entries are equal.
      Renaming,  // The two entries are a renaming of the set's rule, which holds if they are equal.
    } kind;
    uint32_t set;  // The index of the open set that this is about.
    EntryId first;
    EntryId second;
  };

  using Chooser = absl::FunctionRef<void(OpenSet, Derivations&)>;

  void pass(const Step& step, Entries first_with_form, double work, Chooser choose_rule);
  static void apply(const Evidence& evidence, EntryId entry, Derivations& derivations);
  bool is_unproved(EntryId entry) const {
    return !unproved_.empty() && unproved_.contains({entry, bank_.representative(entry)});
  }
  void match_earlier_rules(const Step& step, Derivations& derivations, double work);
  std::vector<Member> unsettled_members(const Step& step, Derivations& derivations);
  static std::vector<OpenSet> best_first(std::span<const Member> members);
  std::vector<Evidence> match_better_sets(std::span<const OpenSet> sets,
                                          const Derivations& derivations, double work);
  void choose(OpenSet set, Derivations& derivations, RuleSink accept);
  bool is_known(OpenSet set, Derivations& derivations);
  bool is_new(TermId larger, TermId smaller, bool is_trusted);

  const Bank& bank_;
  TermStore& terms_;
  Filters filters_;
  KnownRules* known_;
  Workers& workers_;
  InstanceFinder finder_;
  RuleIndex rules_;
  /// Rules that are not in `rules_` yet. They are indexed only when a later step needs them,
  /// because the last step has most of the rules.
  std::vector<EntryId> unindexed_;
  VariableOrder order_;
  /// The congruence closure of the chosen rules. It is needed only if non-terminals share a sort.
  /// Otherwise, building terms from representatives alone is the whole congruence filter.
  std::optional<TermGraph> closure_;
  bool shared_sorts_ = false;
  absl::flat_hash_set<std::pair<TermId, TermId>> chosen_;
  absl::flat_hash_set<std::pair<EntryId, EntryId>> unproved_;  // Entries and their representatives.
  absl::flat_hash_map<EntryId, TermId> operand_terms_;
};

}  // namespace rulesmith
