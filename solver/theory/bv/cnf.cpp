#include "solver/theory/bv/cnf.h"

#include <absl/container/flat_hash_set.h>

namespace rulesmith {

using Kind = Gates::Kind;

Bit Cnf::bit(Literal literal) {
  const auto [found, is_new] = inputs_.try_emplace(literal.node());
  if (is_new) {
    found->second = gates_.input();
    literals_.resize(gates_.size());
    literals_.back() = Literal(literal.node());
  }
  return found->second.negated_if(literal.negated());
}

/// A conjunction takes in those below it that nothing else reads, and becomes one wide gate.
void Cnf::operands(Bit gate, std::vector<Bit>& found) const {
  const auto& [kind, readers, inputs] = gates_[gate];
  const int count = kind == Kind::Input ? 0 : (kind == Kind::And || kind == Kind::Xor ? 2 : 3);
  found.assign(inputs.begin(), inputs.begin() + count);
  for (size_t i = 0; kind == Kind::And && i < found.size();) {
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
  if (is_encoded(bit)) return known(bit);
  literals_.resize(gates_.size());
  std::vector<Bit> inputs;
  for (std::vector<Bit> stack{bit}; !stack.empty();) {
    const Bit gate(stack.back().node());
    if (!is_encoded(gate)) {
      const size_t height = stack.size();
      operands(gate, inputs);
      for (const Bit input : inputs) {
        if (!is_encoded(input)) stack.push_back(input);
      }
      if (stack.size() > height) continue;
      define(gate, inputs);
    }
    stack.pop_back();
  }
  return known(bit);
}

void Cnf::define(Bit gate, std::span<const Bit> inputs) {
  const Literal out = sat_.new_variable();
  literals_[gate.node()] = out;
  const Kind kind = gates_[gate].kind;
  if (kind == Kind::Input) return;
  if (kind == Kind::And) {
    clause_ = {out};
    for (const Bit input : inputs) {
      sat_.add_clause({~out, known(input)});
      clause_.push_back(~known(input));
    }
    return sat_.add_clause(clause_);
  }
  // The other gates are symmetric: negating the output and some inputs gives the other half.
  for (const bool flip : {false, true}) {
    const Literal result = out.negated_if(flip);
    const auto input = [&](size_t position) { return known(inputs[position]).negated_if(flip); };
    if (kind == Kind::Xor) {
      sat_.add_clause({~input(0), known(inputs[1]), result});
      sat_.add_clause({input(0), ~known(inputs[1]), result});
      continue;
    }
    if (kind == Kind::Ite) {
      sat_.add_clause({~known(inputs[0]), ~input(1), result});
      sat_.add_clause({known(inputs[0]), ~input(2), result});
    } else {
      sat_.add_clause({~input(0), ~input(1), result});
      sat_.add_clause({~input(0), ~input(2), result});
    }
    // For a choice this one is redundant, but it propagates before the condition is known.
    sat_.add_clause({~input(1), ~input(2), result});
  }
}

void Cnf::require(Bit bit, Literal guard) {
  std::vector<Bit> disjuncts;
  std::vector<Literal> clause;
  absl::flat_hash_set<Bit> seen;
  for (std::vector<Bit> stack{bit}; !stack.empty();) {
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
