#pragma once

#include <cassert>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>
#include <absl/functional/function_ref.h>

#include "solver/theory/extension.h"
#include "solver/theory/uf/egraph.h"

namespace rulesmith {

/// The place of one character: position `index` of the string term `text`.
struct CellAddress {
  TermId text;
  int64_t index;
};

/// Solves for the characters of all strings, once arithmetic has given each string a length.
///
/// A *cell* holds one character, and each class of equal strings is a *row* of cells. A part of a
/// concatenation and a substring are *views* into another row, so neither needs a word equation.
/// Cells that views make equal form a *group*. A group is *fixed* if one of its cells is a
/// *source*: a character of a constant, or a string of length one whose code arithmetic has chosen.
///
/// For example, let x ++ "b" = "ab". Then x is a view at offset 0 into the row of "ab", and so its
/// only cell is fixed to 'a'.
///
/// An explanation follows a *route* of views from cell to cell. It computes positions as terms and
/// not as numbers, so it holds for all lengths and offsets under which the route stays within its
/// strings.
class Cells {
 public:
  /// `part` occurs in `whole` at the position `offset`, unless `part` is empty.
  struct View {
    TermId part;
    TermId whole;
    TermId offset;
  };
  /// Two integer terms: a string has the character with the code `code` at `position`.
  struct Occurrence {
    TermId position;
    TermId code;
  };
  using Id = uint32_t;

  Cells(Abstraction& base, Egraph& egraph) : base_(base), egraph_(egraph) {}

  /// Builds the rows and the groups for the current lengths, which must agree within each class.
  /// `views` must stay alive until the next call. Returns false if the strings are too long to
  /// store.
  bool lay_out(Terms strings, std::span<const View> views);
  /// Fixes cells from the string `constants` and from the `str.to_code` terms `codes`. Learns a
  /// lemma where two sources give one group different characters, up to a limit for each call.
  void fill(Terms constants, Terms codes);

  int64_t length(TermId text) const { return row(text).length; }
  /// The group of a cell. Cells of one group must have the same character.
  Id group(CellAddress place) const { return groups_[id(place)]; }
  /// Whether a constant or a code decides the character.
  bool is_fixed(CellAddress place) const { return is_fixed_[group(place)]; }
  /// The character that is fixed or has been chosen for `group`, if there is one.
  std::optional<char32_t> character(Id group) const;
  void choose(Id group, std::optional<char32_t> character) {
    characters_[group] = character.value_or(kNoCharacter);
  }
  /// A character from `first` to `last` that no cell has, or `first` if all are taken. Lower-case
  /// letters are preferred, and then printable ASCII.
  char32_t fresh_character(char32_t first, char32_t last);
  /// Gives a fresh character to each group that has none, so that no strings are equal by accident.
  void complete();
  String value(TermId text) const;

  /// For a fixed cell, returns terms for its position and its code, and adds to `reason` why
  /// `place.text` has that code at that position.
  Occurrence explain(CellAddress place, Reason& reason);
  /// `from` and `to` must be cells of one group, and `position` is a term for the index of `from`.
  /// Returns a term for the index of `to`, and adds to `reason` why the two characters are the
  /// same.
  TermId translate_position(CellAddress from, TermId position, CellAddress to, Reason& reason);

 private:
  static constexpr char32_t kNoCharacter = UINT32_MAX;

  struct Row {
    Id first;
    int64_t length;
    absl::InlinedVector<uint32_t, 4> views{};
  };
  struct Source {
    CellAddress place;
    TermId code;  // The `str.to_code` term, or kNoTerm if the source is a constant.
    char32_t character;
  };
  /// A way from cell to cell through one view.
  struct Step {
    uint32_t view;
    bool is_upwards;  // From the part to the whole.
  };
  struct Route {
    Id end;
    std::vector<Step> steps;
  };

  const Row& row(TermId text) const {
    return rows_[row_numbers_.at(egraph_.root(egraph_.find(text)))];
  }
  Id id(CellAddress place) const {
    assert(place.index >= 0);
    return row(place.text).first + static_cast<Id>(place.index);
  }
  Id find(Id cell);
  Route route(CellAddress from, absl::FunctionRef<bool(Id)> is_end);
  TermId follow(TermId from, TermId position, std::span<const Step> steps, TermId to,
                Reason& reason);
  void learn_character_conflict(const Source& source);

  Abstraction& base_;
  Egraph& egraph_;
  std::span<const View> views_;
  std::vector<int64_t> offsets_;  // By view.
  std::vector<Row> rows_;
  absl::flat_hash_map<NodeId, uint32_t> row_numbers_;
  std::vector<Id> groups_;  // By cell. It is a union-find forest during `lay_out`.
  absl::flat_hash_map<Id, Source> sources_;
  std::vector<char32_t> characters_;  // By group.
  std::vector<bool> is_fixed_;        // By group.
  absl::flat_hash_set<char32_t> used_;
  char32_t next_fresh_ = 0;  // Where `fresh_character` resumes its search of all characters.
};

}  // namespace rulesmith
