#include <algorithm>
#include <deque>
#include <vector>

#include "enumerator/synthesis/enumeration.h"
#include "enumerator/synthesis/round.h"
#include "enumerator/synthesis/task.h"

namespace rulesmith::synthesis {
namespace {

/// Tries a term for each function, by the sum of their sizes. An example is checked as soon as its
/// functions have their terms.
class TupleSearch {
 public:
  explicit TupleSearch(const Round& round) : round_(round), chosen_(round.grammars.size()) {
    for (size_t function = 0; function < round.grammars.size(); ++function)
      members_.emplace_back(round, function);
    for (size_t i = 0; i < round.examples.size(); ++i) {
      const auto [first, last] =
          std::ranges::minmax_element(round.examples[i]->calls(), {}, &Example::Call::function);
      if (first->function != last->function) members_[last->function].shared.push_back(i);
    }
  }

  bool run() {
    for (size_t total = 0;; ++total) {
      size_t largest = 0;
      size_t built = 0;
      bool is_exhausted = true;
      for (Member& member : members_) {
        built += member.grow();
        largest += member.by_size.size() - 1;
        is_exhausted &= member.enumeration.is_exhausted();
      }
      const bool goes_on = choose(0, total);
      if (!round_.on_size(built) || !goes_on) return false;
      if (is_exhausted && total >= largest) return true;
    }
  }

 private:
  struct Choice {
    EntryId entry;
    std::vector<Value> results;
  };
  struct Member {
    Member(const Round& round, size_t function)
        : task(round.examples, function, round.grammars[function], round.terms),
          enumeration(round.grammars[function], task.points(), round.rewriter, round.terms,
                      round.workers) {}

    /// Returns how many terms that built.
    size_t grow() {
      if (enumeration.is_exhausted()) return 0;
      const size_t before = enumeration.count();
      const Sort sort = enumeration.grammar().symbols[kStart].sort;
      const size_t points = task.all().size();
      by_size.emplace_back();
      enumeration.grow([&](SymbolId /*start*/, EntryId entry, const void* column) {
        if (!task.accepts(column)) return true;
        Choice& choice = by_size.back().emplace_back(Choice{entry, {}});
        for (size_t point = 0; point < points; ++point)
          choice.results.push_back(load(sort, column, point));
        return true;
      });
      return enumeration.count() - before;
    }

    Task task;
    Enumeration enumeration;
    std::vector<std::vector<Choice>> by_size;
    std::vector<size_t> shared;  // The examples that call this function and earlier ones.
  };

  /// Returns whether to go on.
  bool choose(size_t function, size_t size_left) {
    if (function == members_.size()) return offer();
    const Member& member = members_[function];
    const size_t smallest = function + 1 == members_.size() ? size_left : 0;
    for (size_t size = smallest; size <= size_left && size < member.by_size.size(); ++size) {
      for (const Choice& choice : member.by_size[size]) {
        if (tries_ % 1024 == 0) round_.workers.budget().check();
        ++tries_;
        chosen_[function] = &choice;
        if (std::ranges::all_of(member.shared, [&](size_t example) { return holds(example); }) &&
            !choose(function + 1, size_left - size))
          return false;
      }
    }
    return true;
  }

  bool holds(size_t number) const {
    const Example& example = *round_.examples[number];
    return example.holds([&](size_t call, Values) {
      const size_t function = example.calls()[call].function;
      return chosen_[function]->results[members_[function].task.point_of(number, call)];
    });
  }

  bool offer() {
    Bodies bodies;
    for (size_t i = 0; i < members_.size(); ++i)
      bodies.push_back(members_[i].enumeration.term(chosen_[i]->entry));
    return round_.on_candidate(bodies);
  }

  const Round& round_;
  std::deque<Member> members_;
  std::vector<const Choice*> chosen_;
  size_t tries_ = 0;
};

}  // namespace

bool search_tuples(const Round& round) { return TupleSearch(round).run(); }

}  // namespace rulesmith::synthesis
