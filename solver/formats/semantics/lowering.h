#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "solver/eval/instantiate.h"
#include "solver/formats/semantics/semantics.h"

// Replaces the operators of another language by what they mean in SMT-LIB.

namespace rulesmith {

/// What a pattern means, as patterns without calls.
struct Meaning {
  /// The value, wherever the other two hold.
  Pattern value;
  /// False where the value is undefined, as LLVM's poison is.
  Pattern is_defined = Pattern::constant(true);
  /// False where the evaluation traps.
  Pattern is_safe = Pattern::constant(true);
};

/// The conjunction of `formulas` as one flat `and`, without repetitions and without `true`.
Pattern conjunction(std::span<const Pattern> formulas);
/// The operands of `formula` if it is an `and`, none if it is `true`, and else itself.
std::span<const Pattern> conjuncts_in(const Pattern& formula);
/// `body` with `arguments[i]` in place of each parameter i.
Pattern substituted(const Pattern& body, std::span<const Pattern> arguments);
bool has_call(const Pattern& pattern);
/// `pattern` with two operands for each operator that associates to the left.
Pattern in_binary_form(const Pattern& pattern);

/// Lowers patterns that share their parameters. Each arbitrary value of an operator becomes a
/// further parameter, which equal calls share.
class Lowering {
 public:
  /// `most_nodes` bounds the work on one pattern, in which an operand counts at each use.
  Lowering(const Semantics& semantics, std::vector<Parameter> parameters,
           size_t most_nodes = 4 * Pattern::kMaxNodes)
      : semantics_(semantics), parameters_(std::move(parameters)), most_nodes_(most_nodes) {}

  /// Throws Unsupported if the result would be too large.
  Meaning lower(const Pattern& pattern);
  /// Likewise for the operation `number` on operands that are lowered already, at `depth` in a
  /// term.
  Meaning lower_call(uint32_t number, std::span<const Meaning> operands, size_t depth = 0);

  /// That `value`, which has no call, belongs to `type`.
  Pattern membership(const Type& type, const Pattern& value);
  /// That each arbitrary value so far belongs to its type.
  const Pattern& arbitrary_domain() const { return arbitrary_domain_; }

  /// Those that were given, and then the arbitrary values.
  std::span<const Parameter> parameters() const { return parameters_; }

 private:
  /// A call whose arbitrary values are the parameters from `first` on.
  struct ArbitraryValues {
    Pattern call;
    size_t first;
  };

  Meaning lower(const Pattern& pattern, std::span<const Meaning> scope, size_t depth);
  void require_types(const Pattern& call, std::span<Meaning> operands);
  size_t arbitrary_values_of(uint32_t number, std::span<const Meaning> operands);
  void count_nodes(const Pattern& pattern, size_t depth);

  const Semantics& semantics_;
  std::vector<Parameter> parameters_;
  size_t most_nodes_;
  std::vector<ArbitraryValues> arbitrary_;
  Pattern arbitrary_domain_ = Pattern::constant(true);
  size_t nodes_ = 0;
};

/// Makes terms of lowered patterns, with a variable for each parameter of an exact sort. What has
/// no variable is evaluated, and so are the connectives that a constant decides.
class TermBuilder {
 public:
  explicit TermBuilder(std::span<const Parameter> parameters);

  /// Throws SortError, also if the pattern has a list or a parameter whose sort is not exact.
  TermId build(const Pattern& pattern);
  /// As `build`, but nothing is evaluated.
  TermId build_as_written(const Pattern& pattern);
  /// The pattern of a term that `build` made. Throws Unsupported if it is too large.
  Pattern pattern_of(TermId term) const;
  /// Makes `parameter` stand for `value`.
  void assign(size_t parameter, const Value& value);

  TermStore& terms() { return terms_; }
  /// By parameter, and kNoTerm for a parameter that has none.
  Terms variables() const { return variables_; }

 private:
  TermId build(const Pattern& pattern, MakeTerm make);

  TermStore terms_;
  std::vector<TermId> variables_;
  Bindings bindings_;
};

/// The `and` or the `or` of zero or more formulas, without neutral and repeated operands. An
/// operand that decides it is the result.
TermId fold_connective(TermStore& terms, Op op, Terms arguments);

/// Applies `head`, and folds the result as a TermBuilder does. Throws SortError.
TermId make_folded(TermStore& terms, Operator head, Terms arguments);

/// The value of `pattern`, if it is defined and depends on no parameter.
std::optional<Value> fixed_value(const Semantics& semantics, std::span<const Parameter> parameters,
                                 const Pattern& pattern);

}  // namespace rulesmith
