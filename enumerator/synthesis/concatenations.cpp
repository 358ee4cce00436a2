#include "enumerator/synthesis/concatenations.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <map>
#include <queue>
#include <string_view>
#include <utility>

// Implements Concatenations as a shortest-path search. A state is the length of the prefix of each
// output that has been produced. A piece leads to another state if its text continues the output
// at every point. For the outputs "ab" and "cde", a piece with the texts "a" and "cd" leads from
// (0, 0) to (1, 2).

namespace rulesmith::synthesis {
namespace {

constexpr size_t kMostPieces = 20000;

}  // namespace

/// Dijkstra's algorithm on the states. Entry ids grow with size, and small terms are likelier to be
/// right on other inputs, so a piece costs the logarithm of its id.
class Concatenations::PathSearch {
 public:
  PathSearch(const Concatenations& owner, const PointSet& points)
      : outputs_(owner.task_.outputs()), points_(points.members()) {
    for (const Piece& piece : owner.pieces_) {
      if (piece.fits.includes(points)) usable_.push_back(&piece);
    }
  }

  /// The pieces of the cheapest path, from right to left. Empty if no path is found within the
  /// bound.
  std::vector<EntryId> run() {
    constexpr size_t kMostTries = 2000000;
    Offsets end;
    for (const size_t point : points_) end.push_back(outputs_[point].string().size());

    const auto start = paths_.emplace(Offsets(points_.size()), Path()).first;
    open_.emplace(0, &*start);
    size_t tries = 0;
    while (!open_.empty() && tries < kMostTries) {
      const auto [cost, state] = open_.top();
      open_.pop();
      if (state->first == end) return entries_to(state);
      if (cost == state->second.cost) extend(*state);  // Otherwise a cheaper path was found since.
      tries += usable_.size() + 1;
    }
    return {};
  }

 private:
  /// The cheapest known path to a state: its cost, its last piece, and the state before that piece.
  struct Path {
    size_t cost = 0;
    EntryId last = kNoEntry;
    const std::pair<const Offsets, Path>* before = nullptr;
  };
  using State = std::pair<const Offsets, Path>;
  using Open = std::pair<size_t, const State*>;
  struct CostsMore {
    bool operator()(const Open& a, const Open& b) const {
      return a.first != b.first ? a.first > b.first : a.second->first < b.second->first;
    }
  };

  /// Queues each state that one more piece leads to, if this is the cheapest path to it so far.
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

      const Path path{state.second.cost + kCostOfJoining + std::bit_width(piece->entry),
                      piece->entry, &state};
      const auto [found, is_new] = paths_.try_emplace(next, path);
      if (!is_new && found->second.cost <= path.cost) continue;
      found->second = path;
      open_.emplace(path.cost, &*found);
    }
  }

  static std::vector<EntryId> entries_to(const State* state) {
    std::vector<EntryId> entries;
    while (state->second.before != nullptr) {
      entries.push_back(state->second.last);
      state = state->second.before;
    }
    return entries;
  }

  const std::vector<Value>& outputs_;
  std::vector<size_t> points_;
  std::vector<const Piece*> usable_;
  std::map<Offsets, Path> paths_;
  std::priority_queue<Open, std::vector<Open>, CostsMore> open_;
};

std::optional<SymbolId> Concatenations::piece_symbol(const Grammar& grammar, SymbolId symbol) {
  for (const Production& production : grammar.symbols[symbol].productions) {
    const std::vector<SymbolId>& arguments = production.arguments;
    const bool joins_one_symbol = production.head.op == Op::StrConcat && arguments.size() == 2 &&
                                  arguments[0] == arguments[1];
    if (joins_one_symbol && grammar.symbols[arguments[0]].has(production)) return arguments[0];
  }
  return std::nullopt;
}

Concatenations::Concatenations(const Task& task, Enumeration& enumeration, SymbolId pieces,
                               bool for_subsets)
    : task_(task), enumeration_(enumeration), symbol_(pieces), for_subsets_(for_subsets) {
  assert(!task.outputs().empty());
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

  if (std::ranges::all_of(piece.texts, &String::empty)) return;
  const bool is_new = seen_.insert(hash).second;
  if (is_new) pieces_.push_back(std::move(piece));
}

TermId Concatenations::concatenate(const PointSet& points) {
  const std::vector<EntryId> entries = PathSearch(*this, points).run();
  if (entries.size() < 2) return kNoTerm;

  TermId term = kNoTerm;
  for (const EntryId entry : entries) {
    const TermId piece = enumeration_.term(entry);
    term = term == kNoTerm ? piece : enumeration_.terms().make(Op::StrConcat, {piece, term});
  }
  return term;
}

}  // namespace rulesmith::synthesis
