#include "enumerator/prove/solvers/solver_verdict.h"

namespace rulesmith {

Answer ask_solver(TermStore& terms, Terms formulas, const SolveLimits& limits, const Trial& trial,
                  Point& point, uint64_t& steps) {
  Solver solver(terms, {.normaliser = {.pattern_rules = false}});
  for (const TermId formula : formulas) solver.add(formula);
  const Answer answer = solver.check({}, limits);
  steps += solver.steps();
  if (answer != Answer::Sat) return answer;
  Model& model = solver.model();
  point.values.clear();
  for (const TermId variable : trial.variables()) point.values.push_back(model.value(variable));
  std::map<Op, Model::Table> quotients;
  for (const Op op : {Op::Divide, Op::Div, Op::Mod}) quotients[op] = model.table(op);
  point.by_zero = [quotients = std::move(quotients)](Op op, const Value& dividend) {
    const Model::Table& table = quotients.at(op);
    const auto found = table.find({dividend});
    return found != table.end() ? found->second : Value::numbered(dividend.sort(), 0);
  };
  return answer;
}

}  // namespace rulesmith
