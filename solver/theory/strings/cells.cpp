#include "solver/theory/strings/cells.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

namespace rulesmith {

/// The representative of `cell` in the union-find forest, with path halving.
Cells::Id Cells::find(Id cell) {
  while (groups_[cell] != cell) {
    groups_[cell] = groups_[groups_[cell]];
    cell = groups_[cell];
  }
  return cell;
}

bool Cells::lay_out(Terms strings, std::span<const View> views) {
  constexpr int64_t kMostCells = 1 << 22;
  views_ = views;
  rows_.clear();
  row_numbers_.clear();
  int64_t count = 0;
  for (const TermId text : strings) {
    if (!row_numbers_.try_emplace(egraph_.root(egraph_.find(text)), rows_.size()).second) continue;
    const Rational size = base_.number(ext::length(base_.builder, text));
    if (size + count > kMostCells) return false;
    rows_.push_back({static_cast<Id>(count), size.numerator().to_int64().value()});
    count += rows_.back().length;
  }
  base_.context.meter.tick(static_cast<uint64_t>(count) + strings.size());

  // Each view joins the cells of its part with the cells of the whole that they lie on.
  groups_.resize(static_cast<size_t>(count));
  std::iota(groups_.begin(), groups_.end(), 0);
  offsets_.assign(views.size(), 0);
  for (uint32_t number = 0; number < views.size(); ++number) {
    const auto [part, whole, offset] = views[number];
    if (length(part) == 0) continue;
    offsets_[number] = base_.number(offset).numerator().to_int64().value();
    for (const TermId text : {part, whole})
      rows_[row_numbers_.at(egraph_.root(egraph_.find(text)))].views.push_back(number);
    const Id inner = id({part, 0});
    const Id outer = id({whole, offsets_[number]});
    for (Id i = 0, end = static_cast<Id>(length(part)); i < end; ++i)
      groups_[find(inner + i)] = find(outer + i);
  }
  for (Id cell = 0; cell < groups_.size(); ++cell) groups_[cell] = find(cell);
  return true;
}

void Cells::fill(Terms constants, Terms codes) {
  constexpr int kMostConflicts = 32;
  TermStore& terms = base_.terms;
  std::vector<Source> sources;
  for (const TermId constant : constants) {
    const String& text = terms.value(constant).string();
    for (size_t i = 0; i < text.size(); ++i)
      sources.push_back({{constant, static_cast<int64_t>(i)}, kNoTerm, text[i]});
  }
  for (const TermId code : codes) {
    const TermId text = terms.argument(code, 0);
    if (length(text) == 1)
      sources.push_back({{text, 0}, code, base_.number(code).numerator().to_unsigned<char32_t>()});
  }

  sources_.clear();
  used_.clear();
  next_fresh_ = 0;
  characters_.assign(groups_.size(), kNoCharacter);
  is_fixed_.assign(groups_.size(), false);
  int conflicts = 0;
  for (const Source& source : sources) {
    const Id own = group(source.place);
    used_.insert(source.character);
    if (is_fixed_[own] && characters_[own] != source.character) {
      if (conflicts < kMostConflicts) learn_character_conflict(source);
      ++conflicts;
      continue;
    }
    sources_.try_emplace(id(source.place), source);
    characters_[own] = source.character;
    is_fixed_[own] = true;
  }
}

/// Learns a lemma against the conflict between `source` and the character that its group has
/// already.
void Cells::learn_character_conflict(const Source& source) {
  ext::ExtRewriter& builder = base_.builder;
  Reason reason;
  const Occurrence occurrence = explain(source.place, reason);
  const Expression code = base_(occurrence.code);
  if (source.code != kNoTerm) {
    base_.learn(Inference::SameCharacter, reason,
                base_(source.code) < 0 || code.is(base_(source.code)));
    return;
  }

  // The source is a constant. The weaker lemma speaks only of this position of the constant.
  constexpr int kMostPositions = 8;
  const String& text = base_.terms.value(source.place.text).string();
  const Expression position = base_(occurrence.position);
  const char32_t existing = characters_[group(source.place)];
  if (!base_.terms.is_constant(code) || std::ranges::count(text, existing) > kMostPositions) {
    base_.learn(Inference::SameCharacter, reason,
                position.is(source.place.index).implies(code.is(source.character)));
    return;
  }

  // The stronger lemma says that the route must end where the constant has the group's character.
  TermList cases;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == existing) cases.push_back(position.is(static_cast<int64_t>(i)));
  }
  base_.learn(Inference::SameCharacter, reason, builder.join(Op::Or, Sort::boolean(), cases));
}

std::optional<char32_t> Cells::character(Id group) const {
  return characters_[group] == kNoCharacter ? std::nullopt : std::optional(characters_[group]);
}

char32_t Cells::fresh_character(char32_t first, char32_t last) {
  for (const auto& [low, high] :
       {std::pair(U'a', U'z'), std::pair(U'!', U'~'), std::pair(next_fresh_, kMaxCodePoint)}) {
    for (char32_t next = std::max(low, first); next <= std::min(high, last); ++next) {
      if (high == kMaxCodePoint && last == kMaxCodePoint) next_fresh_ = next;
      if (used_.insert(next).second) return next;
    }
  }
  return first;
}

void Cells::complete() {
  for (Id cell = 0; cell < groups_.size(); ++cell) {
    if (groups_[cell] == cell && characters_[cell] == kNoCharacter)
      characters_[cell] = fresh_character(U' ', kMaxCodePoint);
  }
}

String Cells::value(TermId text) const {
  const Row& own = row(text);
  String result(static_cast<size_t>(own.length), 0);
  for (Id i = 0; i < result.size(); ++i) result[i] = characters_[groups_[own.first + i]];
  return result;
}

/// The shortest route from `from` to a cell that satisfies `is_end`. The group must have such a
/// cell. A short route gives a strong lemma.
Cells::Route Cells::route(CellAddress from, absl::FunctionRef<bool(Id)> is_end) {
  struct Visit {
    CellAddress place;
    size_t previous;
    Step step;
  };
  std::vector<Visit> visits{{from, 0, {}}};
  absl::flat_hash_set<Id> seen{id(from)};
  size_t at = 0;
  for (; !is_end(id(visits.at(at).place)); ++at) {
    const CellAddress place = visits[at].place;
    const Row* own = &row(place.text);
    base_.context.meter.tick(own->views.size());
    for (const uint32_t number : own->views) {
      const View& view = views_[number];
      const auto visit = [&](CellAddress next, bool is_upwards) {
        if (seen.insert(id(next)).second) visits.push_back({next, at, {number, is_upwards}});
      };
      const int64_t inner = place.index - offsets_[number];
      if (&row(view.part) == own) visit({view.whole, place.index + offsets_[number]}, true);
      if (&row(view.whole) == own && inner >= 0 && inner < length(view.part))
        visit({view.part, inner}, false);
    }
  }
  Route found{id(visits[at].place), {}};
  for (; at > 0; at = visits[at].previous) found.steps.push_back(visits[at].step);
  std::ranges::reverse(found.steps);
  return found;
}

/// Moves `position`, a term for a position in `from`, along `steps`, and returns it as a position
/// in `to`. Adds the equalities of strings on the way to `reason`. A position within a part is
/// within the whole too. The converse does not hold, so each step down adds a condition on the
/// position.
TermId Cells::follow(TermId from, TermId position, std::span<const Step> steps, TermId to,
                     Reason& reason) {
  const auto move_to = [&](TermId text) {
    egraph_.explain_equality(egraph_.find(from), egraph_.find(text), reason.literals);
  };
  for (const auto [number, is_upwards] : steps) {
    const auto [part, whole, offset] = views_[number];
    move_to(is_upwards ? part : whole);
    position = is_upwards ? base_(position) + base_(offset) : base_(position) - base_(offset);
    if (!is_upwards) {
      reason.conditions.push_back(base_(position) >= 0 &&
                                  base_(position) < ext::length(base_.builder, part));
    }
    from = is_upwards ? whole : part;
  }
  move_to(to);
  return position;
}

TermId Cells::translate_position(CellAddress from, TermId position, CellAddress to,
                                 Reason& reason) {
  assert(group(from) == group(to));
  const Id end = id(to);
  return follow(from.text, position, route(from, [end](Id cell) { return cell == end; }).steps,
                to.text, reason);
}

Cells::Occurrence Cells::explain(CellAddress place, Reason& reason) {
  // The route is searched from `place` to the nearest source, and then followed backwards.
  Route back = route(place, [&](Id cell) { return sources_.contains(cell); });
  const Source& source = sources_.at(back.end);
  std::ranges::reverse(back.steps);
  for (Step& step : back.steps) step.is_upwards = !step.is_upwards;
  if (source.code != kNoTerm) reason.conditions.push_back(base_(source.code) >= 0);
  return {follow(source.place.text, base_.builder.integer(source.place.index), back.steps,
                 place.text, reason),
          source.code != kNoTerm ? source.code : base_.builder.integer(source.character)};
}

}  // namespace rulesmith
