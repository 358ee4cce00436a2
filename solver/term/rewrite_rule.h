#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "solver/term/term_store.h"

// Rules as data. One rule stands for equations of many sorts and lengths, so its sides are patterns
// and not terms.

namespace rulesmith {

/// A sort, or a family of sorts such as RARE's `?BitVec`.
struct GradualSort {
  /// RARE's `?Seq` is Sequence in a rule that has a `seq.` operator. Otherwise it is Seq, whose
  /// only sort is String.
  enum class Family : uint8_t { Exact, Any, BitVec, Seq, Array, Float, Sequence, Set };

  Family family = Family::Exact;
  Sort sort{};  // Meaningful only in the family Exact.

  /// Whether `given` is this sort, or belongs to this family.
  bool admits(Sort given) const;
  bool is_exact() const { return family == Family::Exact; }
  /// Whether some sort belongs to both.
  bool overlaps(const GradualSort& other) const;
  std::string name() const;

  friend bool operator==(const GradualSort&, const GradualSort&) = default;
};

/// A variable of a rule.
struct Parameter {
  std::string name;
  GradualSort sort;
  /// Whether it stands for any number of operands of the operator above it.
  bool is_list = false;
  /// Whether it is a symbolic constant, which matches only values. RARE marks it with `:const`.
  bool is_constant = false;
};

/// One side or the condition of a rule, as a tree. Unlike in a term, the indices of an operator and
/// the width of a constant may depend on parameters.
struct Pattern {
  /// The readers of rule files refuse larger patterns, so a walk over a pattern may recurse.
  static constexpr size_t kMaxDepth = 1000;
  static constexpr size_t kMaxNodes = 100000;

  enum class Kind : uint8_t {
    Parameter,
    Constant,
    Application,
    Bits,   // (@bv value width)
    Width,  // (@bvsize term)
    Empty,  // (@seq.empty_of_type (@type_of term)), and the same with @set if `op` is SetUnion
  };

  static Pattern of_parameter(size_t number) {
    return {.kind = Kind::Parameter, .parameter = static_cast<uint32_t>(number)};
  }
  static Pattern constant(Value value) {
    return {.kind = Kind::Constant, .value = std::move(value)};
  }
  static Pattern apply(Op op, std::vector<Pattern> children) {
    return {.kind = Kind::Application, .op = op, .children = std::move(children)};
  }

  /// A call of a function. What `number` means depends on where the pattern comes from:
  ///
  /// - In a rule that was read from another language, it is the position of an operator in that
  ///   language's Semantics. Such calls are lowered before the rule is checked or applied.
  /// - In a pattern that was made from a term, it is the index of a function in the term's store.
  ///   Matching and instantiation always read it so, and need a store with the same functions.
  static Pattern call(size_t number, std::vector<Pattern> children) {
    return {.kind = Kind::Application,
            .op = Op::Call,
            .parameter = static_cast<uint32_t>(number),
            .children = std::move(children)};
  }

  /// An application of an operator that `has_hidden_indices`.
  static Pattern apply_fixed(Operator head, std::vector<Pattern> children) {
    return {.kind = Kind::Application,
            .op = head.op,
            .parameter = head.indices[0],
            .member = head.indices[1],
            .children = std::move(children)};
  }
  /// The operator that `apply_fixed` or `call` was given.
  Operator fixed_head() const { return {op, parameter, member}; }

  /// A copy of the root, without the children.
  Pattern root() const { return {kind, op, parameter, member, value}; }

  bool is(Kind other) const { return kind == other; }
  bool applies(Op other) const { return is(Kind::Application) && op == other; }
  size_t index_count() const { return is(Kind::Application) ? info(op).index_count() : 0; }
  std::span<const Pattern> indices() const { return std::span(children).first(index_count()); }
  std::span<const Pattern> arguments() const { return std::span(children).subspan(index_count()); }

  /// Calls `visit` on this pattern and then on every pattern inside it, from the left.
  template <class Visit>
  void for_each(const Visit& visit) const {
    visit(*this);
    for (const Pattern& child : children) child.for_each(visit);
  }

  friend bool operator==(const Pattern&, const Pattern&) = default;

  Kind kind = Kind::Constant;
  Op op = Op::Constant;    // Of an Application.
  uint32_t parameter = 0;  // A Parameter's position in its rule, or the first hidden index.
  uint32_t member = 0;     // The second hidden index.
  Value value{};           // Of a Constant.
  std::vector<Pattern> children{};  // An operator's indices come before its arguments.
};

/// A conjunct `(= parameter value)` of a condition, read as a definition of the parameter.
struct Definition {
  uint32_t parameter;
  const Pattern* value;
};

/// Wherever `condition` holds, `lhs` may be rewritten to `rhs`. `file` and `line` say where the
/// rule was read.
struct RewriteRule {
  std::string name;
  std::string file{};
  size_t line = 0;
  std::vector<Parameter> parameters{};
  std::optional<Pattern> condition{};
  Pattern lhs{};
  Pattern rhs{};
  /// Whether the rewriter chooses the direction, as it does for the rules of an e-graph.
  bool is_equation = false;
  /// The operator or sort that Rulesmith lacks, if there is one. The patterns are then blank.
  std::string unsupported{};

  bool is_list(const Pattern& pattern) const {
    return pattern.is(Pattern::Kind::Parameter) && parameters[pattern.parameter].is_list;
  }
  /// Visits every node of the left side, the right side and the condition, in that order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    lhs.for_each(visit);
    rhs.for_each(visit);
    if (condition) condition->for_each(visit);
  }
  /// The operands of the condition's nested `and`s. An `and` that has a list parameter stays whole.
  std::vector<const Pattern*> conjuncts() const;
  /// `file:line: name`.
  std::string label() const;
};

/// The ways to read `conjunct` as `(= parameter value)`.
std::vector<Definition> definitions_in(const Pattern& conjunct);

/// The pattern of `term`, whose variables are all among `variables` and become the parameters at
/// their positions. Throws std::length_error if it is too large.
Pattern pattern_of_term(const TermStore& terms, TermId term, Terms variables);

/// The rule whose parameters are the variables of the terms, which call no function. `condition`
/// may be kNoTerm. Throws std::length_error if a term is too large for a pattern.
RewriteRule rule_of_terms(const TermStore& terms, std::string name, TermId lhs, TermId rhs,
                          TermId condition = kNoTerm);

}  // namespace rulesmith
