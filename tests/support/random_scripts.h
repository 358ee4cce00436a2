#pragma once

#include <functional>
#include <string>
#include <vector>

#include "enumerator/terms/sampling/random.h"

namespace rulesmith::test {

/// Each production is a sort's letter, a space, and a term in which $ and a letter stand for a term
/// of that sort. Text in brackets is repeated: after `[1` a few times, after `[2` some dozens and
/// after `[3` up to hundreds. A `~` closes one parenthesis for each of the last repeats.
using Productions = std::vector<std::string>;
Productions operator+(Productions a, const Productions& b);

/// What one script may use.
struct Vocabulary {
  std::string declarations;
  std::vector<std::string> constants;  // Those whose values make up a model, if that is known.
  Productions productions;
};

/// A family of random formulas.
struct Logic {
  std::string name;
  Productions productions;
  bool is_decidable = true;
  /// If it is set, it takes the place of the productions and of `random_declarations`. Such scripts
  /// have few formulas, which may be large.
  std::function<Vocabulary(Random&)> draw{};
  /// What the productions use beyond `random_declarations`.
  std::string declarations{};
};

const std::vector<Logic>& random_logics();
/// Of everything that they share.
std::string random_declarations();

/// Assertions, some of them named, between pushes, pops and checks.
struct RandomScript {
  struct Assertion {
    std::string name;  // Empty if it has none.
    std::string formula;
  };
  struct Check {
    std::string commands;  // Since the last check, and including this one.
    std::vector<Assertion> assertions;
    std::vector<std::string> assumptions;
  };

  RandomScript(const Logic& logic, uint64_t seed);

  Vocabulary vocabulary;
  std::vector<Check> checks;
};

}  // namespace rulesmith::test
