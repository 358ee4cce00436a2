#include "solver/eval/model.h"

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {

Value Model::look_up(Operator head, Values arguments, Sort result) {
  const Table& results = table(head);
  const auto found = results.find({arguments.begin(), arguments.end()});
  return found != results.end() ? found->second : Value::numbered(result, 0);
}

Value Model::value(TermId term) {
  const ZeroDivision by_zero = [this](Op op, const Value& dividend) {
    return look_up(op, {&dividend, 1}, dividend.sort());
  };
  return fold(*terms_, term, values_, [&](TermId part, Values arguments) {
    const Operator head = terms_->head(part);
    if (head.op == Op::Constant) return terms_->value(part);
    if (head.op == Op::Variable) return Value::numbered(terms_->sort(part), 0);
    if (head.op != Op::Call) return apply_operator(head, arguments, by_zero);
    const TermId body = unfold_call(*terms_, head, terms_->arguments(part));
    return body == kNoTerm ? look_up(head, arguments, terms_->sort(part)) : value(body);
  });
}

}  // namespace rulesmith
