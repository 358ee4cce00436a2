#include "enumerator/prove/pair_prover.h"

#include "enumerator/prove/saturation/saturation.h"
#include "enumerator/prove/search/point_search.h"
#include "enumerator/prove/search/shrink.h"
#include "enumerator/prove/solvers/case_solver.h"
#include "enumerator/prove/solvers/query.h"
#include "enumerator/prove/widths/every_width.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

constexpr size_t kSearchedPoints = 256;
/// What all that comes before the solver costs, in its steps.
constexpr uint64_t kStepsBeforeSolver = 10'000;

bool saturates(const EquationSet& lemmas, TermStore& terms, Rewriter& rewriter, Equation equation) {
  constexpr SaturationLimits kLimits{.rounds = 2, .nodes = 60};
  return !lemmas.empty() &&
         Saturation(terms, &rewriter, equation).run(lemmas, kLimits, [](Reason) { return true; });
}

class PairProver {
 public:
  PairProver(TermStore& terms, Equation equation, const ProofContext& context)
      : terms_(terms),
        context_(context),
        rewriter_(make_ext_rewriter(terms)),
        written_(equation),
        goal_(on_words(terms, {inline_definitions(terms, equation.lhs),
                               inline_definitions(terms, equation.rhs)})),
        is_resizable_(is_resizable(terms, goal_)) {}

  Ruling decide() {
    if (holds_by_normal_forms()) return {Ruling::Proved};
    Trial trial(terms_, {terms_.constant(true), goal_.lhs, goal_.rhs});
    Ruling ruling{.steps = kStepsBeforeSolver};
    if (std::optional<Point> point = search(trial)) {
      refute(trial, std::move(point->values), ruling);
    } else if (context_.lemmas != nullptr &&
               saturates(*context_.lemmas, terms_, *rewriter_, written_)) {
      ruling.kind = Ruling::Proved;
    } else {
      ask_solvers(trial, ruling);
    }
    return ruling;
  }

 private:
  bool holds_by_normal_forms() {
    return rewriter_->rewrite(written_.lhs) == rewriter_->rewrite(written_.rhs) ||
           (is_resizable_ && holds_at_every_width(terms_, goal_));
  }

  std::optional<Point> search(Trial& trial) {
    if (!context_.options.searches) return std::nullopt;
    std::optional<Point> point;
    if (is_resizable_) point = refute_from_small_widths(terms_, goal_, trial, context_.domains);
    if (point) return point;
    const uint64_t seed = mix(terms_.hash(goal_.lhs), terms_.hash(goal_.rhs));
    return PointSearch(trial, seed).search(kSearchedPoints);
  }

  /// Most pairs are easy in one form or another, so each form first gets a small share.
  void ask_solvers(Trial& trial, Ruling& ruling) {
    const uint64_t steps = context_.options.steps;
    CaseSolver solver(terms_, *rewriter_, trial.variables(), context_.budget);
    Answer answer = solver.solve_normalised(goal_, steps / 32);
    if (answer == Answer::Unknown) answer = solver.solve_by_cases(goal_, steps / 2);
    if (answer == Answer::Unknown && solver.steps_taken() < steps)
      answer = solver.solve_whole(goal_, steps - solver.steps_taken());
    std::vector<Value> values = solver.values();
    ruling.steps += solver.steps_taken();
    ruling.was_hard = true;
    // Our solver has evaluated its model, with quotients by zero that a point may be unable to
    // hold.
    if (answer == Answer::Sat) ruling.kind = Ruling::Refuted;
    if (answer == Answer::Unknown && context_.options.external)
      answer = context_.options.external->ask(terms_, goal_, trial.variables(), values);
    if (answer == Answer::Unsat) ruling.kind = Ruling::Proved;
    if (answer == Answer::Sat) refute(trial, std::move(values), ruling);
  }

  /// Looks for a seed with which `values` tell the sides apart. Without a division, any will do.
  void refute(Trial& trial, std::vector<Value> values, Ruling& ruling) const {
    constexpr uint64_t kSeeds = 4096;
    const bool divides = std::ranges::any_of(
        trial.parts(), [&](TermId part) { return info(terms_.op(part)).is(kOpenAtZero); });
    Point point{std::move(values), {}};
    for (uint64_t seed = 0; seed < (divides ? kSeeds : 1); ++seed) {
      point.by_zero = zero_division(seed);
      if (trial.run(point) != Trial::Outcome::Refuted) continue;
      // A sample string can hold only a short word.
      if (terms_.sort(written_.lhs) == Sort::regex()) point = shrink(trial, std::move(point));
      ruling.kind = Ruling::Refuted;
      ruling.witness.seed = seed;
      break;
    }
    for (size_t i = 0; i < point.values.size(); ++i) {
      const TermId variable = trial.variables()[i];
      if (terms_.sort(written_.lhs) == Sort::regex() && variable == terms_.argument(goal_.lhs, 0)) {
        ruling.witness.word = point.values[i].string();
      } else {
        ruling.witness.values.emplace_back(variable, point.values[i]);
      }
    }
  }

  TermStore& terms_;
  const ProofContext& context_;
  std::unique_ptr<Rewriter> rewriter_;
  Equation written_;
  Equation goal_;  // With no definitions, and with sides that can be evaluated and compared.
  bool is_resizable_;
};

}  // namespace

uint64_t ProofOptions::default_steps() { return 2'000'000; }

Ruling decide(TermStore& terms, Equation equation, const ProofContext& context) {
  return PairProver(terms, equation, context).decide();
}

bool follows_from(const EquationSet& lemmas, TermStore& terms, Equation equation) {
  return saturates(lemmas, terms, *make_ext_rewriter(terms), equation);
}

}  // namespace rulesmith
