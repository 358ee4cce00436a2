#pragma once

#include <array>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/smt/definitions.h"
#include "solver/smt/options.h"
#include "solver/theory/arith/arithmetic.h"
#include "solver/theory/arrays/arrays.h"
#include "solver/theory/bv/circuits.h"
#include "solver/theory/bv/cnf.h"
#include "solver/theory/bv/simulation.h"
#include "solver/theory/compounds/compounds.h"
#include "solver/theory/floats/float_circuits.h"

namespace rulesmith {

/// Hands each part of a term in normal form to its theory: connectives, bit-vectors and floats to
/// the circuit, comparisons to arithmetic, and applications with their arguments to the e-graph. It
/// is used at the root of the search only.
///
/// Extension terms and quantified formulas are encoded as if they were variables. That can only
/// make a formula easier to satisfy, so `unsat` stays sound.
class Encoder {
 public:
  Encoder(TheoryContext& context, Egraph& egraph, Arithmetic& arithmetic, Arrays& arrays,
          Compounds& compounds, const SolverOptions& options);

  /// Adds clauses which say that `guard` implies each of `formulas`.
  void require(Terms formulas, Literal guard);
  /// Encodes `formula`, and returns a literal that is equivalent to it.
  Literal literal(TermId formula);
  /// The literal of `a` = `b`. Every theory that knows both terms is told of its assignments.
  Literal equality(TermId a, TermId b);
  /// Adds the defining facts, congruences and demanded circuits of the terms that were encoded
  /// since the last call. Must be called before the search goes on.
  void finish();

  /// From this width on, a quadratic operation is postponed whatever the options say.
  static constexpr uint32_t kAlwaysLazyWidth = 256;
  /// Whether `term` is a bit-vector operation whose circuit is quadratic in the width.
  static bool is_quadratic(const TermStore& terms, TermId term);
  /// Whether the encoded `term` got free bits in place of its circuit.
  bool is_postponed(TermId term) const { return postponed_.contains(term); }
  /// Makes the next `finish` build the circuit of a postponed term.
  void demand_circuit(TermId term) { demanded_.push_back(term); }
  bool has_demands() const { return !demanded_.empty(); }

  /// The circuit of those of `formulas` that are encoded, ready to be evaluated.
  Simulation simulation_of(Terms formulas) const;
  /// The literal that is equivalent to a bit of the circuit.
  Literal literal(Bit bit) { return cnf_.literal(bit); }

  /// All terms that have been encoded, each after its arguments.
  const std::vector<TermId>& terms() const { return in_order_; }
  bool is_encoded(TermId term) const { return encoded_.contains(term); }
  const std::vector<TermId>& variables() const { return variables_; }
  /// The `distinct` atoms, which Distinctness enforces. Each is an unconstrained literal, and its
  /// operands have nodes in the e-graph.
  const std::vector<TermId>& distinct_atoms() const { return distinct_atoms_; }
  /// Whether some term was encoded as uninterpreted although its operator has a meaning.
  bool is_approximate() const { return approximate_; }
  /// Whether the clauses say everything, so that no theory is needed.
  bool is_propositional() const { return propositional_; }

  /// On a full assignment, the value of a term that has bits. The term must be a variable,
  /// have a node in the e-graph, or be an extension term or an argument of one.
  Value value(TermId term) const;
  /// The formula that a theory's literal stands for. Requires that the context is recording.
  TermId describe(Literal literal) const;

 private:
  void encode(TermId root);
  bool should_postpone(TermId term) const;

  Bits encode_interpreted(TermId term);
  Bit encode_equality(TermId a, TermId b);
  Bit encode_distinct(TermId atom);
  Bits encode_sum(Terms summands);
  void encode_application(TermId term);
  void encode_purified(TermId term);
  Bits circuit_of(TermId term);
  Bits float_circuit_of(TermId term, const Bits& open = {});
  Bits bits_of_application(TermId term);
  Bits open_signs(TermId extremum);
  Bits fresh_bits(Sort sort);
  const Bits& bits(TermId term) const { return encoded_.at(term); }
  Bit bit(TermId formula) const { return bits(formula).front(); }
  Literal literal_of_encoded(TermId formula);

  NodeId node(TermId term);
  void share(TermId term, NodeId node);
  void link(TermId a, TermId b, Literal literal);
  void note_equality(TermId atom);
  void link_equalities();
  void state_congruences(TermId application);

  TheoryContext& context_;
  TermStore& terms_;
  Egraph& egraph_;
  Arithmetic& arithmetic_;
  Arrays& arrays_;
  Compounds& compounds_;
  const SolverOptions& options_;
  Normaliser normaliser_{terms_, options_.normaliser};

  Gates gates_{context_.meter};
  Circuits circuits_{gates_};
  FloatCircuits floats_{gates_, circuits_};
  Cnf cnf_{gates_, context_.sat};

  /// The bits of each encoded term, which are none unless `has_bits` says so.
  absl::flat_hash_map<TermId, Bits> encoded_;
  std::vector<TermId> in_order_;
  std::vector<TermId> variables_;
  std::vector<TermId> distinct_atoms_;
  /// The defining facts that `finish` has yet to assert.
  std::vector<TermId> facts_;

  /// Equalities of numbers or of terms with bits, as {left side, right side, atom}. Each is linked,
  /// that is, given to the e-graph, once the e-graph knows both sides.
  std::vector<std::array<TermId, 3>> unlinked_;
  /// The sizes of the e-graph and of `unlinked_` at the last scan of `unlinked_`. Until the e-graph
  /// grows, the scanned equalities need no second look.
  NodeId egraph_size_at_scan_ = 0;
  size_t scanned_count_ = 0;
  /// The sides of the equalities that have been linked.
  absl::flat_hash_set<std::pair<TermId, TermId>> linked_;

  /// The applications of each function, for Ackermann's reduction. A function is told by its
  /// operator, its first index and the code of its last argument's sort.
  absl::flat_hash_map<std::tuple<Op, uint32_t, uint32_t>, std::vector<TermId>> calls_;
  /// Pairs of applications whose congruence `finish` has yet to state.
  std::vector<std::pair<TermId, TermId>> congruences_;
  /// How many free bits terms have been given.
  size_t free_bits_ = 0;
  absl::flat_hash_set<TermId> postponed_;
  /// Postponed terms whose circuits `finish` has yet to build.
  std::vector<TermId> demanded_;

  absl::flat_hash_map<Literal, TermId> descriptions_;
  bool approximate_ = false;
  bool propositional_ = true;
};

}  // namespace rulesmith
