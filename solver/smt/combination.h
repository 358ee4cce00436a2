#pragma once

#include <vector>

#include "solver/eval/model.h"
#include "solver/smt/distinctness.h"
#include "solver/smt/encoder.h"
#include "solver/theory/extension.h"

namespace rulesmith {

/// Nelson-Oppen combination, led by the model (de Moura and Bjørner, "Model-based Theory
/// Combination", 2008). Each theory gives values to the terms that it shares with the e-graph. An
/// equality between shared terms becomes a literal only where those values and the e-graph disagree
/// in a way that matters. The theory and the e-graph then both obey that literal like any other.
class Combination {
 public:
  Combination(TheoryContext& context, Egraph& egraph, Arithmetic& arithmetic, Arrays& arrays,
              Compounds& compounds, const Encoder& encoder)
      : context_(context),
        terms_(context.terms),
        egraph_(egraph),
        arithmetic_(arithmetic),
        arrays_(arrays),
        compounds_(compounds),
        encoder_(encoder) {}

  /// Checks a full assignment that each theory accepts, and defers lemmas unless the theories'
  /// values form one model. `strings` gives the values of string terms, and may be null if there
  /// are none.
  void check(const Abstraction* strings);
  /// The model that the last `check` found. Requires that the check deferred no lemma.
  Model model() const;

 private:
  void collect_values(const Abstraction* strings);
  Value own_value(TermId term) const;
  void check_classes();
  void check_functions();
  bool is_tabulated(NodeId node) const;
  std::vector<Value> argument_values(NodeId node) const;

  TheoryContext& context_;
  TermStore& terms_;
  Egraph& egraph_;
  Arithmetic& arithmetic_;
  Arrays& arrays_;
  Compounds& compounds_;
  const Encoder& encoder_;
  Distinctness distinctness_{context_, egraph_, encoder_};
  std::vector<Value> values_;  // By node.
};

}  // namespace rulesmith
