#include "enumerator/filters/sieve.h"

#include "enumerator/filters/union_find.h"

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
  EntryId entry;

  friend auto operator<=>(const Member&, const Member&) = default;
};

Sieve::Sieve(const Bank& bank, TermStore& terms, Filters filters, Workers& workers)
    : bank_(bank),
      terms_(terms),
      filters_(filters),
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
  Derivations derivations(bank_, step);
  for (EntryId entry = step.first; entry < step.end; ++entry)
    derivations.join(entry, twins[entry - step.first]);
  if (filters_.match) match_earlier_rules(step, derivations, work);

  const std::vector<Member> members = unsettled_members(step, derivations);
  std::vector<std::span<const Member>> sets;
  for (size_t begin = 0, end = 0; begin < members.size(); begin = end) {
    while (end < members.size() && members[end].set == members[begin].set) ++end;
    sets.push_back(std::span(members).subspan(begin, end - begin));
  }
  std::ranges::sort(sets, {},
                    [](auto set) { return std::pair(set.front().priority, set.front().entry); });

  RuleIndex new_rules(bank_, locator_);
  size_t visited = 0;
  for (const std::span<const Member> set : sets) {
    if (++visited % 256 == 0) workers_.budget().check();
    const EntryId entry = set.front().entry;
    for (const Member& member : set) {
      if (derivations.is_settled(entry)) break;
      new_rules.rewrite(member.entry, [&](EntryId result) {
        derivations.join(entry, result);
        return derivations.is_settled(entry);
      });
    }
    if (derivations.is_settled(entry)) continue;
    const bool renaming = filters_.order && follows_by_renaming(entry, derivations);
    const EntryId leader = bank_.leader(entry);
    derivations.join(entry, leader);
    if (renaming) continue;
    const TermId larger = bank_.term(entry, terms_, part_terms_);
    const TermId smaller = bank_.term(leader, terms_, part_terms_);
    if (!is_new(larger, smaller)) continue;
    accept(larger, smaller);
    if (filters_.match) {
      rules_.add(entry, leader);
      new_rules.add(entry, leader);
    }
  }
}

/// The bulk of the filtering. It only reads what earlier steps left, so threads share it freely.
void Sieve::match_earlier_rules(const Step& step, Derivations& derivations, double work) {
  std::vector<EntryId> open;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    if (!derivations.is_settled(entry)) open.push_back(entry);
  }
  constexpr size_t kGrain = 1024;
  std::vector<std::vector<std::pair<EntryId, EntryId>>> found(open.size() / kGrain + 1);
  workers_.run_ranges(open.size(), kGrain, work,
                      [&](size_t begin, size_t end, unsigned /*worker*/) {
                        std::vector<std::pair<EntryId, EntryId>> pairs;
                        for (size_t i = begin; i < end; ++i) {
                          rules_.rewrite(open[i], [&](EntryId result) {
                            pairs.emplace_back(open[i], result);
                            return derivations.is_anchor(result);
                          });
                        }
                        found[begin / kGrain] = std::move(pairs);
                      });
  for (const auto& pairs : found) {
    for (const auto& [entry, result] : pairs) derivations.join(entry, result);
  }
}

/// Sorted by set, and within a set the best left side for a rule first.
std::vector<Sieve::Member> Sieve::unsettled_members(const Step& step, Derivations& derivations) {
  std::vector<Member> members;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    if (const uint32_t set = derivations.set_of(entry); set != 0)
      members.push_back({set, 0, entry});
  }
  workers_.run_ranges(members.size(), 4096, 0, [&](size_t begin, size_t end, unsigned /*worker*/) {
    for (Member& member : std::span(members).subspan(begin, end - begin)) {
      Variables variables;
      FlatTerm(bank_, member.entry).add_variables(bank_.grammar(), variables);
      member.priority =
          (order_.in_order(variables) ? 0 : 1) - 2 * static_cast<int32_t>(variables.size());
    }
  });
  std::ranges::sort(members);
  return members;
}

bool Sieve::follows_by_renaming(EntryId entry, Derivations& derivations) const {
  const auto pair = order_.renamed(entry, bank_.leader(entry));
  return pair && bank_.leader(pair->first) == bank_.leader(pair->second) &&
         derivations.set_of(pair->first) == derivations.set_of(pair->second);
}

/// Non-terminals of one sort can come upon the same pair.
bool Sieve::is_new(TermId larger, TermId smaller) {
  if (!closure_) return !shared_sorts_ || chosen_.insert(std::minmax(larger, smaller)).second;
  if (closure_->equal(larger, smaller)) return false;
  closure_->merge(larger, smaller);
  return true;
}

}  // namespace rulesmith
