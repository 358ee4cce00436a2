#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/ext/bv/order/samples.h"
#include "solver/rewriter/ext/ext_rewriter.h"

namespace rulesmith::ext {

/// Finds formulas over a list of comparisons, its *tests*, that are true on given sample points. Of
/// two tests that serve equally well, it takes the earlier.
class Guesser {
 public:
  using Points = Samples::Points;

  Guesser(ExtRewriter& ext, Samples& samples) : ext_(ext), samples_(samples) {}

  /// Adds the comparisons of `word` with the earlier words, and with the numbers around zero.
  void add_word(TermId word);
  /// Adds the rarer tests of a variable: for the ends of its ranges, and for its lowest bit.
  void add_details(TermId variable);

  /// The tests, or their negations, that are true on just these points.
  TermList literals_for(const Points& points);
  /// A formula of at most `most_tests` tests, or kNoTerm. It is one decision list, of equalities if
  /// they will do, or else a choice between two lists.
  TermId formula_for(const Points& points, size_t most_tests);

 private:
  struct Test {
    Op op;
    TermId left;
    TermId right;
    Points points;
  };
  struct Literal {
    const Test* test;
    bool is_positive;

    Points points() const { return is_positive ? test->points : ~test->points; }
  };
  /// A decision list. Its value is that of the first case whose literal is true.
  struct List {
    std::vector<std::pair<Literal, bool>> cases;
    bool otherwise = false;
  };

  void add(Op op, TermId left, TermId right);
  bool mixes_a_cell(const Points& points) const;
  static std::optional<List> list_for(std::span<const Test> tests, const Points& points,
                                      const Points& care, size_t most_tests);
  static void drop_needless_cases(List& list, const Points& points, const Points& care);
  TermId write(const Literal& literal);
  TermId write(const List& list);

  ExtRewriter& ext_;
  Samples& samples_;
  TermList words_;
  std::vector<Test> tests_;
};

/// The formulas over variables alone that have been guessed, or kNoTerm where there is none.
struct KnownGuesses {
  /// By the first and the last variable, the most tests, and the points.
  absl::flat_hash_map<std::tuple<TermId, TermId, size_t, Samples::Points>, TermId> formulas;
};

}  // namespace rulesmith::ext
