#pragma once

#include "solver/theory/extension.h"
#include "solver/theory/uf/egraph.h"

namespace rulesmith {

/// A character of a string term.
struct CellAddress {
  TermId text;
  int64_t index;
};

/// The characters of all strings, once arithmetic has given each its length.
///
/// A class of equal strings is a row of cells. A part of a concatenation and a substring are views
/// into another row, so neither needs a word equation. A cell has a value if it is tied to a
/// constant, or to a string of one character whose code arithmetic has chosen.
///
/// An explanation follows the views with positions as terms, and so holds for all lengths that keep
/// the same route open.
class Cells {
 public:
  /// `part` is what `whole` has from `offset` on.
  struct View {
    TermId part;
    TermId whole;
    TermId offset;
  };
  /// That a string has the character with this code at this position.
  struct Letter {
    TermId position;
    TermId code;
  };
  using Id = uint32_t;

  Cells(Abstraction& base, Egraph& egraph) : base_(base), egraph_(egraph) {}

  /// The lengths within each class agree. Returns false if the strings are too long to hold.
  bool lay_out(Terms strings, std::span<const View> views);
  /// Gives the cells the values of `constants` and of `codes`, and learns a lemma wherever two
  /// differ.
  void fill(Terms constants, Terms codes);

  int64_t length(TermId text) const { return row(text).length; }
  /// The same for all places that must have the same character.
  Id group(CellAddress place) const { return groups_[id(place)]; }
  /// Whether a constant or a code decides the character.
  bool is_fixed(CellAddress place) const { return is_fixed_[group(place)]; }
  std::optional<char32_t> character(Id group) const;
  void choose(Id group, std::optional<char32_t> character) {
    characters_[group] = character.value_or(kOpen);
  }
  /// A character from `first` to `last` that no cell has, if there is one. Letters come first.
  char32_t fresh_character(char32_t first, char32_t last);
  /// Gives each group that has no character one of its own, so that nothing is equal by accident.
  void complete();
  String value(TermId text) const;

  /// For a place that is fixed.
  Letter explain(CellAddress place, Reason& reason);
  /// The position in `to` that is the same character as `position` in `from`. Both are of one
  /// group.
  TermId carry(CellAddress from, TermId position, CellAddress to, Reason& reason);

 private:
  static constexpr char32_t kOpen = UINT32_MAX;

  struct Row {
    Id first;
    int64_t length;
    absl::InlinedVector<uint32_t, 4> views{};
  };
  struct Source {
    CellAddress place;
    TermId code;
    char32_t character;
  };
  /// A way from cell to cell through one view.
  struct Step {
    uint32_t view;
    bool is_upwards;
  };
  struct Route {
    Id end;
    std::vector<Step> steps;
  };

  const Row& row(TermId text) const {
    return rows_[row_numbers_.at(egraph_.root(egraph_.find(text)))];
  }
  Id id(CellAddress place) const { return row(place.text).first + static_cast<Id>(place.index); }
  Id find(Id cell);
  Route route(CellAddress from, absl::FunctionRef<bool(Id)> is_end);
  TermId follow(TermId from, TermId position, std::span<const Step> steps, TermId to,
                Reason& reason);
  void learn_clash(const Source& source);

  Abstraction& base_;
  Egraph& egraph_;
  std::span<const View> views_;
  std::vector<int64_t> offsets_;  // By view.
  std::vector<Row> rows_;
  absl::flat_hash_map<NodeId, uint32_t> row_numbers_;
  std::vector<Id> groups_;
  absl::flat_hash_map<Id, Source> sources_;
  std::vector<char32_t> characters_;  // By group.
  std::vector<bool> is_fixed_;
  absl::flat_hash_set<char32_t> used_;
  char32_t next_fresh_ = 0;
};

}  // namespace rulesmith
