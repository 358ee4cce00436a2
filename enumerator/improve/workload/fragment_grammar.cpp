#include "enumerator/improve/workload/fragment_grammar.h"

#include <algorithm>
#include <initializer_list>
#include <vector>

#include "enumerator/improve/workload/literals.h"
#include "solver/eval/instantiate.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::improve {
namespace {

/// Has a start symbol, and then a non-terminal for each sort.
class ProductionList {
 public:
  ProductionList(TermStore& terms, TermId fragment, Leaves leaves)
      : terms_(terms), variables_(variables_of(terms, {&fragment, 1})) {
    const Sort sort = terms.sort(fragment);
    symbols_.push_back({terms.variable("Start", sort), {}});
    const TermId any = hole(sort);
    target_ = call_of(fragment);
    symbols_.front().productions = {target_, any};

    for_each_subterm(terms, fragment, [&](TermId part) { add_part(part, part != fragment); });
    const std::vector<SygusSymbol> sorts(symbols_.begin() + 1, symbols_.end());
    for (const SygusSymbol& symbol : sorts) add_usual(terms.sort(symbol.variable));
    if (leaves == Leaves::Few) return;
    for (const TermId fold : folds_of(terms, literals_of(terms, fragment))) {
      if (has_sort(terms.sort(fold))) add(terms.constant(value_if_fixed(terms, fold).value()));
    }
  }

  Grammar build() const {
    const SynthFunction function{"f", {}, variables_, terms_.sort(target_), symbols_};
    return build_grammar(function, Source("", ""), terms_);
  }
  /// The production that stands for the fragment.
  TermId target() const { return target_; }

 private:
  std::vector<SygusSymbol>::iterator symbol_of(Sort sort) {
    return std::find_if(symbols_.begin() + 1, symbols_.end(), [&](const SygusSymbol& each) {
      return terms_.sort(each.variable) == sort;
    });
  }
  bool has_sort(Sort sort) { return symbol_of(sort) != symbols_.end(); }

  /// The non-terminal of `sort`.
  TermId hole(Sort sort) {
    if (!has_sort(sort)) symbols_.push_back({terms_.variable("T", sort), {}});
    return symbol_of(sort)->variable;
  }

  void add(TermId production) {
    hole(terms_.sort(production));
    std::vector<TermId>& productions = symbol_of(terms_.sort(production))->productions;
    if (std::ranges::count(productions, production) == 0) productions.push_back(production);
  }

  /// `term` as one operator on its variables.
  TermId call_of(TermId term) {
    const std::vector<TermId> variables = variables_of(terms_, {&term, 1});
    return terms_.make(define_function(terms_, "part", variables, term), variables);
  }

  void add_part(TermId part, bool is_proper) {
    const Terms operands = terms_.arguments(part);
    if (operands.empty()) {
      add(part);
      return;
    }
    TermList holes;
    for (const TermId operand : operands) holes.push_back(hole(terms_.sort(operand)));
    const bool is_variadic = info(terms_.op(part)).arity != Arity::Fixed;
    if (is_variadic && terms_.op(part) != Op::Concat) holes.resize(2);
    add(terms_.make(terms_.head(part), holes));
    if (is_proper && size_of(terms_, part) > 1 && !terms_.is_ground(part)) add(call_of(part));
  }

  void add_usual(Sort sort) {
    const TermId any = hole(sort);
    const auto add_all = [&](std::initializer_list<Op> operators) {
      for (const Op op : operators) {
        if (!has_sort(Sort::boolean()) && info(op).signature.back() == 'B') continue;
        add(terms_.make(op, TermList(info(op).parameters().size(), any)));
      }
    };
    if (sort == Sort::boolean()) {
      add(terms_.constant(false));
      add(terms_.constant(true));
      add_all({Op::Not, Op::And, Op::Or, Op::Ite});
    } else if (sort == Sort::string()) {
      add(terms_.element(Element::Empty, sort));
      add_all({Op::StrConcat, Op::StrContains, Op::StrPrefixOf});
    } else if (sort.is(SortKind::Float)) {
      add(terms_.constant(Float::zero(sort.format())));
      add(terms_.constant(Float::nan(sort.format())));
      add_all({Op::FpNeg, Op::FpAbs, Op::FpLeq, Op::FpLt, Op::FpIsNaN, Op::FpIsZero});
    } else if (sort != Sort::rounding_mode()) {
      for (const int number : {0, 1, -1})
        add(terms_.constant(Value::of_number(sort, Integer(number))));
    }
    if (sort.is_numeric()) add_all({Op::Add, Op::Sub, Op::Le});
    if (sort.is(SortKind::BitVec))
      add_all(
          {Op::BvNot, Op::BvAnd, Op::BvOr, Op::BvXor, Op::BvAdd, Op::BvSub, Op::BvUle, Op::BvSle});
    add_all({Op::Equal});
  }

  TermStore& terms_;
  std::vector<TermId> variables_;
  std::vector<SygusSymbol> symbols_;
  TermId target_ = kNoTerm;
};

}  // namespace

FragmentGrammar grammar_of_fragment(TermStore& terms, TermId fragment, Leaves leaves) {
  const ProductionList productions(terms, fragment, leaves);
  return {productions.build(), terms.head(productions.target())};
}

}  // namespace rulesmith::improve
