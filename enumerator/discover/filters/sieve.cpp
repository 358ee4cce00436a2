#include "enumerator/discover/filters/sieve.h"

#include <map>

#include "enumerator/runtime/union_find.h"

namespace rulesmith {

/// Which entries are known to be derivably equal. All that are equal to their leader form set 0.
class Sieve::Derivations {
 public:
  Derivations(const Bank& bank, const Step& step)
      : bank_(bank), first_(step.first), sets_(step.count() + 1) {}

  /// Whether the entry was settled before the step began. Any thread may ask.
  bool is_anchor(EntryId entry) const { return entry < first_ || bank_.leader(entry) == entry; }
  uint32_t set_of(EntryId entry) { return is_anchor(entry) ? 0 : sets_.find(entry - first_ + 1); }
  bool is_settled(EntryId entry) { return set_of(entry) == 0; }
  void settle(EntryId entry) { sets_.join(set_of(entry), 0); }
  void join(EntryId a, EntryId b) { sets_.join(set_of(a), set_of(b)); }

 private:
  const Bank& bank_;
  EntryId first_;
  UnionFind sets_;
};

struct Sieve::Member {
  uint32_t set;
  /// A term with more variables is more general, and its rule may have the others as instances.
  /// Among equals, one in variable order comes first.
  int32_t priority;
  /// People write x & ~x, and not ~x & x.
  Size first_argument_size;
  EntryId entry;

  friend auto operator<=>(const Member&, const Member&) = default;
};

Sieve::Sieve(const Bank& bank, TermStore& terms, Filters filters, KnownRules* known,
             Workers& workers)
    : bank_(bank),
      terms_(terms),
      filters_(filters),
      known_(known),
      workers_(workers),
      locator_(bank),
      rules_(bank, locator_),
      order_(bank, locator_) {
  absl::flat_hash_set<uint32_t> sorts;
  for (const NonTerminal& symbol : bank.grammar().symbols)
    shared_sorts_ |= !sorts.insert(symbol.sort.code()).second;
  if (shared_sorts_ && filters.congruence) closure_.emplace(terms);
}

void Sieve::sift(const Step& step, Entries twins, double work, RuleSink accept) {
  pass(step, twins, work,
       [&](OpenSet set, Derivations& derivations) { choose(set, derivations, accept); });
}

std::vector<EntryId> Sieve::propose(const Step& step, Entries twins) {
  std::vector<EntryId> entries;
  for (size_t doubts = SIZE_MAX; doubts != doubts_.size();) {
    doubts = doubts_.size();
    entries.clear();
    pass(step, twins, 0, [&](OpenSet set, Derivations&) { entries.push_back(set.front().entry); });
  }
  return entries;
}

/// Calls `choose_rule` on each set that needs one. A set that follows only from a doubted rule, as
/// its renamings do, is doubted from then on.
void Sieve::pass(const Step& step, Entries twins, double work, Chooser choose_rule) {
  Derivations derivations(bank_, step);
  for (EntryId entry = step.first; entry < step.end; ++entry)
    derivations.join(entry, twins[entry - step.first]);
  if (filters_.match) match_earlier_rules(step, derivations, work / 2);

  const std::vector<Member> members = unsettled_members(step, derivations);
  const std::vector<OpenSet> sets = best_first(members);
  const std::vector<Evidence> evidence = compare_with_better(sets, derivations, work / 2);
  std::optional<Derivations> beyond_doubt;
  if (!doubts_.empty()) beyond_doubt.emplace(derivations);
  auto next = evidence.begin();
  for (uint32_t set = 0; set < sets.size(); ++set) {
    if (set % 1024 == 0) workers_.budget().check();
    const EntryId entry = sets[set].front().entry;
    for (; next != evidence.end() && next->set == set; ++next) {
      apply(*next, entry, derivations);
      if (beyond_doubt) apply(*next, entry, *beyond_doubt);
    }
    const bool needs_rule = !derivations.is_settled(entry);
    if (needs_rule) choose_rule(sets[set], derivations);
    derivations.settle(entry);
    if (!beyond_doubt) continue;
    if (needs_rule && !is_doubted(entry)) beyond_doubt->settle(entry);
    if (!beyond_doubt->is_settled(entry)) doubt(entry);
  }
}

/// `entry` is the first of the set that the evidence is about.
void Sieve::apply(const Evidence& evidence, EntryId entry, Derivations& derivations) {
  if (evidence.kind == Evidence::Instance) {
    derivations.join(evidence.first, evidence.second);
  } else if (derivations.set_of(evidence.first) == derivations.set_of(evidence.second)) {
    derivations.settle(entry);
  }
}

/// The bulk of the filtering. It only reads what earlier steps left, so threads share it freely.
void Sieve::match_earlier_rules(const Step& step, Derivations& derivations, double work) {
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
  for (const Evidence& instance : workers_.collect<Evidence>(open.size(), 1024, work, match)) {
    derivations.join(instance.first, instance.second);
  }
}

/// Sorted by set, and within a set the best left side for a rule first.
std::vector<Sieve::Member> Sieve::unsettled_members(const Step& step, Derivations& derivations) {
  std::vector<Member> members;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    if (const uint32_t set = derivations.set_of(entry); set != 0)
      members.push_back({set, 0, 0, entry});
  }
  workers_.run_ranges(members.size(), 4096, 0, [&](size_t begin, size_t end, unsigned /*worker*/) {
    for (Member& member : std::span(members).subspan(begin, end - begin)) {
      const Entries arguments = bank_.arguments(member.entry);
      member.first_argument_size = arguments.empty() ? 0 : bank_.goal(arguments[0]).size;
      Variables variables;
      FlatTerm(bank_, member.entry).add_variables(bank_.grammar(), variables);
      member.priority =
          (order_.in_order(variables) ? 0 : 1) - 2 * static_cast<int32_t>(variables.size());
    }
  });
  std::ranges::sort(members);
  return members;
}

std::vector<Sieve::OpenSet> Sieve::best_first(std::span<const Member> members) {
  std::map<int32_t, std::vector<OpenSet>> by_priority;
  for (size_t begin = 0, end = 0; begin < members.size(); begin = end) {
    while (end < members.size() && members[end].set == members[begin].set) ++end;
    by_priority[members[begin].priority].push_back(members.subspan(begin, end - begin));
  }
  std::vector<OpenSet> sets;
  for (const auto& level : by_priority)
    sets.insert(sets.end(), level.second.begin(), level.second.end());
  return sets;
}

/// By the time a set's turn comes, every better set is equal to its leader, whether it became a
/// rule or followed from others. So all of them can serve as rules now, before any is chosen, and
/// threads need not wait for one another.
std::vector<Sieve::Evidence> Sieve::compare_with_better(std::span<const OpenSet> sets,
                                                        const Derivations& derivations,
                                                        double work) {
  RuleIndex better(bank_, locator_);
  std::vector<uint32_t> rules_before(sets.size());
  if (filters_.match) {
    std::vector<EntryId> entries;
    for (size_t set = 0; set < sets.size(); ++set) {
      rules_before[set] = static_cast<uint32_t>(entries.size());
      if (!is_doubted(sets[set].front().entry)) entries.push_back(sets[set].front().entry);
    }
    better.add(entries, workers_);
  }
  return workers_.collect<Evidence>(
      sets.size(), 512, work, [&](size_t number, std::vector<Evidence>& found) {
        const auto set = static_cast<uint32_t>(number);
        bool anchored = false;
        for (const Member& member : sets[set]) {
          better.rewrite(member.entry, rules_before[set], [&](EntryId result) {
            found.push_back({Evidence::Instance, set, member.entry, result});
            return anchored = derivations.is_anchor(result);
          });
          if (anchored) return;
        }
        const EntryId entry = sets[set].front().entry;
        const auto pair =
            filters_.order ? order_.renamed(entry, bank_.leader(entry)) : std::nullopt;
        if (pair && bank_.leader(pair->first) == bank_.leader(pair->second)) {
          found.push_back({Evidence::Renaming, set, pair->first, pair->second});
        }
      });
}

void Sieve::choose(OpenSet set, Derivations& derivations, RuleSink accept) {
  const EntryId entry = set.front().entry;
  const TermId larger = bank_.term(entry, terms_, part_terms_);
  const TermId smaller = bank_.term(bank_.leader(entry), terms_, part_terms_);
  if (!is_new(larger, smaller, !is_doubted(entry))) return;
  if (!is_known(set, derivations)) accept(larger, smaller);
  if (filters_.match && !is_doubted(entry)) unindexed_.push_back(entry);
}

bool Sieve::is_known(OpenSet set, Derivations& derivations) {
  constexpr size_t kMostMembers = 16;
  if (known_ == nullptr) return false;
  workers_.budget().check();
  std::vector<EntryId> members;
  for (const Member& member : set.first(std::min(set.size(), kMostMembers)))
    members.push_back(member.entry);
  return known_->join_leader(members, [&](EntryId entry) { return derivations.is_settled(entry); });
}

/// Non-terminals of one sort can come upon the same pair.
bool Sieve::is_new(TermId larger, TermId smaller, bool is_trusted) {
  if (closure_) {
    const TermGraph::NodeId first = closure_->add(larger);
    const TermGraph::NodeId second = closure_->add(smaller);
    if (closure_->equal(first, second)) return false;
    if (is_trusted) closure_->merge(first, second, 0);
  }
  return !shared_sorts_ || chosen_.insert(std::minmax(larger, smaller)).second;
}

}  // namespace rulesmith
