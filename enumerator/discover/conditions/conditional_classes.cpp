#include "enumerator/discover/conditions/conditional_classes.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <numeric>
#include <utility>

#include "enumerator/discover/conditions/worth.h"

namespace rulesmith {
namespace {

// How many points the sides are compared on: first, then under a condition, and then without one.
// The first block is small, since it leaves most sides alone in their classes.
constexpr size_t kFirstPoints = 256;
constexpr size_t kConditionalPoints = kMaxBlockPoints;
constexpr size_t kUnconditionalPoints = 4 * kMaxBlockPoints;

}  // namespace

ConditionalClasses::ConditionalClasses(const SideTable& sides,
                                       std::span<const Predicate> predicates,
                                       const TermStore& terms, const PointPool& pool,
                                       std::span<TermColumns> columns, Workers& workers)
    : sides_(sides), predicates_(predicates), terms_(terms), columns_(columns), workers_(workers) {
  for (const Predicate& predicate : predicates) {
    workers.budget().check();
    const bool is_always = predicate.condition == kNoTerm;
    const PointSet& first = predicate.typical.empty() ? predicate.points : predicate.typical;
    contexts_.push_back(
        {predicate, is_always ? 0 : sides.variables_in(predicate.condition),
         pool.columns_of(first, kFirstPoints),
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
  context.trivial.resize(sides_.size());
  context.reducible.resize(sides_.size() / 64 + 1);
  for (const uint32_t weaker : predicates_[predicate].weaker) {
    for (size_t word = first_new_ / 64; word < context.reducible.size(); ++word)
      context.reducible[word] |= contexts_[weaker].reducible[word];
  }

  find_defined_sides(context, columns);

  std::vector<Member> members = irreducible_sides(context);
  columns.move_to(terms_, context.first_witnesses, 0);
  refine(members, columns);
  find_trivial_sides(members, context);
  for (size_t first = 0; first < context.witnesses.point_count(); first += kMaxBlockPoints) {
    columns.move_to(terms_, context.witnesses, first);
    refine(members, columns);
  }
  return reduce(members, context);
}

/// `members` are in classes by the first witnesses. A formula is never trivial, since one that is
/// seldom true, such as an equation, is as useful as any. Its rule just has to save something.
void ConditionalClasses::find_trivial_sides(std::span<Member> members, Context& context) const {
  if (context.predicate.typical.empty()) return;
  for (size_t i = 1; i < members.size(); ++i) {
    Member& member = members[i];
    if (member.fingerprint != members[i - 1].fingerprint) continue;
    member.typical_size = std::min(member.typical_size, members[i - 1].typical_size);
    const Side& side = sides_[member.side];
    if (member.typical_size == side.size) continue;
    if (terms_.sort(side.term) == Sort::boolean()) {
      member.typical_size = side.size - 1;
    } else {
      context.trivial[member.side] = true;
    }
  }
}

/// Marks the new sides that an earlier member of their class can replace, and returns the
/// candidates among these pairs.
std::vector<Rule> ConditionalClasses::reduce(std::span<const Member> members, Context& context) {
  std::vector<std::pair<SideId, SideId>> pairs;
  std::vector<SideId> irreducible;  // Of the current class.
  for (size_t i = 0; i < members.size(); ++i) {
    if (i > 0 && members[i].fingerprint != members[i - 1].fingerprint) irreducible.clear();
    const SideId side = members[i].side;
    const auto replaces = [&](SideId earlier) {
      return is_acceptable(members[i], sides_[earlier], context);
    };
    const auto simpler =
        side < first_new_ ? irreducible.end() : std::ranges::find_if(irreducible, replaces);
    if (simpler == irreducible.end()) {
      if (!context.trivial[side]) irreducible.push_back(side);
      continue;
    }

    if (context.is_always()) representatives_[side] = *simpler;
    if (is_wanted(sides_[side], sides_[*simpler], context)) pairs.emplace_back(side, *simpler);
    // The weakest predicate that decides an atom is mostly that atom itself. The rules that are
    // worth having, as that a short string contains no long one, come under stronger predicates.
    const bool is_decided_atom = !context.is_always() && sides_[side].size == 1 &&
                                 terms_.sort(sides_[side].term) == Sort::boolean() &&
                                 terms_.is_constant(sides_[*simpler].term);
    if (is_decided_atom) {
      context.trivial[side] = true;
    } else {
      context.set_reducible(side);
    }
  }

  std::ranges::sort(pairs);
  std::vector<Rule> candidates;
  candidates.reserve(pairs.size());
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
/// or trivial part.
std::vector<ConditionalClasses::Member> ConditionalClasses::irreducible_sides(
    Context& context) const {
  // With a condition on variables, a symbolic constant only serves to stand for any literal.
  const bool is_on_variables =
      !context.is_always() && (context.variables & sides_.constants()) == 0;
  const auto has_useless_constant = [&](const Side& side) {
    return is_on_variables && (side.variables & sides_.constants()) != 0 &&
           (side.has_fold || !sides_.has_literals_like_constants());
  };
  const auto is_reducible = [&](SideId part) { return context.is_reducible(part); };
  const auto is_trivial = [&](SideId part) -> bool { return context.trivial[part]; };

  std::vector<Member> members;
  for (SideId id = 0; id < sides_.size(); ++id) {
    if (context.is_reducible(id)) continue;
    const Side& side = sides_[id];
    if (id >= first_new_ && std::ranges::any_of(side.parts, is_reducible)) {
      context.set_reducible(id);
      continue;
    }
    // This is not passed on, since what is rare here may be typical under a stronger predicate.
    if (std::ranges::any_of(side.parts, is_trivial)) {
      context.trivial[id] = true;
      continue;
    }
    if (has_useless_constant(side)) continue;
    if (!context.defined[id]) continue;
    if (std::ranges::count(new_sorts_, terms_.sort(side.term)) > 0)
      members.push_back({0, id, side.size});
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
  std::ranges::sort(
      members, {}, [](const Member& member) { return std::pair(member.fingerprint, member.side); });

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

/// Whether `rhs`, an earlier member of its class, makes `member` reducible. Under a condition it
/// does so only by a rule that is worth having, so that a stronger predicate may still give one.
bool ConditionalClasses::is_acceptable(const Member& member, const Side& rhs,
                                       const Context& context) const {
  const Side& lhs = sides_[member.side];
  if (!can_replace(rhs, lhs)) return false;
  if (lhs.kind != Side::Kind::Enumerated || context.is_always()) return true;

  // An if-then-else loses a branch by congruence, once its test is decided. With a literal, the
  // branches may also happen to meet just where the test holds.
  if (terms_.op(lhs.term) == Op::Ite && lhs.has_literal && context.predicate.needs.size() > 1)
    return false;

  const auto is_met = [&](Features needed) { return meets(lhs.features | rhs.features, needed); };
  return rhs.size <= member.typical_size &&
         is_worth_listing(lhs, rhs, sides_.constants(), context.variables) &&
         std::ranges::all_of(context.predicate.needs, is_met);
}

/// Whether the rule from `lhs` to `rhs`, which makes it reducible, is a candidate.
bool ConditionalClasses::is_wanted(const Side& lhs, const Side& rhs, const Context& context) const {
  if (lhs.kind != Side::Kind::Enumerated || lhs.size == 0) return false;
  // A match of the left side must bind the variables of the condition.
  if (!context.is_always()) return (context.variables & ~lhs.variables) == 0;
  return (lhs.variables & sides_.constants()) != 0 &&
         is_worth_listing(lhs, rhs, sides_.constants(), context.variables);
}

}  // namespace rulesmith
