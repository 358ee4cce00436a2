#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/node_hash_map.h>
#include <absl/functional/function_ref.h>

#include "enumerator/prove/claim.h"
#include "solver/smt/solver.h"
#include "solver/theory/bv/circuits.h"
#include "solver/theory/bv/cubes.h"
#include "solver/theory/bv/simulation.h"

namespace rulesmith {

/// Says that at the places of `mask`, `variable` has the bits of `ones`.
struct FixedBits {
  TermId variable;
  Integer mask;
  Integer ones;
};

/// A set of points on which some term has one value.
struct Piece {
  std::vector<FixedBits> fixed;
  BitVector value;
};

/// One circuit for all the cases of a claim.
///
/// Terms are bit-blasted as they are written, and once. Two sides that differ little then share
/// most of their gates, and often all of them, so that many cases need no search and no Solver.
///
/// A term that has no circuit, such as a call, gets free bits. That only adds models, so Unsat is
/// sound, but the model of a Sat must be checked.
///
/// All work is counted on the meter. After it has thrown Exhausted, the miter can only be
/// destroyed.
class Miter {
 public:
  /// `variables` must be all that the terms will have.
  Miter(TermStore& terms, Terms variables, Meter& meter);

  /// The bits of a formula or a bit-vector. The reference stays valid.
  const Bits& bits(TermId root);
  /// The bit that is true at the counterexamples of `claim`.
  Bit violation(const Claim& claim);
  /// How many free bits `term` depends on.
  size_t input_count(TermId term);

  /// Whether `bit` can be true. Unknown if that takes over `most_steps`, unless simulation finds
  /// out in less time than it takes to begin a search.
  Answer solve(Bit bit, uint64_t most_steps);
  /// After Sat, a value for each variable.
  const std::vector<Value>& model() const { return model_; }

  /// At most `most` pieces that hold all points where `condition` is true, and on each of which the
  /// bit-vector `term` is constant. Nothing if those were not found.
  std::optional<std::vector<Piece>> pieces(TermId condition, TermId term, size_t most);

 private:
  Bits circuit_of(TermId term);
  Answer simulate(const Simulation& simulation);
  Answer search(Bit bit, uint64_t most_steps);
  void read_model(absl::FunctionRef<bool(Bit)> is_true);
  std::vector<FixedBits> fixed_by(const Cube& cube);

  TermStore& terms_;
  Terms variables_;
  Meter& meter_;
  Gates gates_{meter_};
  Circuits circuits_{gates_};
  absl::node_hash_map<TermId, Bits> bits_;
  /// The bits of the variables: first the lowest of each, then the second lowest, and so on.
  std::vector<Bit> lowest_first_;
  std::vector<Value> model_;
};

}  // namespace rulesmith
