#include "enumerator/discover/filters/known_rules.h"

#include <algorithm>
#include <cassert>
#include <vector>

#include "solver/eval/evaluator.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {

/// Searches for a derivation from both of its ends: the members of a class, and the goal, which is
/// their representative. The search is breadth first, so that the short derivations are the ones
/// that fit in its bound.
class KnownRules::BidirectionalSearch {
 public:
  /// If `representative` is kNoEntry, the search does not look terms up in the bank.
  /// `assumption` may be null.
  BidirectionalSearch(KnownRules& owner, EntryId representative, IsSettled is_settled,
                      Assumption* assumption = nullptr)
      : owner_(owner),
        terms_(owner.terms_),
        representative_(representative),
        is_settled_(is_settled),
        assumption_(assumption) {}

  /// Whether a search from `members` meets one from `goal`.
  bool run(Terms members, TermId goal) {
    constexpr size_t kMostExpanded = 48;
    for (const TermId member : members) {
      if (reach(owner_.to_rule_syntax(member), /*from_representative=*/false)) return true;
    }
    if (reach(owner_.to_rule_syntax(goal), /*from_representative=*/true)) return true;

    for (size_t next = 0; next < std::min(queue_.size(), members.size() + kMostExpanded); ++next) {
      const Reached from = queue_[next];
      const auto on_result = [&](TermId result) { return reach(result, from.from_representative); };
      if (apply_everywhere(from.term, on_result)) return true;
    }
    return false;
  }

  /// Records that every term reached equals the representative. That holds even if the search has
  /// failed, because the pair then becomes a rule.
  void remember() const {
    for (const auto& [normal, from_representative] : side_of_normal_form_) {
      owner_.joined_.emplace(representative_, terms_.hash(normal));
    }
  }

 private:
  struct Reached {
    TermId term;
    bool from_representative;
  };

  /// Queues `term` and its normal form for one side. Returns whether the two sides have met, or the
  /// members have reached a term that is already known to equal the representative.
  bool reach(TermId term, bool from_representative) {
    const TermId normal = owner_.rewriter_->rewrite(term);
    const auto first_side = side_of_normal_form_.try_emplace(normal, from_representative).first;
    if (first_side->second != from_representative) return true;

    for (const TermId form : {term, normal}) {
      if (!seen_.insert(form).second) continue;
      queue_.push_back({form, from_representative});
      if (from_representative || representative_ == kNoEntry) continue;
      const SymbolId symbol = owner_.bank_.goal(representative_).symbol;
      const EntryId entry = owner_.finder_.find_entry(symbol, terms_, form);
      if (entry != kNoEntry && owner_.bank_.representative(entry) == representative_ &&
          is_settled_(entry)) {
        return true;
      }
    }
    return !from_representative && owner_.joined_.contains({representative_, terms_.hash(normal)});
  }

  /// Visits each term that one rule, applied at any position, turns `term` into. Stops and returns
  /// true once `visit` returns true.
  bool apply_everywhere(TermId term, absl::FunctionRef<bool(TermId)> visit) {
    // Shared subterms of definitions can make a term far too large to walk as a tree.
    constexpr size_t kMostPlaces = 2000;
    ++places_;
    if (places_ > kMostPlaces) return false;

    const auto decide = [&](Operator head, Terms arguments) {
      const TermId made = terms_.make(head, arguments);
      const bool is_assumed = assumption_ != nullptr && terms_.sort(made) == Sort::boolean() &&
                              assumption_->implies(made);
      return is_assumed ? terms_.constant(true) : owner_.condition_rewriter_->rewrite(made);
    };
    const auto at_root = [&](const Match& match) {
      const TermId result = match.result(terms_.maker());
      return result != kNoTerm && visit(result);
    };
    if (owner_.equations_->find({terms_, decide, owner_.bank_.grammar().variables}, term,
                                at_root)) {
      return true;
    }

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
  EntryId representative_;
  IsSettled is_settled_;
  Assumption* assumption_;
  std::vector<Reached> queue_;
  absl::flat_hash_set<TermId> seen_;
  absl::flat_hash_map<TermId, bool> side_of_normal_form_;  // True for the representative's side.
  size_t places_ = 0;                                      // How many positions have been tried.
};

KnownRules::KnownRules(const Bank& bank, TermStore terms, std::shared_ptr<const RuleSet> equations,
                       RewriterFactory make_rewriter)
    : bank_(bank),
      finder_(bank),
      original_terms_(std::move(terms)),
      equations_(std::move(equations)),
      make_rewriter_(std::move(make_rewriter)) {}

bool KnownRules::join_representative(Entries members, IsSettled is_settled) {
  assert(!members.empty());
  renew_store_if_full();
  const EntryId representative = bank_.representative(members.front());
  TermList member_terms;
  for (const EntryId member : members) {
    member_terms.push_back(bank_.term(member, terms_, operand_terms_));
  }
  BidirectionalSearch search(*this, representative, is_settled);
  const bool joined = search.run(member_terms, bank_.term(representative, terms_, operand_terms_));
  search.remember();
  return joined;
}

bool KnownRules::join(const TermStore& terms, TermId a, TermId b) {
  renew_store_if_full();
  const auto is_settled = [](EntryId) { return false; };
  const TermId from = copy_term(terms, a, terms_);
  const TermId to = copy_term(terms, b, terms_);
  return BidirectionalSearch(*this, kNoEntry, is_settled).run({&from, 1}, to);
}

bool KnownRules::join_where(const TermStore& terms, const Rule& rule, const InputColumns& witnesses,
                            TermColumns& columns) {
  renew_store_if_full();
  const auto is_settled = [](EntryId) { return false; };
  const Rule own = copy_rule(terms, rule, terms_);
  Assumption assumption(terms_, own.condition, witnesses, columns);
  return BidirectionalSearch(*this, kNoEntry, is_settled, &assumption).run({&own.lhs, 1}, own.rhs);
}

/// Starts again with a fresh term store, at first use and whenever searches have made many terms.
void KnownRules::renew_store_if_full() {
  constexpr size_t kMostNewTerms = 1 << 15;
  if (rewriter_ && terms_.size() <= original_terms_.size() + kMostNewTerms) return;
  terms_ = original_terms_;
  rewriter_ = make_rewriter_(terms_);
  condition_rewriter_ = make_std_rewriter(terms_);
  operand_terms_.clear();
}

/// Writes `term` as a rule file would have it: without defined functions, and with `(- 1)` and
/// `(/ 1.0 2.0)` as numbers.
TermId KnownRules::to_rule_syntax(TermId term) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(
      terms_, inline_definitions(terms_, term), images, [&](TermId subterm, Terms arguments) {
        if (arguments.empty()) return subterm;
        const TermId made = terms_.make(terms_.head(subterm), arguments);
        const auto is_number = [&](TermId argument) { return terms_.is_constant(argument); };
        const bool is_literal = std::ranges::all_of(arguments, is_number) &&
                                (terms_.op(subterm) == Op::Neg ||
                                 (terms_.op(subterm) == Op::Divide && arguments.size() == 2 &&
                                  terms_.value(arguments[1]).number().sign() > 0));
        return is_literal ? terms_.constant(evaluate(terms_, made)) : made;
      });
}

}  // namespace rulesmith
