// Rulesmith for a rewriter that is written in C++. This is the only installed header, and what it
// declares keeps working in later versions.
#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#pragma GCC visibility push(default)

namespace rulesmith {

/// A bad grammar, or a rewriter's result that is no term of the right sort.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A term, spelled as in SMT-LIB 2.6. The head of a leaf is all of it: `x`, `#x0f` or `(- 1)`.
/// The head of an application is its operator, as in `bvadd` or `(_ extract 3 0)`.
struct Term {
  std::string head;
  std::vector<Term> arguments{};

  std::string text() const;

  friend bool operator==(const Term& a, const Term& b) {
    return a.head == b.head && a.arguments == b.arguments;
  }
  friend bool operator!=(const Term& a, const Term& b) { return !(a == b); }
};

/// The rewriter under test. It gets a whole term, with the grammar's definitions unfolded, and
/// returns its normal form. It may refuse a term by returning `Term{"unsupported"}`: that term is
/// then not checked, but to refuse all that have an operator is an Error. What it throws reaches
/// the caller.
using RewriteFunction = std::function<Term(const Term&)>;

struct RunOptions {
  /// The most operators in a term.
  unsigned max_size = 2;
  /// With more than one, the rewriter is called from several threads at once.
  unsigned threads = 1;
  std::uint64_t seed = 0;
  /// In seconds. Zero is none.
  double time_limit = 0;
};

/// Two equal terms with different normal forms.
struct MissingRule {
  std::string id;
  Term lhs;
  Term rhs;
  /// Otherwise the sides only agree on the sample points.
  bool is_proved = false;
};

/// What conditional rules may have, beyond the terms of the grammar.
struct ConditionOptions {
  /// The number of symbolic constants, at most 8. They are named `c0`, `c1` and so on.
  unsigned constants = 0;
  /// The text of a SyGuS file, whose grammar replaces the default atoms of conditions.
  std::string predicates{};
};

/// Two terms that are equal wherever a condition holds.
struct ConditionalRule {
  std::string id;
  Term lhs;
  Term rhs;
  /// `Term{"true"}` if the rule always holds.
  Term condition;
  /// The leaves of `lhs` that are symbolic constants, and so match only literals.
  std::vector<std::string> constants;
  /// Otherwise the sides only agree on the sample points that meet the condition.
  bool is_proved = false;
};

/// The smallest case of one kind of fault. All of it is SMT-LIB.
struct UnsoundRewrite {
  std::string term;
  std::string result;
  /// Variables, and values at which the two differ.
  std::vector<std::pair<std::string, std::string>> counterexample;
  std::string term_value;
  std::string result_value;
};

template <class Item>
struct Results {
  std::vector<Item> found;
  /// False if time or memory ran out. What was found until then is valid.
  bool is_complete = true;
};

/// Enumerates as `rewrite-enum` does, from the first grammar in the text of a SyGuS file. The
/// file's constraints are ignored. Throws Error.
Results<MissingRule> find_missing_rules(std::string_view grammar, const RewriteFunction& rewrite,
                                        const RunOptions& options = {});

/// The same as `rewrite-enum --conditions`, so rules that need no condition are found too. The
/// rewriter never sees a symbolic constant, but instances with literals. A right side may apply
/// `log2` to a power of two. Throws Error.
Results<ConditionalRule> find_conditional_rules(std::string_view grammar,
                                                const RewriteFunction& rewrite,
                                                const ConditionOptions& conditions = {},
                                                const RunOptions& options = {});

/// Checks the rewriter on the terms of that grammar, as `rewrite-check` does. Throws Error.
Results<UnsoundRewrite> find_unsound_rewrites(std::string_view grammar,
                                              const RewriteFunction& rewrite,
                                              const RunOptions& options = {});

}  // namespace rulesmith

#pragma GCC visibility pop
