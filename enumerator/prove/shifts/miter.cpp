#include "enumerator/prove/shifts/miter.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include "solver/term/derived.h"
#include "solver/term/traversal.h"
#include "solver/theory/bv/cnf.h"
#include "solver/theory/bv/cone.h"

namespace rulesmith {
namespace {

/// For a problem whose clauses say everything.
class NoTheory final : public Propagator {
 public:
  void open_level() override {}
  void backtrack_to(uint32_t /*level*/) override {}
  void propagate(Literals /*assigned*/) override {}
  void explain(Literal /*implied*/, uint64_t /*cookie*/,
               std::vector<Literal>& /*premises*/) override {}
  bool final_check() override { return true; }
  std::optional<bool> phase(uint32_t /*variable*/) override { return std::nullopt; }
  bool is_idle() const override { return true; }
};

}  // namespace

Miter::Miter(TermStore& terms, Terms variables, Meter& meter)
    : terms_(terms), variables_(variables), meter_(meter) {
  std::vector<std::pair<size_t, Bit>> by_place;
  for (const TermId variable : variables) {
    if (!terms.sort(variable).is(SortKind::BitVec)) continue;
    const Bits& own = bits(variable);
    for (size_t place = 0; place < own.size(); ++place) by_place.emplace_back(place, own[place]);
  }
  std::ranges::sort(by_place);
  for (const auto& [place, bit] : by_place) lowest_first_.push_back(bit);
}

const Bits& Miter::bits(TermId root) {
  assert(has_bits(terms_.sort(root)));
  const auto is_done = [&](TermId term) {
    return bits_.contains(term) || !has_bits(terms_.sort(term));
  };
  walk_up(terms_, root, is_done, [&](TermId term) {
    Bits circuit = circuit_of(term);
    bits_.emplace(term, std::move(circuit));
  });
  return bits_.at(root);
}

/// Those arguments of `term` that have bits must have got them.
Bits Miter::circuit_of(TermId term) {
  // Even a term that needs no gate takes time to be made, and for its bits to be copied.
  constexpr uint64_t kStepsPerTerm = 4;
  constexpr uint64_t kBitsPerStep = 8;
  const Sort sort = terms_.sort(term);
  meter_.tick(kStepsPerTerm + sort.encoding_width() / kBitsPerStep);
  if (terms_.is_constant(term)) return Circuits::constant(terms_.value(term));

  const Terms arguments = terms_.arguments(term);
  absl::InlinedVector<const Bits*, 3> operands;
  for (const TermId argument : arguments) {
    if (!has_bits(terms_.sort(argument))) return circuits_.inputs(sort);
    operands.push_back(&bits_.at(argument));
  }
  const Operator head = terms_.head(term);
  if (Circuits::has_circuit(head.op, operands.size())) return circuits_.apply(head, operands);

  const TermId definition = define_derived(terms_, head, arguments, terms_.maker());
  return definition != kNoTerm ? bits(definition) : circuits_.inputs(sort);
}

Bit Miter::violation(const Claim& claim) {
  const Bit condition = bits(claim.condition).front();
  if (condition == kZero || claim.lhs == claim.rhs) return kZero;
  const Bit sides_agree = bits(terms_.make(Op::Equal, {claim.lhs, claim.rhs})).front();
  return gates_.make_and(condition, ~sides_agree);
}

size_t Miter::input_count(TermId term) { return Cone(gates_, bits(term)).inputs.size(); }

Answer Miter::solve(Bit bit, uint64_t most_steps) {
  constexpr uint64_t kGatesCopiedPerStep = 4;
  constexpr uint64_t kStepsToEncodeGate = 8;
  constexpr size_t kMostSimulatedInputs = 26;
  constexpr uint64_t kShareDivisor = 4;
  if (bit == kZero) return Answer::Unsat;

  const Cone cone(gates_, {&bit, 1});
  meter_.tick(cone.gates.size() / kGatesCopiedPerStep);
  const uint64_t steps_to_encode = cone.gates.size() * kStepsToEncodeGate;
  const auto search_within = [&](uint64_t steps) {
    return steps < steps_to_encode ? Answer::Unknown : search(bit, steps);
  };
  if (cone.inputs.size() > kMostSimulatedInputs) return search_within(most_steps);
  const Simulation simulation(cone);
  if (simulation.steps() > std::max(most_steps, steps_to_encode)) return search_within(most_steps);

  // The search first gets a share of what the simulation will cost, in case it needs less.
  const Answer answer = search_within(simulation.steps() / kShareDivisor);
  return answer == Answer::Unknown ? simulate(simulation) : answer;
}

Answer Miter::simulate(const Simulation& simulation) {
  const std::optional<Cube> inputs = simulation.find_model(meter_);
  if (!inputs) return Answer::Unsat;
  read_model([&](Bit bit) { return std::ranges::count(*inputs, bit) > 0; });
  return Answer::Sat;
}

Answer Miter::search(Bit bit, uint64_t most_steps) {
  NoTheory no_theory;
  SatStatistics statistics;
  SatSolver sat(no_theory, meter_, statistics);
  Cnf cnf(gates_, sat);
  cnf.require(bit, Literal::constant(true));

  const std::optional<bool> has_model = sat.solve_until({}, meter_.steps() + most_steps);
  if (!has_model) return Answer::Unknown;
  if (!*has_model) return Answer::Unsat;
  read_model([&](Bit input) { return cnf.value(input); });
  return Answer::Sat;
}

void Miter::read_model(absl::FunctionRef<bool(Bit)> is_true) {
  model_.clear();
  for (const TermId variable : variables_) {
    const Sort sort = terms_.sort(variable);
    if (sort == Sort::boolean()) {
      model_.emplace_back(is_true(bits(variable).front()));
    } else if (sort.is(SortKind::BitVec)) {
      model_.emplace_back(BitVector(sort.width(), number_of(bits(variable), is_true)));
    } else {
      model_.push_back(Value::numbered(sort, 0));
    }
  }
}

std::optional<std::vector<Piece>> Miter::pieces(TermId condition, TermId term, size_t most) {
  const Bit holds = bits(condition).front();
  const Bits& word = bits(term);
  const std::optional<std::vector<CubeValue>> cubes =
      cover_with_cubes(gates_, holds, word, lowest_first_, most, meter_);
  if (!cubes) return std::nullopt;

  std::vector<Piece> found;
  for (const auto& [cube, constant] : *cubes) {
    const Integer number = number_of(constant, [](Bit bit) { return bit == kOne; });
    found.push_back({fixed_by(cube), BitVector(terms_.sort(term).width(), number)});
  }
  return found;
}

std::vector<FixedBits> Miter::fixed_by(const Cube& cube) {
  const absl::flat_hash_set<Bit> literals(cube.begin(), cube.end());
  const auto is_one = [&](Bit input) { return literals.contains(input); };
  const auto is_fixed = [&](Bit input) { return is_one(input) || is_one(~input); };

  std::vector<FixedBits> fixed;
  for (const TermId variable : variables_) {
    if (!terms_.sort(variable).is(SortKind::BitVec)) continue;
    const Integer mask = number_of(bits(variable), is_fixed);
    if (!mask.is_zero()) fixed.push_back({variable, mask, number_of(bits(variable), is_one)});
  }
  return fixed;
}

}  // namespace rulesmith
