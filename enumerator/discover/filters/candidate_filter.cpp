#include "enumerator/discover/filters/candidate_filter.h"

#include <algorithm>
#include <cassert>
#include <map>

#include "enumerator/runtime/union_find.h"

// Implements CandidateFilter with a union-find over the entries of a step. An entry is *settled*
// once it is derivably equal to its representative. One pass has these stages:
//
// 1. Entries with the same normal form are joined.
// 2. Entries are joined with what the rules of earlier steps turn them into.
// 3. The remaining, open sets are sorted, most general first, and matched against each other.
// 4. Each set in turn is settled: by what stage 3 found, or else by a new rule.
//
// For example, once (and x x) = x is chosen, stage 3 has the evidence that settles (and y y).

namespace rulesmith {

/// Which entries are known to be derivably equal. All that are equal to their representative form
/// set 0.
class CandidateFilter::Derivations {
 public:
  Derivations(const Bank& bank, const Step& step)
      : bank_(bank), first_(step.first), sets_(step.count() + 1) {}

  /// Whether the entry is settled from the start: it belongs to an earlier step, or is a
  /// representative. Any thread may ask.
  bool is_anchor(EntryId entry) const {
    return entry < first_ || bank_.representative(entry) == entry;
  }
  uint32_t set_of(EntryId entry) { return is_anchor(entry) ? 0 : sets_.find(entry - first_ + 1); }
  bool is_settled(EntryId entry) { return set_of(entry) == 0; }
  void settle(EntryId entry) { sets_.join(set_of(entry), 0); }
  void join(EntryId a, EntryId b) { sets_.join(set_of(a), set_of(b)); }

 private:
  const Bank& bank_;
  EntryId first_;
  UnionFind sets_;
};

/// An entry of an open set. Within a set, the least member is the best left side for a rule.
struct CandidateFilter::Member {
  uint32_t set;
  /// Lower is better. A term with more variables is more general, and its rule may have the others
  /// as instances. Among terms with equally many, a term whose variables are in order comes first.
  int32_t priority;
  /// Smaller is better, because people write x & ~x, and not ~x & x.
  Size first_argument_size;
  EntryId entry;

  friend auto operator<=>(const Member&, const Member&) = default;
};

CandidateFilter::CandidateFilter(const Bank& bank, TermStore& terms, Filters filters,
                                 KnownRules* known, Workers& workers)
    : bank_(bank),
      terms_(terms),
      filters_(filters),
      known_(known),
      workers_(workers),
      finder_(bank),
      rules_(bank, finder_),
      order_(bank, finder_) {
  absl::flat_hash_set<uint32_t> sorts;
  for (const NonTerminal& symbol : bank.grammar().symbols) sorts.insert(symbol.sort.code());
  shared_sorts_ = sorts.size() < bank.grammar().symbols.size();
  if (shared_sorts_ && filters.congruence) closure_.emplace(terms);
}

void CandidateFilter::select_rules(const Step& step, Entries first_with_form, double work,
                                   RuleSink accept) {
  pass(step, first_with_form, work,
       [&](OpenSet set, Derivations& derivations) { choose(set, derivations, accept); });
}

std::vector<EntryId> CandidateFilter::propose(const Step& step, Entries first_with_form) {
  std::vector<EntryId> entries;
  // A pass can mark more pairs as unproved, which changes the result of the next pass.
  size_t unproved_before = 0;
  do {
    unproved_before = unproved_.size();
    entries.clear();
    pass(step, first_with_form, Workers::kNoProgress,
         [&](OpenSet set, Derivations&) { entries.push_back(set.front().entry); });
  } while (unproved_.size() != unproved_before);
  return entries;
}

/// Calls `choose_rule` on each set that needs a rule. If a set is settled only by means of an
/// unproved rule, the set is marked as unproved too. This also covers the renamings of that rule.
void CandidateFilter::pass(const Step& step, Entries first_with_form, double work,
                           Chooser choose_rule) {
  assert(first_with_form.size() == step.count());
  Derivations derivations(bank_, step);
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    derivations.join(entry, first_with_form[entry - step.first]);
  }
  if (filters_.match) match_earlier_rules(step, derivations, work / 2);

  const std::vector<Member> members = unsettled_members(step, derivations);
  const std::vector<OpenSet> sets = best_first(members);
  const std::vector<Evidence> evidence = match_better_sets(sets, derivations, work / 2);

  // What can be derived without the unproved rules.
  std::optional<Derivations> without_unproved;
  if (!unproved_.empty()) without_unproved.emplace(derivations);
  constexpr uint32_t kSetsPerBudgetCheck = 1024;
  auto next = evidence.begin();
  for (uint32_t set = 0; set < sets.size(); ++set) {
    if (set % kSetsPerBudgetCheck == 0) workers_.budget().check();
    const EntryId entry = sets[set].front().entry;
    while (next != evidence.end() && next->set == set) {
      apply(*next, entry, derivations);
      if (without_unproved) apply(*next, entry, *without_unproved);
      ++next;
    }

    const bool needs_rule = !derivations.is_settled(entry);
    if (needs_rule) choose_rule(sets[set], derivations);
    derivations.settle(entry);

    if (!without_unproved) continue;
    if (needs_rule && !is_unproved(entry)) without_unproved->settle(entry);
    if (!without_unproved->is_settled(entry)) mark_unproved(entry);
  }
}

/// Records `evidence` in `derivations`. `entry` is the first member of the set that the evidence is
/// about.
void CandidateFilter::apply(const Evidence& evidence, EntryId entry, Derivations& derivations) {
  switch (evidence.kind) {
    case Evidence::Instance: derivations.join(evidence.first, evidence.second); break;
    case Evidence::Renaming:
      if (derivations.set_of(evidence.first) == derivations.set_of(evidence.second)) {
        derivations.settle(entry);
      }
      break;
  }
}

/// Stage 2, the bulk of the filtering. Matching only reads what earlier steps left, so threads
/// share it without locks.
void CandidateFilter::match_earlier_rules(const Step& step, Derivations& derivations, double work) {
  rules_.add(std::exchange(unindexed_, {}), workers_);
  std::vector<EntryId> open;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    if (!derivations.is_settled(entry)) open.push_back(entry);
  }

  const auto match = [&](size_t i, std::vector<Evidence>& found) {
    rules_.rewrite(open[i], rules_.size(), [&](EntryId result) {
      found.push_back({Evidence::Instance, 0, open[i], result});
      return derivations.is_anchor(result);
    });
  };
  constexpr size_t kMatchesPerTask = 1024;
  for (const Evidence& instance :
       workers_.collect<Evidence>(open.size(), kMatchesPerTask, work, match)) {
    derivations.join(instance.first, instance.second);
  }
}

/// The entries that are not settled, sorted by set, and within a set with the best left side for a
/// rule first.
std::vector<CandidateFilter::Member> CandidateFilter::unsettled_members(const Step& step,
                                                                        Derivations& derivations) {
  std::vector<Member> members;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    const uint32_t set = derivations.set_of(entry);
    if (set != 0) members.push_back({set, 0, 0, entry});
  }

  constexpr size_t kMembersPerTask = 4096;
  const auto rank_members = [&](size_t begin, size_t end, unsigned /*worker*/) {
    for (Member& member : std::span(members).subspan(begin, end - begin)) {
      const Entries arguments = bank_.arguments(member.entry);
      member.first_argument_size = arguments.empty() ? 0 : bank_.goal(arguments[0]).size;
      Variables variables;
      FlatTerm(bank_, member.entry).add_variables(bank_.grammar(), variables);
      // One more variable outweighs being in order.
      member.priority =
          (order_.in_order(variables) ? 0 : 1) - 2 * static_cast<int32_t>(variables.size());
    }
  };
  workers_.run_ranges(members.size(), kMembersPerTask, Workers::kNoProgress, rank_members);
  std::ranges::sort(members);
  return members;
}

/// Cuts the sorted `members` into their sets, and orders the sets by the priority of their best
/// members.
std::vector<CandidateFilter::OpenSet> CandidateFilter::best_first(std::span<const Member> members) {
  std::map<int32_t, std::vector<OpenSet>> by_priority;
  size_t begin = 0;
  while (begin < members.size()) {
    size_t end = begin + 1;
    while (end < members.size() && members[end].set == members[begin].set) ++end;
    by_priority[members[begin].priority].push_back(members.subspan(begin, end - begin));
    begin = end;
  }

  std::vector<OpenSet> sets;
  for (const auto& level : by_priority) {
    sets.insert(sets.end(), level.second.begin(), level.second.end());
  }
  return sets;
}

/// Stage 3. Returns the evidence about each set, in the order of the sets.
///
/// By the time a set's turn comes in stage 4, every better set is equal to its representative,
/// whether it became a rule or followed from others. So all better sets can serve as rules here,
/// before any is chosen, and threads need not wait for one another.
std::vector<CandidateFilter::Evidence> CandidateFilter::match_better_sets(
    std::span<const OpenSet> sets, const Derivations& derivations, double work) {
  RuleIndex better(bank_, finder_);
  std::vector<uint32_t> rules_before(sets.size());
  if (filters_.match) {
    std::vector<EntryId> entries;
    for (size_t set = 0; set < sets.size(); ++set) {
      rules_before[set] = static_cast<uint32_t>(entries.size());
      if (!is_unproved(sets[set].front().entry)) entries.push_back(sets[set].front().entry);
    }
    better.add(entries, workers_);
  }

  constexpr size_t kSetsPerTask = 512;
  return workers_.collect<Evidence>(
      sets.size(), kSetsPerTask, work, [&](size_t number, std::vector<Evidence>& found) {
        const auto set = static_cast<uint32_t>(number);
        bool anchored = false;
        for (const Member& member : sets[set]) {
          better.rewrite(member.entry, rules_before[set], [&](EntryId result) {
            found.push_back({Evidence::Instance, set, member.entry, result});
            anchored = derivations.is_anchor(result);
            return anchored;
          });
          if (anchored) return;
        }

        const EntryId entry = sets[set].front().entry;
        const auto pair =
            filters_.order ? order_.renamed(entry, bank_.representative(entry)) : std::nullopt;
        if (pair && bank_.representative(pair->first) == bank_.representative(pair->second)) {
          found.push_back({Evidence::Renaming, set, pair->first, pair->second});
        }
      });
}

/// Makes a rule of the best member of `set` and its representative. A rule that follows from the
/// known rules is not reported, but it filters later candidates all the same.
void CandidateFilter::choose(OpenSet set, Derivations& derivations, RuleSink accept) {
  assert(!set.empty());
  const EntryId entry = set.front().entry;
  const TermId larger = bank_.term(entry, terms_, operand_terms_);
  const TermId smaller = bank_.term(bank_.representative(entry), terms_, operand_terms_);
  if (!is_new(larger, smaller, !is_unproved(entry))) return;

  if (!is_known(set, derivations)) accept(larger, smaller);
  if (filters_.match && !is_unproved(entry)) unindexed_.push_back(entry);
}

/// Whether the known rules settle `set`. The search starts from its best few members.
bool CandidateFilter::is_known(OpenSet set, Derivations& derivations) {
  constexpr size_t kMostMembers = 16;
  if (known_ == nullptr) return false;
  workers_.budget().check();
  std::vector<EntryId> members;
  for (const Member& member : set.first(std::min(set.size(), kMostMembers))) {
    members.push_back(member.entry);
  }
  return known_->join_representative(members,
                                     [&](EntryId entry) { return derivations.is_settled(entry); });
}

/// Records a pair, and returns whether it is new. Non-terminals of one sort can find the same pair,
/// or pairs that are congruent. Only a pair that `is_trusted` is used to drop congruent ones.
bool CandidateFilter::is_new(TermId larger, TermId smaller, bool is_trusted) {
  if (closure_) {
    const TermGraph::NodeId first = closure_->add(larger);
    const TermGraph::NodeId second = closure_->add(smaller);
    if (closure_->equal(first, second)) return false;
    if (is_trusted) closure_->merge(first, second, 0);
  }
  if (!shared_sorts_) return true;
  return chosen_.insert(std::minmax(larger, smaller)).second;
}

}  // namespace rulesmith
