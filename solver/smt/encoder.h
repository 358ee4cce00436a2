#pragma once

#include <absl/container/flat_hash_set.h>

#include "solver/smt/definitions.h"
#include "solver/smt/options.h"
#include "solver/theory/arith/arithmetic.h"
#include "solver/theory/arrays/arrays.h"
#include "solver/theory/bv/circuits.h"
#include "solver/theory/bv/cnf.h"

namespace rulesmith {

/// Hands each part of a term in normal form to its theory: connectives and bit-vectors to the
/// circuit, comparisons to arithmetic, and applications with their arguments to the e-graph. It is
/// used at the root of the search only.
///
/// Extension terms are variables here, and quantified formulas too. That can only make a formula
/// easier to satisfy, so `unsat` stands.
class Encoder {
 public:
  Encoder(TheoryContext& context, Egraph& egraph, Arithmetic& arithmetic, Arrays& arrays,
          const SolverOptions& options);

  /// Adds clauses for: `guard` implies each of `formulas`.
  void require(Terms formulas, Literal guard);
  Literal literal(TermId formula);
  /// The literal of `a` = `b`, which every theory that knows both terms will follow.
  Literal equality(TermId a, TermId b);
  /// Adds the facts about the terms that are new. It comes before the search goes on.
  void finish();

  /// From this width on, a quadratic operation is postponed whatever the options say.
  static constexpr uint32_t kAlwaysLazyWidth = 256;
  static bool is_quadratic(const TermStore& terms, TermId term);
  /// Whether the term gets free bits in place of its circuit.
  bool is_postponed(TermId term) const;
  /// The next `finish` builds it.
  void demand_circuit(TermId term) { demanded_.push_back(term); }
  bool has_demands() const { return !demanded_.empty(); }

  /// All that have been encoded, each after its arguments.
  const std::vector<TermId>& terms() const { return in_order_; }
  bool knows(TermId term) const { return encoded_.contains(term); }
  const std::vector<TermId>& variables() const { return variables_; }
  /// Each is a free literal, and its operands have nodes.
  const std::vector<TermId>& distinct_atoms() const { return distinct_atoms_; }
  /// Whether some term was taken for uninterpreted although it is not.
  bool is_approximate() const { return approximate_; }
  /// Whether the clauses need no theory beside them.
  bool is_propositional() const { return propositional_; }

  /// On a full assignment, the value of a Boolean or bit-vector that is a variable, has a node, or
  /// is an extension term or one of its arguments.
  Value value(TermId term) const;
  /// The formula that a literal of a theory stands for, if the context is recording.
  TermId describe(Literal literal) const;

 private:
  void encode(TermId root);

  Bits encode_interpreted(TermId term);
  Bit encode_equality(TermId a, TermId b);
  Bit encode_distinct(TermId atom);
  Bits encode_sum(Terms summands);
  void encode_application(TermId term);
  void encode_purified(TermId term);
  Bits circuit_of(TermId term);
  Bits fresh_bits(Sort sort);
  const Bits& bits(TermId term) const { return encoded_.at(term); }
  Bit bit(TermId formula) const { return bits(formula).front(); }
  Literal literal_of_encoded(TermId formula);

  NodeId node(TermId term);
  void share(TermId term, NodeId node);
  void link(TermId a, TermId b, Literal literal);
  void note_equality(TermId atom);
  void state_congruences(TermId application);

  TheoryContext& context_;
  TermStore& terms_;
  Egraph& egraph_;
  Arithmetic& arithmetic_;
  Arrays& arrays_;
  const SolverOptions& options_;
  Normaliser normaliser_{terms_, options_.normaliser};

  Gates gates_{context_.meter};
  Circuits circuits_{gates_};
  Cnf cnf_{gates_, context_.sat};

  /// One bit for a formula, and none for a term that is neither that nor a bit-vector.
  absl::flat_hash_map<TermId, Bits> encoded_;
  std::vector<TermId> in_order_;
  std::vector<TermId> variables_;
  std::vector<TermId> distinct_atoms_;
  std::vector<TermId> facts_;

  /// Equalities of arithmetic or bit-vectors, for the e-graph once it knows their sides.
  std::vector<std::array<TermId, 3>> unlinked_;
  NodeId linked_at_size_ = 0;  // While the e-graph has this size,
  size_t rescanned_ = 0;       // this many of them need no second look.
  absl::flat_hash_set<std::pair<TermId, TermId>> linked_;
  absl::flat_hash_map<uint32_t, std::vector<TermId>> calls_;  // By function.
  std::vector<std::pair<TermId, TermId>> congruences_;
  std::vector<TermId> demanded_;

  absl::flat_hash_map<Literal, TermId> descriptions_;
  bool approximate_ = false;
  bool propositional_ = true;
};

}  // namespace rulesmith
