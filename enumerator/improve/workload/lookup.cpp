#include "enumerator/improve/workload/lookup.h"

#include <algorithm>
#include <optional>
#include <span>

#include "enumerator/improve/costs.h"
#include "enumerator/improve/workload/fragment_grammar.h"
#include "enumerator/improve/workload/literals.h"
#include "enumerator/terms/classes/evaluation_trie.h"
#include "enumerator/terms/columns/point_pool.h"
#include "enumerator/terms/columns/term_columns.h"
#include "enumerator/terms/sampling/sampler.h"
#include "solver/eval/instantiate.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// One table of classes cannot serve a workload, whose literals and widths are endless. So each
// fragment gets a small grammar of its own. The fragment is a start term of it, as a call of a
// defined function, and so the enumerator puts it into a class as it does any term.
//
// There are thousands of lookups, so the classes rest on few points. Only the members of the
// fragment's class are then compared on more.

namespace rulesmith::improve {
namespace {

/// The search for the equals of one fragment.
class Lookup {
 public:
  Lookup(TermStore& terms, TermId fragment, uint64_t seed, const Budget& budget)
      : terms_(terms),
        fragment_(fragment),
        variables_(variables_of(terms, {&fragment, 1})),
        workers_(1, budget, unwatched_),
        seed_(seed),
        few_points_(sample(kFewPoints)) {}

  std::vector<TermId> run() {
    add_equals(Leaves::Few);
    const auto is_usual = [&](TermId literal) { return is_special(terms_, literal); };
    if (!std::ranges::all_of(literals_of(terms_, fragment_), is_usual))
      add_equals(Leaves::WithFolds);
    return equals_;
  }

 private:
  static constexpr size_t kFewPoints = 128;
  static constexpr size_t kMorePoints = 512;

  Points sample(size_t count) {
    // The sampler would take all values of two bytes, unless there is a wider variable too.
    const TermId padding = terms_.variable("padding", Sort::bit_vector(32));
    const Grammar leaves = grammar_of_leaves(terms_, TermList{fragment_, padding});
    Points points =
        sample_points(leaves, terms_, {.count = count, .seed = seed_ + count}, workers_.budget());
    points.values.pop_back();
    return points;
  }

  /// Builds and classifies the terms that are smaller than the fragment, as long as that is quick.
  void grow_classes(Bank& bank, BlockEvaluator& evaluator) {
    constexpr double kMostNanoseconds = 5e6;
    constexpr double kNanosecondsPerTerm = 150;
    EvaluationTrie trie(bank, evaluator, workers_);
    const int64_t own_size = Costs().of(terms_, fragment_).value();
    for (Size size = 0; size < std::max<int64_t>(own_size, 2); ++size) {
      const std::vector<Goal> goals = goals_for(bank.grammar(), size);
      const std::vector<double> counts = bank.forecast(goals);
      double work = 0;
      for (size_t i = 0; i < goals.size(); ++i)
        work += counts[i] * (kNanosecondsPerTerm + evaluator.cost(goals[i].symbol));
      if (size > 1 && work > kMostNanoseconds) return;

      for (const Goal goal : goals) {
        const Step& step = bank.grow(goal, workers_);
        trie.classify(step, Workers::kNoProgress);
        bank.choose_operands(bank.representatives(step));
      }
    }
  }

  void add_equals(Leaves leaves) {
    constexpr size_t kMostMembers = 100;
    const FragmentGrammar own = grammar_of_fragment(terms_, fragment_, leaves);
    Bank bank(own.grammar);
    BlockEvaluator evaluator(bank, terms_, few_points_, workers_);
    grow_classes(bank, evaluator);

    EntryId target = 0;
    while (bank.production(target).head != own.target) ++target;
    absl::flat_hash_map<EntryId, TermId> known;
    std::vector<TermId> members;
    for (EntryId entry = 0; entry < bank.size() && members.size() < kMostMembers; ++entry) {
      if (bank.representative(entry) != bank.representative(target)) continue;
      const TermId member = inline_definitions(terms_, bank.term(entry, terms_, known));
      if (member != fragment_) members.push_back(member);
    }
    if (!members.empty()) add_those_that_agree(members);
  }

  void add_those_that_agree(Terms members) {
    constexpr size_t kMostAdded = 6;
    const InputColumns inputs(sample(kMorePoints), workers_.budget());
    TermColumns columns(terms_, variables_);
    columns.move_to(terms_, inputs, 0);
    const uint64_t wanted = columns.fingerprint(fragment_);
    const size_t enough = equals_.size() + kMostAdded;
    for (const TermId member : members) {
      if (equals_.size() == enough) return;
      const bool is_new = std::ranges::count(equals_, member) == 0;
      if (is_new && columns.fingerprint(member) == wanted) equals_.push_back(member);
    }
  }

  TermStore& terms_;
  TermId fragment_;
  std::vector<TermId> variables_;
  Progress unwatched_;
  Workers workers_;
  uint64_t seed_;
  Points few_points_;
  std::vector<TermId> equals_;
};

/// Whether `term` has Reals, and would make sense with Ints in their place.
bool has_integer_twin(const TermStore& terms, TermId term) {
  bool has_reals = false;
  bool is_tied = false;
  for_each_subterm(terms, term, [&](TermId part) {
    const Sort sort = terms.sort(part);
    has_reals |= sort == Sort::real();
    is_tied |= sort != Sort::real() && sort != Sort::boolean();
    is_tied |= terms.op(part) == Op::Divide || terms.op(part) == Op::DivideTotal ||
               terms.op(part) == Op::IsInt;
    is_tied |=
        sort == Sort::real() && terms.is_constant(part) && !terms.value(part).real().is_integer();
  });
  return has_reals && !is_tied;
}

/// `term` with its numbers in `sort`. `images` has its numeric variables.
TermId with_numbers_in(TermStore& terms, TermId term, Sort sort,
                       absl::flat_hash_map<TermId, TermId> images) {
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    if (!arguments.empty()) return terms.make(terms.head(part), arguments);
    if (!terms.sort(part).is_numeric()) return part;
    return terms.constant(Value::of_number(sort, terms.value(part).number()));
  });
}

/// Reals have no kernels, so they are a hundred times slower. What holds of all Reals holds of the
/// Ints too, so nothing is lost by looking there. The prover refutes the surplus.
std::vector<TermId> look_up_among_integers(TermStore& terms, TermId fragment, uint64_t seed,
                                           const Budget& budget) {
  absl::flat_hash_map<TermId, TermId> integers;
  absl::flat_hash_map<TermId, TermId> reals;
  for (const TermId variable : variables_of(terms, {&fragment, 1})) {
    if (terms.sort(variable) != Sort::real()) continue;
    const TermId integer = terms.variable(terms.name(variable), Sort::integer());
    integers[variable] = integer;
    reals[integer] = variable;
  }
  const TermId twin = with_numbers_in(terms, fragment, Sort::integer(), integers);
  std::vector<TermId> equals = Lookup(terms, twin, seed, budget).run();
  for (TermId& equal : equals) equal = with_numbers_in(terms, equal, Sort::real(), reals);
  return equals;
}

}  // namespace

std::vector<TermId> look_up(TermStore& terms, TermId fragment, uint64_t seed,
                            const Budget& budget) {
  if (const std::optional<Value> value = value_if_fixed(terms, fragment))
    return {terms.constant(*value)};
  if (variables_of(terms, {&fragment, 1}).empty()) return {};
  if (has_integer_twin(terms, fragment))
    return look_up_among_integers(terms, fragment, seed, budget);
  return Lookup(terms, fragment, seed, budget).run();
}

}  // namespace rulesmith::improve
