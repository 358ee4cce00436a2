#include "enumerator/discover/filters/known_rules.h"

#include "solver/eval/evaluator.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {

/// Breadth first, so that the short derivations are the ones that fit in the bound.
class KnownRules::Search {
 public:
  /// With kNoEntry for `leader`, it knows of no entries.
  Search(KnownRules& owner, EntryId leader, IsSettled is_settled)
      : owner_(owner), terms_(owner.terms_), leader_(leader), is_settled_(is_settled) {}

  /// Whether a search from `members` meets one from `goal`.
  bool run(Terms members, TermId goal) {
    constexpr size_t kMostExpanded = 48;
    const auto start = [&](TermId term, bool from_leader) {
      return reach(owner_.as_in_rules(term), from_leader);
    };
    if (std::ranges::any_of(members, [&](TermId member) { return start(member, false); }) ||
        start(goal, true))
      return true;
    for (size_t next = 0; next < std::min(queue_.size(), members.size() + kMostExpanded); ++next) {
      const Reached from = queue_[next];
      if (apply_everywhere(from.term,
                           [&](TermId result) { return reach(result, from.from_leader); }))
        return true;
    }
    return false;
  }

  /// Whether by a derivation or by a new rule, the members now equal the leader.
  void remember() const {
    for (const auto& [normal, from_leader] : sides_)
      owner_.joined_.emplace(leader_, terms_.hash(normal));
  }

 private:
  struct Reached {
    TermId term;
    bool from_leader;
  };

  /// Returns whether the two sides have met.
  bool reach(TermId term, bool from_leader) {
    const TermId normal = owner_.rewriter_->rewrite(term);
    if (sides_.try_emplace(normal, from_leader).first->second != from_leader) return true;
    for (const TermId form : {term, normal}) {
      if (!seen_.insert(form).second) continue;
      queue_.push_back({form, from_leader});
      if (from_leader || leader_ == kNoEntry) continue;
      const EntryId entry = owner_.locate(owner_.bank_.goal(leader_).symbol, form);
      if (entry != kNoEntry && owner_.bank_.leader(entry) == leader_ && is_settled_(entry))
        return true;
    }
    return !from_leader && owner_.joined_.contains({leader_, terms_.hash(normal)});
  }

  bool apply_everywhere(TermId term, absl::FunctionRef<bool(TermId)> visit) {
    // Shared subterms of definitions can make a term far too large to walk as a tree.
    constexpr size_t kMostPlaces = 2000;
    ++places_;
    if (places_ > kMostPlaces) return false;
    const auto decide = [&](Operator head, Terms arguments) {
      return owner_.judge_->rewrite(terms_.make(head, arguments));
    };
    const auto at_root = [&](const Match& match) {
      const TermId result = match.result(terms_.maker());
      return result != kNoTerm && visit(result);
    };
    if (owner_.equations_->find({terms_, decide, owner_.bank_.grammar().variables}, term, at_root))
      return true;
    const Terms arguments = terms_.arguments(term);
    for (size_t i = 0; i < arguments.size(); ++i) {
      const auto in_place = [&](TermId result) {
        TermList changed(arguments.begin(), arguments.end());
        changed[i] = result;
        return visit(terms_.make(terms_.head(term), changed));
      };
      if (apply_everywhere(arguments[i], in_place)) return true;
    }
    return false;
  }

  KnownRules& owner_;
  TermStore& terms_;
  EntryId leader_;
  IsSettled is_settled_;
  std::vector<Reached> queue_;
  absl::flat_hash_set<TermId> seen_;
  absl::flat_hash_map<TermId, bool> sides_;  // By normal form.
  size_t places_ = 0;
};

KnownRules::KnownRules(const Bank& bank, TermStore terms, std::shared_ptr<const RuleSet> equations,
                       RewriterFactory make_rewriter)
    : bank_(bank),
      original_terms_(std::move(terms)),
      equations_(std::move(equations)),
      make_rewriter_(std::move(make_rewriter)) {}

bool KnownRules::join_leader(Entries members, IsSettled is_settled) {
  make_room();
  const EntryId leader = bank_.leader(members.front());
  TermList member_terms;
  for (const EntryId member : members) member_terms.push_back(bank_.term(member, terms_, parts_));
  Search search(*this, leader, is_settled);
  const bool joined = search.run(member_terms, bank_.term(leader, terms_, parts_));
  search.remember();
  return joined;
}

bool KnownRules::join(const TermStore& terms, TermId a, TermId b) {
  make_room();
  const auto is_settled = [](EntryId) { return false; };
  const TermId from = copy_term(terms, a, terms_);
  return Search(*this, kNoEntry, is_settled).run({&from, 1}, copy_term(terms, b, terms_));
}

void KnownRules::make_room() {
  constexpr size_t kMostNewTerms = 1 << 15;
  if (rewriter_ && terms_.size() <= original_terms_.size() + kMostNewTerms) return;
  terms_ = original_terms_;
  rewriter_ = make_rewriter_(terms_);
  judge_ = make_std_rewriter(terms_);
  parts_.clear();
}

/// A rule file has no definitions, and reads `(- 1)` and `(/ 1.0 2.0)` as numbers.
TermId KnownRules::as_in_rules(TermId term) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms_, inline_definitions(terms_, term), images, [&](TermId part, Terms arguments) {
    if (arguments.empty()) return part;
    const TermId made = terms_.make(terms_.head(part), arguments);
    const auto is_number = [&](TermId argument) { return terms_.is_constant(argument); };
    const bool is_literal =
        std::ranges::all_of(arguments, is_number) &&
        (terms_.op(part) == Op::Neg || (terms_.op(part) == Op::Divide && arguments.size() == 2 &&
                                        terms_.value(arguments[1]).number().sign() > 0));
    return is_literal ? terms_.constant(evaluate(terms_, made)) : made;
  });
}

/// The entry that `term` is, once each proper subterm is replaced by its stand-in.
EntryId KnownRules::locate(SymbolId symbol, TermId term) const {
  const std::vector<Production>& productions = bank_.grammar().symbols[symbol].productions;
  const Terms arguments = terms_.arguments(term);
  for (size_t number = 0; number < productions.size(); ++number) {
    const Production& production = productions[number];
    if (production.arguments.size() != arguments.size()) continue;
    if (arguments.empty() ? production.leaf != term : production.head != terms_.head(term))
      continue;
    absl::InlinedVector<EntryId, 3> parts;
    for (size_t i = 0; i < arguments.size() && parts.size() == i; ++i) {
      const EntryId argument = locate(production.arguments[i], arguments[i]);
      if (argument != kNoEntry) parts.push_back(bank_.stand_in(argument));
    }
    const EntryId entry =
        parts.size() == arguments.size() ? bank_.find(symbol, number, parts) : kNoEntry;
    if (entry != kNoEntry) return entry;
  }
  return kNoEntry;
}

}  // namespace rulesmith
