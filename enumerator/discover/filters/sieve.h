#pragma once

#include <absl/container/flat_hash_set.h>

#include "enumerator/discover/filters/known_rules.h"
#include "enumerator/discover/filters/rule_index.h"
#include "enumerator/discover/filters/variable_order.h"
#include "enumerator/prove/saturation/term_graph.h"

namespace rulesmith {

/// The filters of Nötzli et al. (SAT 2019), section 4, and that of `Shortlist`.
struct Filters {
  bool order = true;
  bool congruence = true;
  bool match = true;
  bool derive = false;
};

/// Chooses the pairs that become rules.
///
/// After each step, every entry is derivably equal to its leader: by the rewriter and the rules
/// chosen so far. The sieve joins the entries that it can derive equal, and chooses one rule for
/// each set that is still apart from its leader. A filter only ever joins, with a derivation in
/// hand, so no pair is dropped that the rules do not imply.
class Sieve {
 public:
  using RuleSink = absl::FunctionRef<void(TermId larger, TermId smaller)>;

  /// `known` may be null. It only ever hides rules: the others are chosen as they would be without
  /// it.
  Sieve(const Bank& bank, TermStore& terms, Filters filters, KnownRules* known, Workers& workers);

  /// `twins` has, for each entry of the step, the first with the same normal form.
  void sift(const Step& step, Entries twins, double work, RuleSink accept);

  /// The entries that `sift` would pair with their leaders, known or not. Nothing is chosen yet.
  std::vector<EntryId> propose(const Step& step, Entries twins);
  /// Keeps the rule that `entry` equals its leader from hiding its instances, since they may have
  /// proofs or counterexamples where it has neither. Returns whether that is new.
  bool doubt(EntryId entry) { return doubts_.emplace(entry, bank_.leader(entry)).second; }

 private:
  class Derivations;
  struct Member;
  /// A set that is still apart from its leader, with the best left side for a rule first.
  using OpenSet = std::span<const Member>;
  /// A derivation that a filter has found.
  struct Evidence {
    enum Kind : uint8_t {
      Instance,  // The two entries are equal.
      Renaming,  // If they are, then so are the set and its leader.
    } kind;
    uint32_t set;
    EntryId first;
    EntryId second;
  };

  using Chooser = absl::FunctionRef<void(OpenSet, Derivations&)>;

  void pass(const Step& step, Entries twins, double work, Chooser choose_rule);
  static void apply(const Evidence& evidence, EntryId entry, Derivations& derivations);
  bool is_doubted(EntryId entry) const {
    return !doubts_.empty() && doubts_.contains({entry, bank_.leader(entry)});
  }
  void match_earlier_rules(const Step& step, Derivations& derivations, double work);
  std::vector<Member> unsettled_members(const Step& step, Derivations& derivations);
  static std::vector<OpenSet> best_first(std::span<const Member> members);
  std::vector<Evidence> compare_with_better(std::span<const OpenSet> sets,
                                            const Derivations& derivations, double work);
  void choose(OpenSet set, Derivations& derivations, RuleSink accept);
  bool is_known(OpenSet set, Derivations& derivations);
  bool is_new(TermId larger, TermId smaller, bool is_trusted);

  const Bank& bank_;
  TermStore& terms_;
  Filters filters_;
  KnownRules* known_;
  Workers& workers_;
  Locator locator_;
  RuleIndex rules_;
  std::vector<EntryId>
      unindexed_;  // The last step's rules, which are most, and may never be needed.
  VariableOrder order_;
  /// Building from leaders is the whole congruence filter, unless non-terminals share a sort.
  std::optional<TermGraph> closure_;
  bool shared_sorts_ = false;
  absl::flat_hash_set<std::pair<TermId, TermId>> chosen_;
  absl::flat_hash_set<std::pair<EntryId, EntryId>> doubts_;  // Entries and their leaders.
  absl::flat_hash_map<EntryId, TermId> part_terms_;
};

}  // namespace rulesmith
