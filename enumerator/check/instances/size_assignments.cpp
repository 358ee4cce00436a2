#include "enumerator/check/instances/size_assignments.h"

#include <algorithm>
#include <cassert>
#include <deque>

#include "enumerator/check/instances/size_formulas.h"
#include "solver/eval/evaluator.h"
#include "solver/smt/solver.h"
#include "solver/term/transform.h"

// Works like a test generator that aims at coverage. A goal is a formula over the sizes, such as
// "this comparison fails by one" or "this width is 257". For each goal that no earlier solution
// meets, the solver is asked for a solution, which is then made small by bisection on the sum of
// the sizes, because small instances are cheap to check and easy to read.

namespace rulesmith {
namespace {

/// The random instances cover the sizes below this bound.
constexpr uint32_t kLeastThreshold = 4;
constexpr uint32_t kLargestThreshold = 1U << 17;
constexpr size_t kMostAssignments = 96;
/// Limits on the solver's steps, for one query and for all queries about a rule.
constexpr uint64_t kStepsPerQuery = 100'000;
constexpr uint64_t kStepsInAll = 3'000'000;

class SizeSolver {
 public:
  SizeSolver(const RewriteRule& rule, std::span<const ParameterKind> kinds, const Budget& budget)
      : budget_(budget), formulas_(size_formulas(terms_, rule, kinds)) {
    TermList magnitudes{terms_.constant(Integer(0))};
    for (const SizeFormulas::Unknowns& unknowns : formulas_.parameters) {
      for (const TermId size : {unknowns.number, unknowns.width, unknowns.length}) {
        if (size == kNoTerm) continue;
        sizes_.push_back(size);
        magnitudes.push_back(size == unknowns.number ? terms_.make(Op::Abs, {size}) : size);
      }
    }
    if (!sizes_.empty()) total_size_ = terms_.make(Op::Add, magnitudes);
  }

  std::vector<SizeAssignment> run() && {
    if (sizes_.empty()) return {};
    if (!assert_formulas()) return {};
    if (!add_least_solution({})) return {};

    choose_nontrivial_sizes();
    for (const TermId condition : hard_conditions_) solve_by_enumeration(condition);
    cover_boundaries();

    origin_ = Origin::Threshold;
    cover_thresholds();
    return std::move(assignments_);
  }

 private:
  TermId compare(Op relation, TermId size, const Integer& number) {
    return terms_.make(relation, {size, terms_.constant(number)});
  }

  bool is_out_of_steps() const { return solver_.steps() > kStepsInAll; }

  Answer ask(Terms assumptions) {
    if (is_out_of_steps()) return Answer::Unknown;
    const Answer answer = solver_.check(
        assumptions, {kStepsPerQuery, [&] { return budget_.reason_to_stop().has_value(); }});
    budget_.check();
    return answer;
  }

  /// Gives the formulas to the solver, except for the conditions that it cannot decide, which go to
  /// `hard_conditions_`. Returns false if the formulas have no solution.
  bool assert_formulas() {
    for (const TermId constraint : formulas_.sort_constraints) solver_.add(constraint);
    for (const TermId condition : formulas_.conditions) {
      solver_.push();
      solver_.add(condition);
      const Answer answer = ask({});
      if (answer == Answer::Unsat) return false;
      if (answer == Answer::Sat) continue;
      solver_.pop();
      hard_conditions_.push_back(condition);
    }
    return true;
  }

  /// Adds the assignment with the least total size that the solver finds for `goals`. Returns false
  /// if it finds none, or if there are enough assignments already.
  bool add_least_solution(TermList goals) {
    constexpr int kMostBisections = 30;
    if (assignments_.size() >= kMostAssignments || ask(goals) != Answer::Sat) return false;

    Model best = std::move(solver_.model());
    Integer low = 0;
    Integer high = best.value(total_size_).integer();
    goals.push_back(kNoTerm);  // A slot for the bound on the total size.
    for (int round = 0; round < kMostBisections && low < high; ++round) {
      // The first solution is often the least, which one query shows.
      const Integer bound = round == 0 ? high - 1 : (low + high) >> 1;
      goals.back() = compare(Op::Le, total_size_, bound);
      if (ask(goals) == Answer::Sat) {
        best = std::move(solver_.model());
        high = best.value(total_size_).integer();
      } else {
        low = bound + 1;
      }
    }

    add_assignment(best);
    solutions_.push_back(std::move(best));
    return true;
  }

  void add_assignment(Model& solution) {
    // The sort constraints keep widths and lengths within 32 bits.
    const auto value_or_zero = [&](TermId size) {
      return size == kNoTerm ? 0 : solution.value(size).integer().to_unsigned<uint32_t>();
    };
    SizeAssignment& assignment = assignments_.emplace_back(origin_);
    for (const SizeFormulas::Unknowns& unknowns : formulas_.parameters) {
      SizeAssignment::Choice& choice = assignment.choices.emplace_back();
      if (unknowns.number != kNoTerm) choice.number = solution.value(unknowns.number).integer();
      choice.width = value_or_zero(unknowns.width);
      choice.length = value_or_zero(unknowns.length);
      choice.is_total_width = unknowns.is_total_width;
    }
  }

  /// Whether one of the solutions so far meets all the goals.
  bool is_covered(const TermList& goals) {
    const auto meets_all = [&](Model& solution) {
      try {
        return std::ranges::all_of(goals,
                                   [&](TermId goal) { return solution.value(goal).boolean(); });
      } catch (const Unevaluable&) {
        return false;  // A power of two is too large.
      }
    };
    return std::ranges::any_of(solutions_, meets_all);
  }

  /// In a least solution the sizes that a goal does not mention are 0 or 1, where many wrong rules
  /// hold. So `nontrivial_sizes_` asks for at least 3 and 2 in turn, of as many sizes as possible.
  void choose_nontrivial_sizes() {
    // An `and` needs two operands, even if no size can be raised.
    TermList goals{terms_.constant(true), terms_.constant(true)};
    for (size_t i = 0; i < sizes_.size(); ++i) {
      goals.push_back(compare(Op::Ge, sizes_[i], i % 2 == 0 ? 3 : 2));
      if (ask(goals) != Answer::Sat) goals.pop_back();
    }
    nontrivial_sizes_ = terms_.make(Op::And, goals);
  }

  /// A condition that is too hard for the solver, such as one on a product of widths, is easy once
  /// a size is known. So the first size in it is counted up, until the rest has a solution.
  void solve_by_enumeration(TermId condition) {
    constexpr int64_t kMostQueries = 300;
    const std::vector<TermId> variables = variables_of(terms_, {&condition, 1});
    const auto found = std::ranges::find_first_of(variables, sizes_);
    if (found == variables.end()) return;
    const TermId size = *found;

    // A condition on one variable can be evaluated cheaply, so the count goes further.
    const bool is_only_variable = variables.size() == 1;
    const int64_t last = is_only_variable ? kLargestThreshold : kMostQueries;
    for (int64_t number = 0; number <= last; ++number) {
      if (is_only_variable && !holds_at(condition, size, number)) continue;
      const TermId numeral = terms_.constant(Integer(number));
      const TermId rest = substitute(terms_, condition, {&size, 1}, {&numeral, 1});
      if (add_least_solution({compare(Op::Equal, size, number), rest})) return;
      if (is_out_of_steps()) return;
    }
  }

  bool holds_at(TermId condition, TermId size, const Integer& number) const {
    try {
      return evaluate(terms_, condition, {.values = {{size, number}}}).boolean();
    } catch (const Unevaluable&) {
      return false;
    }
  }

  /// Makes sure that some solution meets `goals`. Returns false if none was found.
  bool cover(const TermList& goals) {
    if (is_covered(goals)) return true;
    return add_least_solution(goals);
  }

  void cover_boundaries() {
    assert(!solutions_.empty());
    cover({nontrivial_sizes_});
    for (const TermId boundary : formulas_.boundaries) {
      const bool is_reachable = cover({boundary});
      if (is_reachable) cover({boundary, nontrivial_sizes_});
    }

    // A fault may begin a little past the least value that the condition allows.
    for (const TermId size : sizes_) {
      const Integer least = solutions_.front().value(size).integer();
      const bool is_length =
          std::ranges::count(formulas_.parameters, size, &SizeFormulas::Unknowns::length) > 0;
      if (is_length && least < 2) continue;  // The random instances have short lists.
      for (const int64_t step : {1, 2, 5}) cover_value(size, least + step);
    }
  }

  /// Makes sure that in some solution `size` is `target`, or the next value above that it can have.
  void cover_value(TermId size, const Integer& target) {
    if (is_covered({compare(Op::Equal, size, target)})) return;
    const TermId goal = compare(Op::Ge, size, target);
    const bool is_solved = add_least_solution({goal, nontrivial_sizes_});
    if (!is_solved) add_least_solution({goal});
  }

  void cover_thresholds() {
    std::vector<uint32_t> thresholds =
        formulas_.thresholds.sizes(kLeastThreshold, kLargestThreshold);
    // Where a condition that was too hard begins to hold is not known, so all magnitudes are tried.
    if (!hard_conditions_.empty()) {
      for (uint32_t size = kLargestThreshold; size > kLeastThreshold; size /= 4)
        thresholds.push_back(size);
    }

    // First all sizes go beyond a threshold together.
    for (const uint32_t threshold : thresholds) {
      TermList all_beyond;
      for (const TermId size : sizes_) all_beyond.push_back(compare(Op::Gt, size, threshold));
      cover(all_beyond);
    }

    // Then each size goes just above, onto and just below each threshold.
    for (const int64_t offset : {1, 0, -1}) {
      for (const std::vector<TermId>* group : {&sizes_, &formulas_.computed_sizes}) {
        for (const uint32_t threshold : thresholds) {
          if (assignments_.size() >= kMostAssignments || is_out_of_steps()) return;
          for (const TermId size : *group) cover_value(size, threshold + offset);
        }
      }
    }
  }

  const Budget& budget_;
  TermStore terms_;
  SizeFormulas formulas_;
  Solver solver_{terms_, {.normaliser = {.pattern_rules = false}}};
  /// The variables for the sizes of all parameters, and the sum of their magnitudes.
  std::vector<TermId> sizes_;
  TermId total_size_ = kNoTerm;
  /// A goal that keeps sizes away from 0 and 1.
  TermId nontrivial_sizes_ = kNoTerm;
  /// The conditions that are not asserted, because the solver could not decide them.
  std::vector<TermId> hard_conditions_;
  /// The origin of the assignments that are being added.
  Origin origin_ = Origin::Boundary;
  /// The model of each assignment.
  std::deque<Model> solutions_;
  std::vector<SizeAssignment> assignments_;
};

}  // namespace

std::vector<SizeAssignment> size_assignments(const RewriteRule& rule,
                                             std::span<const ParameterKind> kinds,
                                             const Budget& budget) {
  return SizeSolver(rule, kinds, budget).run();
}

}  // namespace rulesmith
