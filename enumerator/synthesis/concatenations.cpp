#include "enumerator/synthesis/concatenations.h"

#include <algorithm>
#include <bit>
#include <map>
#include <queue>
#include <string_view>
#include <utility>

namespace rulesmith::synthesis {
namespace {

constexpr size_t kMostPieces = 20000;

}  // namespace

/// A search for the cheapest way through the outputs. Entries grow with size, and small terms are
/// likelier to be right on other inputs, so a piece costs the logarithm of its number.
class Concatenations::Speller {
 public:
  Speller(const Concatenations& owner, const PointSet& points)
      : outputs_(owner.task_.outputs()), points_(points.members()) {
    for (const Piece& piece : owner.pieces_) {
      if (piece.fits.includes(points)) usable_.push_back(&piece);
    }
  }

  /// From right to left. Empty if there is no way.
  std::vector<EntryId> run() {
    constexpr size_t kMostTries = 2000000;
    Offsets end;
    for (const size_t point : points_) end.push_back(outputs_[point].string().size());
    open_.emplace(0, &*ways_.emplace(Offsets(points_.size()), Way()).first);
    for (size_t tries = 0; !open_.empty() && tries < kMostTries; tries += usable_.size() + 1) {
      const auto [cost, state] = open_.top();
      open_.pop();
      if (state->first == end) return entries_to(state);
      if (cost == state->second.cost) extend(*state);
    }
    return {};
  }

 private:
  struct Way {
    size_t cost = 0;
    EntryId last = kNoEntry;
    const std::pair<const Offsets, Way>* before = nullptr;
  };
  using State = std::pair<const Offsets, Way>;
  using Open = std::pair<size_t, const State*>;
  struct IsDearer {
    bool operator()(const Open& a, const Open& b) const {
      return a.first != b.first ? a.first > b.first : a.second->first < b.second->first;
    }
  };

  void extend(const State& state) {
    constexpr size_t kCostOfJoining = 4;
    Offsets next;
    for (const Piece* piece : usable_) {
      next.clear();
      for (const size_t point : points_) {
        const size_t offset = state.first[next.size()];
        const String& text = piece->texts[point];
        if (!std::u32string_view(outputs_[point].string()).substr(offset).starts_with(text)) break;
        next.push_back(offset + text.size());
      }
      if (next.size() < points_.size()) continue;
      const Way way{state.second.cost + kCostOfJoining + std::bit_width(piece->entry), piece->entry,
                    &state};
      const auto [found, is_new] = ways_.try_emplace(next, way);
      if (!is_new && found->second.cost <= way.cost) continue;
      found->second = way;
      open_.emplace(way.cost, &*found);
    }
  }

  static std::vector<EntryId> entries_to(const State* state) {
    std::vector<EntryId> entries;
    for (; state->second.before != nullptr; state = state->second.before)
      entries.push_back(state->second.last);
    return entries;
  }

  const std::vector<Value>& outputs_;
  std::vector<size_t> points_;
  std::vector<const Piece*> usable_;
  std::map<Offsets, Way> ways_;
  std::priority_queue<Open, std::vector<Open>, IsDearer> open_;
};

std::optional<SymbolId> Concatenations::piece_symbol(const Grammar& grammar, SymbolId symbol) {
  for (const Production& production : grammar.symbols[symbol].productions) {
    const std::vector<SymbolId>& parts = production.arguments;
    if (production.head.op == Op::StrConcat && parts.size() == 2 && parts[0] == parts[1] &&
        grammar.symbols[parts[0]].has(production))
      return parts[0];
  }
  return std::nullopt;
}

Concatenations::Concatenations(const Task& task, Enumeration& enumeration, SymbolId pieces,
                               bool for_subsets)
    : task_(task), enumeration_(enumeration), symbol_(pieces), for_subsets_(for_subsets) {
  enumeration.watch(pieces);
}

void Concatenations::add(SymbolId symbol, EntryId entry, const void* column) {
  if (symbol != symbol_ || pieces_.size() == kMostPieces) return;
  const std::vector<Value>& outputs = task_.outputs();
  Piece piece{entry, PointSet(outputs.size()), {}};
  uint64_t hash = 0;
  for (size_t point = 0; point < outputs.size(); ++point) {
    const Value text = load(Sort::string(), column, point);
    const bool fits = outputs[point].string().find(text.string()) != String::npos;
    if (!fits && !for_subsets_) return;
    if (fits) piece.fits.insert(point);
    piece.texts.push_back(fits ? text.string() : String());
    hash = mix(hash, fits ? text.hash() : 1);
  }
  if (!std::ranges::all_of(piece.texts, &String::empty) && seen_.insert(hash).second)
    pieces_.push_back(std::move(piece));
}

TermId Concatenations::spell(const PointSet& points) {
  const std::vector<EntryId> entries = Speller(*this, points).run();
  if (entries.size() < 2) return kNoTerm;
  TermId term = kNoTerm;
  for (const EntryId entry : entries) {
    const TermId piece = enumeration_.term(entry);
    term = term == kNoTerm ? piece : enumeration_.terms().make(Op::StrConcat, {piece, term});
  }
  return term;
}

}  // namespace rulesmith::synthesis
