#include "enumerator/improve/workload/lookup.h"

#include <algorithm>
#include <initializer_list>
#include <numeric>
#include <optional>
#include <span>

#include "enumerator/improve/costs.h"
#include "enumerator/improve/workload/literals.h"
#include "enumerator/terms/classes/evaluation_trie.h"
#include "enumerator/terms/sampling/sampler.h"
#include "solver/eval/instantiate.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// One table of classes cannot serve a workload, whose literals and widths are endless. So each
// fragment gets a small grammar of its own. The fragment is a production of the start symbol, as a
// call of a defined function, and so the enumerator puts it into a class as it does any term.

namespace rulesmith::improve {
namespace {

/// Whether a grammar has, besides the literals of its fragment, those that can be computed from
/// them. More leaves mean that the search ends at a smaller size.
enum class Leaves : uint8_t { Few, WithFolds };

/// The grammar for one fragment. It has a non-terminal for each sort and for each variable.
class FragmentGrammar {
 public:
  FragmentGrammar(TermStore& terms, TermId fragment, Leaves leaves)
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
      add_all({Op::Not, Op::And, Op::Or});
    } else if (sort == Sort::string()) {
      add(terms_.element(Element::Empty, sort));
      add_all({Op::StrConcat, Op::StrContains, Op::StrPrefixOf});
    } else {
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

/// Builds and classifies the terms of `bank` up to `max_size`, as long as they are few.
void grow_classes(Bank& bank, EvaluationTrie& trie, Size max_size, Workers& workers) {
  constexpr double kMostTerms = 20000;
  for (Size size = 0; size <= max_size; ++size) {
    const std::vector<Goal> goals = goals_for(bank.grammar(), size);
    const std::vector<double> counts = bank.forecast(goals);
    if (size > 1 && std::reduce(counts.begin(), counts.end()) > kMostTerms) return;
    for (const Goal goal : goals) {
      const Step& step = bank.grow(goal, workers);
      trie.classify(step, Workers::kNoProgress);
      bank.choose_operands(bank.representatives(step));
    }
  }
}

/// Appends the first few members of the fragment's class to `equals`.
void add_equals(TermStore& terms, TermId fragment, Leaves leaves, const SamplingOptions& sampling,
                Workers& workers, std::vector<TermId>& equals) {
  constexpr size_t kMostEquals = 6;
  const FragmentGrammar own(terms, fragment, leaves);
  const Grammar grammar = own.build();
  const Points points = sample_points(grammar, terms, sampling, workers.budget());
  Bank bank(grammar);
  BlockEvaluator evaluator(bank, terms, points, workers);
  EvaluationTrie trie(bank, evaluator, workers);
  // A term with as many operators may be cheaper, if they are other ones.
  const auto max_size = static_cast<Size>(Costs().of(terms, fragment).value());
  grow_classes(bank, trie, std::max<Size>(max_size - 1, 1), workers);

  EntryId target = 0;
  while (bank.production(target).head != terms.head(own.target())) ++target;
  absl::flat_hash_map<EntryId, TermId> known;
  size_t count = 0;
  for (EntryId entry = 0; entry < bank.size() && count < kMostEquals; ++entry) {
    if (entry == target || bank.representative(entry) != bank.representative(target)) continue;
    const TermId equal = inline_definitions(terms, bank.term(entry, terms, known));
    if (equal == fragment || std::ranges::count(equals, equal) > 0) continue;
    equals.push_back(equal);
    ++count;
  }
}

}  // namespace

std::vector<TermId> look_up(TermStore& terms, TermId fragment, uint64_t seed,
                            const Budget& budget) {
  if (const std::optional<Value> value = value_if_fixed(terms, fragment))
    return {terms.constant(*value)};
  if (variables_of(terms, {&fragment, 1}).empty()) return {};

  constexpr size_t kPoints = 1024;
  const SamplingOptions sampling{.count = kPoints, .seed = seed};
  Progress unwatched;
  Workers one_thread(1, budget, unwatched);
  std::vector<TermId> equals;
  add_equals(terms, fragment, Leaves::Few, sampling, one_thread, equals);

  const std::vector<TermId> literals = literals_of(terms, fragment);
  const auto is_usual = [&](TermId literal) { return is_special(terms, literal); };
  if (!std::ranges::all_of(literals, is_usual))
    add_equals(terms, fragment, Leaves::WithFolds, sampling, one_thread, equals);
  return equals;
}

}  // namespace rulesmith::improve
