#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "solver/rewriter/normaliser.h"
#include "solver/theory/uf/egraph.h"

namespace rulesmith {

/// What the encoding of some terms entails.
struct Consequences {
  bool empty() const { return terms.empty() && facts.empty(); }

  /// Terms whose values will be asked for.
  std::vector<TermId> terms;
  /// Formulas that hold in some extension of every model by the hidden functions.
  std::vector<TermId> facts;
};

/// What the theories of Compounds share.
class CompoundContext {
 public:
  CompoundContext(TheoryContext& context, Egraph& classes, NormaliserOptions options)
      : search(context),
        terms(context.terms),
        egraph(classes),
        normaliser(context.terms, std::move(options)) {}

  /// Applies a function of the solver's own, which is known by its name and the argument's sort.
  TermId call_hidden(const std::string& name, TermId argument, Sort result) {
    const Sort sort = terms.sort(argument);
    auto found = hidden_.find({name, sort.code()});
    if (found == hidden_.end()) {
      const Operator call = terms.add_function({name, {terms.variable("", sort)}, result});
      found = hidden_.emplace(std::pair(name, sort.code()), call).first;
    }
    return terms.make(found->second, {argument});
  }

  TermId make(Operator head, std::initializer_list<TermId> arguments) {
    return normaliser.make(head, arguments);
  }
  TermId equal(TermId a, TermId b) { return make(Op::Equal, {a, b}); }
  TermId integer(int64_t number) { return terms.constant(Integer(number)); }
  void state(TermId fact) { pending.facts.push_back(fact); }

  /// The value of a constant, or of a term that has a node.
  const Value& value_of(TermId term, const std::vector<Value>& values) const {
    return terms.is_constant(term) ? terms.value(term) : values[egraph.find(term)];
  }

  TheoryContext& search;
  TermStore& terms;
  Egraph& egraph;
  Normaliser normaliser;
  Consequences pending;

 private:
  std::map<std::pair<std::string, uint32_t>, Operator> hidden_;
};

}  // namespace rulesmith
