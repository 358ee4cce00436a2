#include "solver/rewriter/ext/bv/order/guesser.h"

#include <algorithm>
#include <cstdint>
#include <iterator>

namespace rulesmith::ext {
namespace {

/// Whether `some` has both points that are in `points` and points that are not.
bool is_mixed(const Samples::Points& some, const Samples::Points& points) {
  return !(some & points).empty() && !(some & ~points).empty();
}

}  // namespace

void Guesser::add_word(TermId word) {
  const uint32_t width = ext_.width(word);
  add(Op::Equal, word, ext_.bits(width, 0));
  if (width > 1) {
    for (const int value : {1, -1}) add(Op::Equal, word, ext_.bits(width, value));
    for (const int value : {0, 1, 2, -1}) add(Op::BvSlt, word, ext_.bits(width, value));
  }
  for (const TermId other : words_) {
    if (ext_.width(other) != width) continue;
    add(Op::Equal, other, word);
    for (const Op op : {Op::BvUlt, Op::BvSlt}) {
      add(op, other, word);
      add(op, word, other);
    }
  }
  words_.push_back(word);
}

void Guesser::add_details(TermId variable) {
  const uint32_t width = ext_.width(variable);
  if (width == 1) return;
  const auto number = [&](const Integer& value) { return ext_.bits(width, value); };
  const Integer sign = Integer::power_of_two(width - 1);
  for (const Integer& value : {Integer(2), Integer(-2), sign, sign - 1}) {
    add(Op::Equal, variable, number(value));
  }
  add(Op::BvSlt, variable, number(-2));
  add(Op::Equal, ext_.make(Op::BvAnd, {number(1), variable}), number(0));
}

void Guesser::add(Op op, TermId left, TermId right) {
  const Points points = samples_.where(op, left, right);
  if (is_mixed(~Points(), points)) tests_.push_back({op, left, right, points});
}

TermList Guesser::literals_for(const Points& points) {
  TermList found;
  for (const Test& test : tests_) {
    if (test.points == points) found.push_back(write({&test, true}));
    if (test.points == ~points) found.push_back(write({&test, false}));
  }
  return found;
}

TermId Guesser::formula_for(const Points& points, size_t most_tests) {
  if (mixes_a_cell(points)) return kNoTerm;
  std::vector<Test> equalities;
  std::ranges::copy_if(tests_, std::back_inserter(equalities),
                       [](const Test& test) { return test.op == Op::Equal; });
  std::optional<List> list = list_for(equalities, points, ~Points(), most_tests);
  if (!list) list = list_for(tests_, points, ~Points(), most_tests);
  if (list) return write(*list);

  TermId best = kNoTerm;
  for (const Test& test : tests_) {
    if (most_tests < 3) break;
    const std::optional<List> then = list_for(tests_, points, test.points, most_tests - 2);
    if (!then) continue;
    const size_t used = 1 + then->cases.size();
    const std::optional<List> otherwise = list_for(tests_, points, ~test.points, most_tests - used);
    if (!otherwise) continue;
    best = ext_.ite(write({&test, true}), write(*then), write(*otherwise));
    most_tests = std::max<size_t>(used + otherwise->cases.size(), 1) - 1;
  }
  return best;
}

/// Whether it finds a point in `points` and one outside that no test tells apart.
bool Guesser::mixes_a_cell(const Points& points) const {
  Points cell = ~Points();
  for (const Test& test : tests_) {
    cell = cell & (is_mixed(cell & ~test.points, points) ? ~test.points : test.points);
  }
  return is_mixed(cell, points);
}

/// A list that agrees with `points` on `care`. Each case decides as many points as it can.
std::optional<Guesser::List> Guesser::list_for(std::span<const Test> tests, const Points& points,
                                               const Points& care, size_t most_tests) {
  List list;
  Points open = care;
  while (is_mixed(open, points)) {
    // Some cases may turn out to be needless, so the list may grow a little too long at first.
    if (list.cases.size() == most_tests + 2) return std::nullopt;
    const Points true_ones = open & points;
    const Points false_ones = open & ~points;
    Literal best{};
    size_t most_decided = 0;
    const auto consider = [&](const Literal& literal) {
      const size_t decided = (open & literal.points()).size();
      if (decided <= most_decided) return;
      best = literal;
      most_decided = decided;
    };
    for (const Test& test : tests) {
      const Points true_within = true_ones & test.points;
      const Points false_within = false_ones & test.points;
      if (true_within.empty() != false_within.empty()) consider({&test, true});
      if ((true_within == true_ones) != (false_within == false_ones)) consider({&test, false});
    }
    if (most_decided == 0) return std::nullopt;
    list.cases.emplace_back(best, !(open & best.points() & points).empty());
    open = open & ~best.points();
  }
  list.otherwise = !(open & points).empty();
  drop_needless_cases(list, points, care);
  if (list.cases.size() > most_tests) return std::nullopt;
  return list;
}

void Guesser::drop_needless_cases(List& list, const Points& points, const Points& care) {
  for (size_t dropped = list.cases.size(); dropped > 0; --dropped) {
    Points truth = list.otherwise ? ~Points() : Points();
    for (size_t i = list.cases.size(); i > 0; --i) {
      const auto& [literal, value] = list.cases[i - 1];
      if (i != dropped) truth = value ? truth | literal.points() : truth & ~literal.points();
    }
    if (!((truth ^ points) & care).empty()) continue;
    list.cases.erase(list.cases.begin() + static_cast<std::ptrdiff_t>(dropped - 1));
  }
}

TermId Guesser::write(const Literal& literal) {
  const TermId atom = ext_.make(literal.test->op, {literal.test->left, literal.test->right});
  return literal.is_positive ? atom : ext_.negation(atom);
}

TermId Guesser::write(const List& list) {
  TermId formula = ext_.boolean(list.otherwise);
  for (size_t i = list.cases.size(); i > 0; --i) {
    const auto& [literal, value] = list.cases[i - 1];
    formula = value ? ext_.make(Op::Or, {write(literal), formula})
                    : ext_.make(Op::And, {write({literal.test, !literal.is_positive}), formula});
  }
  return formula;
}

}  // namespace rulesmith::ext
