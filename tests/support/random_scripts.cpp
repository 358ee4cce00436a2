#include "tests/support/random_scripts.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

namespace rulesmith::test {

namespace {

class Writer {
 public:
  Writer(const Productions& productions, Random& random) : random_(random) {
    const Productions core{"B p0",          "F $B",          "F $B",         "F $B",
                           "F (not $B)",    "F (not $B)",    "F (or $F $F)", "F (or $F $F $F)",
                           "F (and $F $F)", "F (xor $F $F)", "F (=> $F $F)", "F (ite $F $F $F)"};
    for (const std::string& production : core + productions)
      by_sort_[production[0]].push_back(production.substr(2));
  }

  /// Earlier terms come again, since only formulas that share terms contradict one another.
  std::string term(char sort, int depth) {
    Productions& earlier = earlier_[sort];
    if (!earlier.empty() && sort != 'F' && random_.one_in(3)) return random_.pick(earlier);
    std::string shape = pick_shape(sort);
    for (int tries = 0; depth <= 0 && tries < 8; ++tries) {
      const std::string& other = pick_shape(sort);
      if (std::ranges::count(other, '$') < std::ranges::count(shape, '$')) shape = other;
    }
    const std::string text = filled(shape, depth - (sort == 'F' && shape[0] == '$' ? 0 : 1));
    if (text.size() < 80) earlier_[sort].push_back(text);
    return text;
  }

 private:
  /// Repeats within repeats would make terms of no bounded size.
  const std::string& pick_shape(char sort) {
    while (true) {
      const std::string& shape = random_.pick(by_sort_.at(sort));
      if (!is_repeating_ || shape.find('[') == std::string::npos) return shape;
    }
  }

  std::string filled(std::string_view shape, int depth) {
    std::string text;
    int64_t repeats = 0;
    for (size_t i = 0; i < shape.size(); ++i) {
      if (shape[i] == '$') {
        const char sort = shape[++i];
        std::string part = term(sort, depth);
        // An operator on the same term twice is mostly gone before the search sees it.
        for (int tries = 0; tries < 3 && text.find(part) != std::string::npos; ++tries)
          part = term(sort, depth);
        text += part;
      } else if (shape[i] == '[') {
        const size_t end = shape.find(']', i);
        repeats = draw_repeats(shape[i + 1]);
        is_repeating_ = true;
        for (int64_t left = repeats; left > 0; --left)
          text += filled(shape.substr(i + 2, end - i - 2), 0);
        is_repeating_ = false;
        i = end;
      } else if (shape[i] == '~') {
        text.append(static_cast<size_t>(repeats), ')');
      } else {
        text += shape[i];
      }
    }
    return text;
  }

  int64_t draw_repeats(char magnitude) {
    if (magnitude == '1') return random_.between(2, 7);
    if (magnitude == '2') return random_.between(12, 48);
    return random_.between(30, random_.one_in(4) ? 300 : 100);
  }

  Random& random_;
  std::map<char, Productions> by_sort_;
  std::map<char, Productions> earlier_;
  bool is_repeating_ = false;
};

}  // namespace

RandomScript::RandomScript(const Logic& logic, uint64_t seed) {
  Random random(seed);
  const bool is_short = static_cast<bool>(logic.draw);
  vocabulary = is_short
                   ? logic.draw(random)
                   : Vocabulary{random_declarations() + logic.declarations, {}, logic.productions};
  Writer writer(vocabulary.productions, random);
  std::vector<Assertion> active;
  std::vector<size_t> levels;
  const bool with_names = random.one_in(2);
  int names = 0;
  for (int64_t left = random.between(1, is_short ? 2 : 5); left > 0; --left) {
    Check check;
    while (!levels.empty() && random.one_in(2)) {
      active.resize(levels.back());
      levels.pop_back();
      check.commands += "(pop 1)\n";
    }
    for (int64_t count = random.between(2, is_short ? 4 : 16); count > 0; --count) {
      if (random.one_in(checks.empty() ? 5 : 3)) {
        levels.push_back(active.size());
        check.commands += "(push 1)\n";
      }
      std::vector<std::string> cases(is_short || random.one_in(6) ? 1 : 2 + random.below(2));
      for (std::string& each : cases)
        each = writer.term('F', static_cast<int>(random.between(1, 2) + (is_short ? 1 : 0)));
      const std::string formula =
          cases.size() == 1 ? cases[0] : fmt::format("(or {})", fmt::join(cases, " "));
      active.push_back(
          {with_names && !random.one_in(3) ? fmt::format("n{}", names++) : "", formula});
      check.commands += active.back().name.empty() ? fmt::format("(assert {})\n", formula)
                                                   : fmt::format("(assert (! {} :named {}))\n",
                                                                 formula, active.back().name);
    }
    for (int i = 0; i < 2 && random.one_in(4); ++i)
      check.assumptions.push_back(
          fmt::format(fmt::runtime(random.one_in(2) ? "p{}" : "(not p{})"), i));
    check.commands += check.assumptions.empty() ? "(check-sat)\n"
                                                : fmt::format("(check-sat-assuming ({}))\n",
                                                              fmt::join(check.assumptions, " "));
    check.assertions = active;
    checks.push_back(std::move(check));
  }
}

}  // namespace rulesmith::test
