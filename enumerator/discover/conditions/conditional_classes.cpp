#include "enumerator/discover/conditions/conditional_classes.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <numeric>
#include <tuple>

namespace rulesmith {
namespace {

/// The most points on which sides are compared under a condition, and without one.
constexpr size_t kConditionalPoints = kPointsPerWord + kMaxBlockPoints;
constexpr size_t kUnconditionalPoints = kPointsPerWord + 4 * kMaxBlockPoints;

}  // namespace

ConditionalClasses::ConditionalClasses(const SideTable& sides,
                                       std::span<const Predicate> predicates,
                                       const TermStore& terms, const PointPool& pool,
                                       std::span<TermColumns> columns, Workers& workers)
    : sides_(sides), predicates_(predicates), terms_(terms), columns_(columns), workers_(workers) {
  for (const Predicate& predicate : predicates) {
    const bool is_always = predicate.condition == kNoTerm;
    contexts_.push_back(
        {predicate, is_always ? 0 : sides.variables_in(predicate.condition),
         pool.columns_of(predicate.points, is_always ? kUnconditionalPoints : kConditionalPoints)});
  }
}

std::vector<Rule> ConditionalClasses::classify_new_sides(double work) {
  representatives_.resize(sides_.size());
  std::iota(representatives_.begin() + first_new_, representatives_.end(), first_new_);
  new_sorts_.clear();
  for (SideId side = first_new_; side < sides_.size(); ++side) {
    // Regular expressions cannot be compared by their columns.
    const Sort sort = terms_.sort(sides_[side].term);
    if (sort != Sort::regex() && std::ranges::count(new_sorts_, sort) == 0)
      new_sorts_.push_back(sort);
  }

  std::vector<std::vector<Rule>> found(predicates_.size());
  for (size_t first = 0; first < predicates_.size();) {
    size_t end = first;
    while (end < predicates_.size() && predicates_[end].depth == predicates_[first].depth) ++end;
    const double share = static_cast<double>(end - first) / static_cast<double>(predicates_.size());
    workers_.run(end - first, work * share, [&](size_t i, unsigned worker) {
      found[first + i] = classify(first + i, columns_[worker]);
    });
    first = end;
  }
  first_new_ = static_cast<SideId>(sides_.size());

  std::vector<Rule> candidates;
  for (std::vector<Rule>& rules : found) std::ranges::move(rules, std::back_inserter(candidates));
  return candidates;
}

std::vector<Rule> ConditionalClasses::classify(size_t predicate, TermColumns& columns) {
  Context& context = contexts_[predicate];
  context.reducible.resize(sides_.size() / 64 + 1);
  for (const uint32_t weaker : predicates_[predicate].weaker) {
    for (size_t word = first_new_ / 64; word < context.reducible.size(); ++word)
      context.reducible[word] |= contexts_[weaker].reducible[word];
  }

  find_defined_sides(context, columns);

  // The first block is small, since it leaves most sides alone in their classes.
  std::vector<Member> members = irreducible_sides(context);
  for (size_t first = 0; first < context.witnesses.point_count() && !members.empty();
       first += columns.points()) {
    columns.move_to(terms_, context.witnesses, first, first == 0 ? kPointsPerWord : kMaxBlockPoints);
    refine(members, columns);
  }

  std::vector<std::pair<SideId, SideId>> pairs;
  std::vector<SideId> irreducible;  // Of the current class.
  for (size_t i = 0; i < members.size(); ++i) {
    if (i > 0 && members[i].fingerprint != members[i - 1].fingerprint) irreducible.clear();
    const SideId side = members[i].side;
    const auto replaces = [&](SideId earlier) {
      return may_replace(sides_[earlier], sides_[side], context);
    };
    const auto simpler =
        side < first_new_ ? irreducible.end() : std::ranges::find_if(irreducible, replaces);
    if (simpler == irreducible.end()) {
      irreducible.push_back(side);
      continue;
    }
    context.set_reducible(side);
    if (context.is_always()) representatives_[side] = *simpler;
    if (is_wanted(sides_[side], context)) pairs.emplace_back(side, *simpler);
  }

  std::ranges::sort(pairs);
  std::vector<Rule> candidates;
  for (const auto& [lhs, rhs] : pairs) {
    candidates.push_back({.lhs = sides_[lhs].term,
                          .rhs = sides_[rhs].term,
                          .size = sides_[lhs].size,
                          .status = Status::Tested,
                          .condition = context.predicate.condition});
  }
  return candidates;
}

/// A side is left out under a predicate that lets it divide by zero, or that does not imply the
/// domain of its fold. Its rules are found under a stronger predicate, which has the guard. Without
/// any condition, terms that always are equal must be found so, whatever they divide by.
void ConditionalClasses::find_defined_sides(Context& context, TermColumns& columns) const {
  columns.move_to(terms_, context.witnesses, 0);
  for (const TermId domain : sides_.domains().subspan(context.domains.size()))
    context.domains.push_back(columns.holds(domain));

  for (SideId id = first_new_; id < sides_.size(); ++id) {
    const Side& side = sides_[id];
    const bool is_in_domain = side.domain == Side::kNoDomain || context.domains[side.domain];
    const bool has_defined_parts =
        std::ranges::all_of(side.parts, [&](SideId part) -> bool { return context.defined[part]; });
    const bool is_exempt = context.is_always() && !side.has_fold;
    context.defined.push_back(is_exempt || (is_in_domain && has_defined_parts));
  }
}

/// The sides that have to be compared under a predicate. Marks the new sides that have a reducible
/// part.
std::vector<ConditionalClasses::Member> ConditionalClasses::irreducible_sides(
    Context& context) const {
  // A rule with symbolic constants is for a rewriter that evaluates its condition.
  const bool allows_constants = context.variables == 0 || (context.variables & sides_.constants()) != 0;
  const auto is_reducible = [&](SideId part) { return context.is_reducible(part); };

  std::vector<Member> members;
  for (SideId id = 0; id < sides_.size(); ++id) {
    if (is_reducible(id)) continue;
    const Side& side = sides_[id];
    if (id >= first_new_ && std::ranges::any_of(side.parts, is_reducible)) {
      context.set_reducible(id);
      continue;
    }
    if (!allows_constants && (side.variables & sides_.constants()) != 0) continue;
    if (!context.defined[id]) continue;
    if (std::ranges::count(new_sorts_, terms_.sort(side.term)) > 0) members.push_back({0, id});
  }
  return members;
}

/// Splits the classes by the current block of points, and sorts the members by class. Only the
/// classes that have a new side and one more member are left.
void ConditionalClasses::refine(std::vector<Member>& members, TermColumns& columns) const {
  constexpr size_t kMembersPerCheck = 4096;
  for (size_t i = 0; i < members.size(); ++i) {
    if (i % kMembersPerCheck == 0) workers_.budget().check();
    Member& member = members[i];
    member.fingerprint = mix(member.fingerprint, columns.fingerprint(sides_[member.side].term));
  }
  std::ranges::sort(members, {},
                    [](const Member& member) { return std::pair(member.fingerprint, member.side); });

  auto kept = members.begin();
  for (auto first = members.begin(); first != members.end();) {
    const auto end = std::find_if(first, members.end(), [&](const Member& member) {
      return member.fingerprint != first->fingerprint;
    });
    if (end - first > 1 && std::prev(end)->side >= first_new_) kept = std::move(first, end, kept);
    first = end;
  }
  members.erase(kept, members.end());
}

/// Whether a rule may lead from `lhs` to `rhs`, an earlier side of its class.
bool ConditionalClasses::may_replace(const Side& rhs, const Side& lhs, const Context& context) {
  if ((rhs.variables & ~lhs.variables) != 0 || rhs.size > lhs.size) return false;
  // Two shifts are better than the one multiplication that a fold could make of them.
  if (rhs.kind == Side::Kind::Synthesised && rhs.cost > lhs.cost) return false;
  if (lhs.kind != Side::Kind::Enumerated || context.is_always()) return true;

  // Under a condition, very many terms of one size meet by accident. A rule that keeps the size is
  // worth having only if it is general, as a law of distribution is, or gives a cheaper term.
  const bool is_worthwhile =
      rhs.size < lhs.size || (lhs.is_linear && (!lhs.has_literal || rhs.cost < lhs.cost));
  const auto is_met = [&](Features needed) { return meets(lhs.features | rhs.features, needed); };
  return is_worthwhile && std::ranges::all_of(context.predicate.needs, is_met);
}

/// Whether a rule with the left side `lhs` is worth proposing under a predicate.
bool ConditionalClasses::is_wanted(const Side& lhs, const Context& context) const {
  if (lhs.kind != Side::Kind::Enumerated || lhs.size == 0) return false;
  if (context.is_always()) return (lhs.variables & sides_.constants()) != 0;
  // A match of the left side must bind the variables of the condition.
  return (context.variables & ~lhs.variables) == 0;
}

}  // namespace rulesmith
