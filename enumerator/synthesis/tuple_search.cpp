#include <algorithm>
#include <cassert>
#include <deque>
#include <vector>

#include "enumerator/synthesis/enumeration.h"
#include "enumerator/synthesis/round.h"
#include "enumerator/synthesis/task.h"

// Implements `search_tuples`, a round of synthesis for several functions that share constraints.

namespace rulesmith::synthesis {
namespace {

/// Tries tuples with a term for each function, in the order of the sum of their sizes. An example
/// is checked as soon as terms are chosen for all functions that it calls.
class TupleSearch {
 public:
  explicit TupleSearch(const Round& round) : round_(round), chosen_(round.grammars.size()) {
    for (size_t function = 0; function < round.grammars.size(); ++function) {
      functions_.emplace_back(round, function);
    }
    for (size_t i = 0; i < round.examples.size(); ++i) {
      assert(!round.examples[i]->calls().empty());
      const auto [first, last] =
          std::ranges::minmax_element(round.examples[i]->calls(), {}, &Example::Call::function);
      if (first->function != last->function) functions_[last->function].shared.push_back(i);
    }
  }

  /// Returns whether it ran out of tuples.
  bool run() {
    for (size_t total = 0;; ++total) {
      size_t largest = 0;
      size_t built = 0;
      bool is_exhausted = true;
      for (FunctionTerms& candidates : functions_) {
        built += candidates.grow();
        largest += candidates.by_size.size() - 1;
        is_exhausted &= candidates.enumeration.is_exhausted();
      }
      const bool should_continue = choose(0, total);
      const bool wants_next_size = round_.on_size(built);
      if (!wants_next_size || !should_continue) return false;
      if (is_exhausted && total >= largest) return true;
    }
  }

 private:
  /// A term that passes the examples of its function alone, with its value at each point.
  struct Choice {
    EntryId entry;
    std::vector<Value> results;
  };
  /// The enumeration for one function, and the terms that it has found.
  struct FunctionTerms {
    FunctionTerms(const Round& round, size_t function)
        : task(round.examples, function, round.grammars[function], round.terms),
          enumeration(round.grammars[function], task.points(), round.rewriter, round.terms,
                      round.workers) {}

    /// Enumerates the next size, and returns how many terms were built.
    size_t grow() {
      if (enumeration.is_exhausted()) return 0;

      const size_t before = enumeration.count();
      const Sort sort = enumeration.grammar().symbols[kStart].sort;
      const size_t points = task.all().size();
      by_size.emplace_back();
      enumeration.grow([&](SymbolId /*start*/, EntryId entry, const void* column) {
        if (!task.accepts(column)) return true;
        Choice& choice = by_size.back().emplace_back(Choice{entry, {}});
        for (size_t point = 0; point < points; ++point) {
          choice.results.push_back(load(sort, column, point));
        }
        return true;
      });
      return enumeration.count() - before;
    }

    Task task;
    Enumeration enumeration;
    std::vector<std::vector<Choice>> by_size;
    std::vector<size_t> shared;  // The examples that call this function and earlier ones.
  };

  /// Tries each choice of terms, for `function` and the later functions, whose sizes add up to
  /// `size_left`. Returns whether the round is to go on.
  bool choose(size_t function, size_t size_left) {
    constexpr size_t kTriesPerBudgetCheck = 1024;
    if (function == functions_.size()) return offer();

    const FunctionTerms& candidates = functions_[function];
    const size_t smallest = function + 1 == functions_.size() ? size_left : 0;
    for (size_t size = smallest; size <= size_left && size < candidates.by_size.size(); ++size) {
      for (const Choice& choice : candidates.by_size[size]) {
        if (tries_ % kTriesPerBudgetCheck == 0) round_.workers.budget().check();
        ++tries_;
        chosen_[function] = &choice;
        const bool passes =
            std::ranges::all_of(candidates.shared, [&](size_t example) { return holds(example); });
        if (!passes) continue;
        if (!choose(function + 1, size_left - size)) return false;
      }
    }
    return true;
  }

  /// Whether the example with this index holds for the chosen terms.
  bool holds(size_t number) const {
    const Example& example = *round_.examples[number];
    return example.holds([&](size_t call, Values) {
      const size_t function = example.calls()[call].function;
      return chosen_[function]->results[functions_[function].task.point_of(number, call)];
    });
  }

  bool offer() {
    Bodies bodies;
    for (size_t i = 0; i < functions_.size(); ++i) {
      bodies.push_back(functions_[i].enumeration.term(chosen_[i]->entry));
    }
    return round_.on_candidate(bodies);
  }

  const Round& round_;
  std::deque<FunctionTerms> functions_;
  std::vector<const Choice*> chosen_;
  size_t tries_ = 0;
};

}  // namespace

bool search_tuples(const Round& round) { return TupleSearch(round).run(); }

}  // namespace rulesmith::synthesis
