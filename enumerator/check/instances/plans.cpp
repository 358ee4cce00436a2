#include "enumerator/check/instances/plans.h"

#include <algorithm>
#include <deque>

#include "enumerator/check/instances/shape_formulas.h"
#include "solver/eval/evaluator.h"
#include "solver/smt/solver.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

/// The random instances have the sizes below this.
constexpr uint32_t kLeastLandmark = 4;
constexpr uint32_t kLargestLandmark = 1U << 17;
constexpr size_t kMostPlans = 96;
constexpr uint64_t kStepsPerQuestion = 100'000;
constexpr uint64_t kStepsForPlans = 3'000'000;

class Planner {
 public:
  Planner(const RewriteRule& rule, std::span<const Role> roles, const Budget& budget)
      : budget_(budget), formulas_(shape_formulas(terms_, rule, roles)) {
    TermList magnitudes{terms_.constant(Integer(0))};
    for (const ShapeFormulas::Unknowns& own : formulas_.parameters) {
      for (const TermId size : {own.number, own.width, own.length}) {
        if (size == kNoTerm) continue;
        sizes_.push_back(size);
        magnitudes.push_back(size == own.number ? terms_.make(Op::Abs, {size}) : size);
      }
    }
    if (!sizes_.empty()) total_size_ = terms_.make(Op::Add, magnitudes);
  }

  std::vector<Plan> run() && {
    if (sizes_.empty() || !assert_formulas() || !solve({})) return {};
    choose_room();
    for (const TermId condition : hard_conditions_) plan_by_trial(condition);
    plan_boundaries();
    origin_ = Origin::Landmark;
    plan_landmarks();
    return std::move(plans_);
  }

 private:
  TermId compare(Op relation, TermId size, const Integer& number) {
    return terms_.make(relation, {size, terms_.constant(number)});
  }

  Answer ask(Terms assumptions) {
    if (solver_.steps() > kStepsForPlans) return Answer::Unknown;
    const Answer answer = solver_.check(
        assumptions, {kStepsPerQuestion, [&] { return budget_.reason_to_stop().has_value(); }});
    budget_.check();
    return answer;
  }

  /// Leaves out the conditions that are too hard. Returns false if there is no solution.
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

  /// Adds a plan from the solution with the least total size that the solver finds.
  bool solve(TermList goals) {
    constexpr int kMostBisections = 30;
    if (plans_.size() >= kMostPlans || ask(goals) != Answer::Sat) return false;
    Model best = std::move(solver_.model());
    Integer low = 0;
    Integer high = best.value(total_size_).integer();
    goals.push_back(kNoTerm);
    for (int round = 0; round < kMostBisections && low < high; ++round) {
      // The first solution is often the least, which one question shows.
      const Integer bound = round == 0 ? high - 1 : (low + high) >> 1;
      goals.back() = compare(Op::Le, total_size_, bound);
      if (ask(goals) == Answer::Sat) {
        best = std::move(solver_.model());
        high = best.value(total_size_).integer();
      } else {
        low = bound + 1;
      }
    }
    add_plan(best);
    solutions_.push_back(std::move(best));
    return true;
  }

  void add_plan(Model& solution) {
    // The sort constraints keep widths and lengths small.
    const auto small = [&](TermId size) {
      return size == kNoTerm ? 0 : solution.value(size).integer().to_unsigned<uint32_t>();
    };
    Plan& plan = plans_.emplace_back(origin_);
    for (const ShapeFormulas::Unknowns& own : formulas_.parameters) {
      Plan::Choice& choice = plan.choices.emplace_back();
      if (own.number != kNoTerm) choice.number = solution.value(own.number).integer();
      choice.width = small(own.width);
      choice.length = small(own.length);
      choice.is_total_width = own.is_total_width;
    }
  }

  /// Whether one of the solutions so far meets all the goals.
  bool is_reached(const TermList& goals) {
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

  /// In a least solution the other sizes are 0 or 1, where many a wrong rule holds. So `room_` asks
  /// for 2 or 3, of as many sizes as can have that.
  void choose_room() {
    TermList goals{terms_.constant(true), terms_.constant(true)};
    for (size_t i = 0; i < sizes_.size(); ++i) {
      goals.push_back(compare(Op::Ge, sizes_[i], i % 2 == 0 ? 3 : 2));
      if (ask(goals) != Answer::Sat) goals.pop_back();
    }
    room_ = terms_.make(Op::And, goals);
  }

  /// What is too hard for the solver, such as a product of widths, is easy once a size is known. So
  /// the first size of the condition is counted up, until the rest has a solution.
  void plan_by_trial(TermId condition) {
    constexpr int64_t kMostQuestions = 300;
    const std::vector<TermId> variables = variables_of(terms_, {&condition, 1});
    const auto size = std::ranges::find_first_of(variables, sizes_);
    if (size == variables.end()) return;
    const bool is_alone = variables.size() == 1;
    for (int64_t number = 0; number <= (is_alone ? kLargestLandmark : kMostQuestions); ++number) {
      if (is_alone && !holds_at(condition, *size, number)) continue;
      const TermId numeral = terms_.constant(Integer(number));
      const TermId rest = substitute(terms_, condition, {&*size, 1}, {&numeral, 1});
      if (solve({compare(Op::Equal, *size, number), rest})) return;
      if (solver_.steps() > kStepsForPlans) return;
    }
  }

  bool holds_at(TermId condition, TermId size, const Integer& number) const {
    try {
      return evaluate(terms_, condition, {.values = {{size, number}}}).boolean();
    } catch (const Unevaluable&) {
      return false;
    }
  }

  void plan_boundaries() {
    if (!is_reached({room_})) solve({room_});
    for (const TermId boundary : formulas_.boundaries) {
      if (!is_reached({boundary}) && !solve({boundary})) continue;
      if (!is_reached({boundary, room_})) solve({boundary, room_});
    }
    // A fault may begin a little past the least value that the condition allows.
    for (const TermId size : sizes_) {
      const Integer least = solutions_.front().value(size).integer();
      const bool is_length =
          std::ranges::count(formulas_.parameters, size, &ShapeFormulas::Unknowns::length) > 0;
      if (is_length && least < 2) continue;
      for (const int64_t step : {1, 2, 5}) reach(size, least + step);
    }
  }

  /// Plans for `size` to be `target`, or else the next value above that it can have.
  void reach(TermId size, const Integer& target) {
    if (is_reached({compare(Op::Equal, size, target)})) return;
    const TermId goal = compare(Op::Ge, size, target);
    if (!solve({goal, room_})) solve({goal});
  }

  void plan_landmarks() {
    std::vector<uint32_t> landmarks = formulas_.landmarks.sizes(kLeastLandmark, kLargestLandmark);
    // Where a condition that was too hard begins to hold is not known, so all magnitudes are tried.
    for (uint32_t size = kLargestLandmark; !hard_conditions_.empty() && size > kLeastLandmark;
         size /= 4)
      landmarks.push_back(size);
    for (const uint32_t landmark : landmarks) {
      TermList all_beyond;
      for (const TermId size : sizes_) all_beyond.push_back(compare(Op::Gt, size, landmark));
      if (!is_reached(all_beyond)) solve(all_beyond);
    }
    for (const int64_t offset : {1, 0, -1}) {
      for (const std::vector<TermId>* group : {&sizes_, &formulas_.computed_sizes}) {
        for (const uint32_t landmark : landmarks) {
          if (plans_.size() >= kMostPlans || solver_.steps() > kStepsForPlans) return;
          for (const TermId size : *group) reach(size, landmark + offset);
        }
      }
    }
  }

  const Budget& budget_;
  TermStore terms_;
  ShapeFormulas formulas_;
  Solver solver_{terms_, {.normaliser = {.pattern_rules = false}}};
  std::vector<TermId> sizes_;  // The variables of all parameters.
  TermId total_size_ = kNoTerm;
  TermId room_ = kNoTerm;
  std::vector<TermId> hard_conditions_;  // Those that are not asserted.
  Origin origin_ = Origin::Boundary;
  std::deque<Model> solutions_;
  std::vector<Plan> plans_;
};

}  // namespace

std::vector<Plan> plans_for(const RewriteRule& rule, std::span<const Role> roles,
                            const Budget& budget) {
  return Planner(rule, roles, budget).run();
}

}  // namespace rulesmith
