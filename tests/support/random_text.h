#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "enumerator/terms/sampling/random.h"

namespace rulesmith::test {

/// A grammar of SMT-LIB text, in which `$N` stands for the non-terminal N.
class TextGrammar {
 public:
  struct Productions {
    std::vector<std::string> leaves;
    std::vector<std::string> applications;
  };

  explicit TextGrammar(std::map<char, Productions> rules) : rules_(std::move(rules)) {}

  /// `text` with each non-terminal replaced by a random derivation of at most `depth` applications
  /// from the root to a leaf.
  std::string expand(std::string_view text, int depth, Random& random) const {
    std::string expanded;
    for (size_t i = 0; i < text.size(); ++i) {
      if (text[i] != '$') {
        expanded += text[i];
        continue;
      }
      ++i;
      const Productions& productions = rules_.at(text[i]);
      const bool is_leaf = depth <= 0 || productions.applications.empty() || random.one_in(5);
      const std::string& chosen =
          random.pick(is_leaf ? productions.leaves : productions.applications);
      expanded += expand(chosen, depth - 1, random);
    }
    return expanded;
  }

 private:
  std::map<char, Productions> rules_;
};

}  // namespace rulesmith::test
