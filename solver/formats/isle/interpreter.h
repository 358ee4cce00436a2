#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "solver/formats/isle/graph.h"
#include "solver/formats/isle/operators.h"
#include "solver/formats/isle/syntax.h"

// Runs a rule of ISLE on a value that is not known. Types are always known: where there is a
// choice, one run makes it one way and a later run another. Each run that matches gives one case.

namespace rulesmith::isle {

/// Walks through all sequences of choices, depth first, by having each run repeat the start of the
/// one before.
class Choices {
 public:
  /// One of `count` options, of which there is at least one.
  size_t choose(size_t count);
  /// Prepares the next run. False if there is none.
  bool advance();
  /// The options that this run has taken, where it had several.
  std::vector<size_t> taken() const;
  /// Counts the work of any run. Throws Unsupported once there has been too much.
  void count_steps(size_t count);
  bool is_out_of_steps() const;

 private:
  struct Choice {
    size_t taken;
    size_t count;
  };

  std::vector<Choice> path_;
  size_t position_ = 0;
  size_t steps_ = 0;
};

class Interpreter {
 public:
  Interpreter(const Program& program, Operators& operators, Choices& choices)
      : program_(program), operators_(operators), choices_(choices) {}

  /// The case of `rule` in which the matched value has `type`, or nothing if the left side does not
  /// match. Call it once. Throws Unsupported.
  std::optional<RuleCase> run(const Rule& rule, const Type& type);
  /// Whether the guard of the case that `run` gave is plainly false.
  bool is_refused() const { return is_refused_; }
  /// Whether the left side did not match since a constant is out of the range of its instruction.
  bool has_unfit_constant() const { return has_unfit_constant_; }

 private:
  /// Thrown where an expression has no value: a helper fails or panics, or an instruction is
  /// ill-typed.
  struct NoValue {
    std::string reason;
  };
  /// Thrown if the rule that this run has chosen for a `multi` term does not match.
  struct NoMatch {};

  /// The variables of a rule, and the formulas that must hold for it to apply.
  struct Frame {
    std::vector<std::pair<std::string_view, NodeId>> variables{};
    std::vector<NodeId> conditions{};
    /// Whether the rule is taken to match, so that its patterns may fill holes. If not, they only
    /// test, as another rule is tried when they fail.
    bool fills_holes = false;

    std::optional<NodeId> find(std::string_view name) const;
  };

  /// The use of an extractor macro, whose parameters stand for the patterns of `use`.
  struct Expansion {
    const Expr* head;
    const Expr* use;
    const Expansion* outer;
  };

  /// Bounds the recursion and the work.
  class Step {
   public:
    explicit Step(Interpreter& interpreter);
    Step(const Step&) = delete;
    Step& operator=(const Step&) = delete;
    ~Step() { --depth_; }

   private:
    size_t& depth_;
  };

  // interpreter.cpp
  NodeId right_side(const Rule& rule, Frame& frame, std::string& remark);
  std::string describe_types(const Frame& frame, const RuleCase& made);
  NodeId call_macro(std::string_view name, std::vector<NodeId> operands, Type type);

  // matching.cpp
  bool match(const Expr& pattern, NodeId subject, Frame& frame, const Expansion* expansion);
  bool match_variable(const Expr& pattern, NodeId subject, Frame& frame,
                      const Expansion* expansion);
  bool match_term(const Expr& pattern, NodeId subject, Frame& frame, const Expansion* expansion);
  bool match_by_test(const Expr& pattern, NodeId subject, Frame& frame, const Expansion* expansion);
  bool match_by_inverse(const Expr& pattern, const Signature& signature, NodeId subject,
                        Frame& frame, const Expansion* expansion);
  const std::vector<Signature>& inverses(const Expr& pattern, const Type& type);
  bool match_clauses(const Rule& rule, Frame& frame);
  bool match_rule(const Rule& rule, std::span<const NodeId> arguments, Frame& frame);
  bool unify(NodeId subject, NodeId wanted, Frame& frame);
  bool require(NodeId formula, Frame& frame);
  ValueType value_type(const Node& node) const;
  NodeId type_of(NodeId value);

  // evaluation.cpp
  NodeId evaluate(const Expr& expr, Frame& frame);
  NodeId construct(std::string_view name, std::vector<NodeId> arguments, Frame& frame);
  NodeId after(std::span<const NodeId> computed, NodeId result);
  bool may_fail(NodeId value);
  NodeId apply(std::string_view name, std::span<const NodeId> arguments, Frame& frame);
  NodeId apply_instruction(std::string_view name, std::span<const NodeId> arguments, Frame& frame);
  std::optional<NodeId> try_apply(std::string_view name, std::span<const NodeId> arguments,
                                  const Type& wanted, Frame& frame);
  NodeId unknown(std::string_view name, std::span<const NodeId> arguments, Frame& frame);
  NodeId replace_condition(NodeId condition, Frame& frame);
  NodeId inline_any_rule(const Term& term, std::span<const NodeId> arguments, Frame& frame);
  NodeId inline_first_rule(std::string_view name, std::span<const NodeId> arguments);
  NodeId merge_rules(std::string_view name, std::span<const NodeId> arguments);
  std::optional<NodeId> coerce(NodeId value, const Type& type, Frame& frame);
  NodeId coerce_to_declared(NodeId value, std::string_view type, Frame& frame);
  bool fold(NodeId call);

  const Program& program_;
  Operators& operators_;
  Choices& choices_;
  Graph graph_;
  /// The value that the rule is tried on.
  NodeId root_ = 0;
  /// What the choices of this run take for granted.
  std::vector<NodeId> assumptions_;
  std::map<std::pair<std::string_view, std::vector<NodeId>>, NodeId> unknowns_;
  size_t depth_ = 0;
  bool is_refused_ = false;
  bool has_unfit_constant_ = false;
};

}  // namespace rulesmith::isle
