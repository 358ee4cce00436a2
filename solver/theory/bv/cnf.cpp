#include "solver/theory/bv/cnf.h"

#include <cstdlib>
#include <span>
#include <vector>

#include <absl/container/flat_hash_set.h>

namespace rulesmith {

using Kind = Gates::Kind;

namespace {

int input_count(Kind kind) {
  switch (kind) {
    case Kind::Input: return 0;
    case Kind::And:
    case Kind::Xor: return 2;
    case Kind::Ite:
    case Kind::Majority: return 3;
  }
  std::abort();
}

}  // namespace

Bit Cnf::bit(Literal literal) {
  const auto [found, is_new] = inputs_.try_emplace(literal.node());
  if (is_new) {
    found->second = gates_.input();
    literals_.resize(gates_.size());
    literals_.back() = Literal(literal.node());
  }
  return found->second.negated_if(literal.negated());
}

/// Sets `found` to the inputs of `gate`. An And gate is merged with the And gates below it that no
/// other gate reads and that are not encoded, and so becomes one wide gate.
void Cnf::operands(Bit gate, std::vector<Bit>& found) const {
  const auto& [kind, readers, inputs] = gates_[gate];
  found.assign(inputs.begin(), inputs.begin() + input_count(kind));
  if (kind != Kind::And) return;
  for (size_t i = 0; i < found.size();) {
    const Gates::Gate& inner = gates_[found[i]];
    if (found[i].negated() || inner.kind != Kind::And || inner.readers > 1 ||
        is_encoded(found[i])) {
      ++i;
    } else {
      found[i] = inner.inputs[0];
      found.push_back(inner.inputs[1]);
    }
  }
}

Literal Cnf::literal(Bit bit) {
  if (is_encoded(bit)) return encoded_literal(bit);
  literals_.resize(gates_.size());
  std::vector<Bit> inputs;
  std::vector<Bit> stack{bit};
  while (!stack.empty()) {
    const Bit gate(stack.back().node());
    if (!is_encoded(gate)) {
      const size_t height = stack.size();
      operands(gate, inputs);
      for (const Bit input : inputs) {
        if (!is_encoded(input)) stack.push_back(input);
      }
      if (stack.size() > height) continue;  // The inputs are encoded first.
      add_gate_clauses(gate, inputs);
    }
    stack.pop_back();
  }
  return encoded_literal(bit);
}

/// Gives `gate` a variable, and adds the clauses that define it. All of `inputs` must be encoded.
void Cnf::add_gate_clauses(Bit gate, std::span<const Bit> inputs) {
  const Literal out = sat_.new_variable();
  literals_[gate.node()] = out;
  const Kind kind = gates_[gate].kind;
  if (kind == Kind::And) {
    clause_ = {out};
    for (const Bit input : inputs) {
      sat_.add_clause({~out, encoded_literal(input)});
      clause_.push_back(~encoded_literal(input));
    }
    sat_.add_clause(clause_);
    return;
  }

  // The clauses of the other gates come in two halves. Negating the output and some of the inputs
  // turns one half into the other.
  for (const bool flip : {false, true}) {
    const Literal result = out.negated_if(flip);
    const auto input = [&](size_t position) {
      return encoded_literal(inputs[position]).negated_if(flip);
    };
    switch (kind) {
      case Kind::Input: return;      // An input is unconstrained.
      case Kind::And: std::abort();  // An And gate was handled above.
      case Kind::Xor:
        sat_.add_clause({~input(0), encoded_literal(inputs[1]), result});
        sat_.add_clause({input(0), ~encoded_literal(inputs[1]), result});
        break;
      case Kind::Ite:
        sat_.add_clause({~encoded_literal(inputs[0]), ~input(1), result});
        sat_.add_clause({encoded_literal(inputs[0]), ~input(2), result});
        // This clause is redundant, but it propagates before the condition is known.
        sat_.add_clause({~input(1), ~input(2), result});
        break;
      case Kind::Majority:
        sat_.add_clause({~input(0), ~input(1), result});
        sat_.add_clause({~input(0), ~input(2), result});
        sat_.add_clause({~input(1), ~input(2), result});
        break;
    }
  }
}

/// The conjunctions at the top are split, and a disjunction below them becomes one clause, so that
/// neither needs a variable.
void Cnf::require(Bit bit, Literal guard) {
  std::vector<Bit> disjuncts;
  std::vector<Literal> clause;
  absl::flat_hash_set<Bit> seen;
  std::vector<Bit> stack{bit};
  while (!stack.empty()) {
    const Bit next = stack.back();
    stack.pop_back();
    const Gates::Gate gate = gates_[next];
    clause = {~guard};
    if (gate.kind != Kind::And || is_encoded(next)) {
      clause.push_back(literal(next));
    } else if (next.negated()) {
      operands(next, disjuncts);
      for (const Bit disjunct : disjuncts) clause.push_back(~literal(disjunct));
    } else {
      if (seen.insert(next).second) stack.insert(stack.end(), {gate.inputs[1], gate.inputs[0]});
      continue;
    }
    sat_.add_clause(clause);
  }
}

}  // namespace rulesmith
