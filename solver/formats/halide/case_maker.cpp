#include "solver/formats/halide/case_maker.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/semantics/case_builder.h"

// A vector stands for its lane i. A wildcard with n lanes is then always read at lane i % n,
// however deep it is in ramps and broadcasts, so it is one value. How many strides a ramp has taken
// at lane i depends only on its count of lanes and on those of the vectors around it.

namespace rulesmith::halide {
namespace {

class CaseMaker {
 public:
  CaseMaker(const Semantics& semantics, const RuleTree& tree, const CaseTypes& types,
            Assumptions assumed)
      : builder_(semantics), tree_(tree), types_(types), assumed_(assumed) {}

  RuleCase make(const OuterGuard& guard) {
    const Typed lhs = build(tree_.lhs, false);
    part_ = Part::Right;
    const Typed rhs = build(tree_.rhs, false);
    part_ = Part::Predicate;
    if (tree_.predicate) builder_.require(build(*tree_.predicate, true));
    guard.require(builder_, types_.subject, root_operands_);
    RuleCase result = builder_.finish(lhs, rhs);
    // A ramp has a lane in the place of its count.
    result.is_as_matched = nest_.empty();
    return result;
  }

 private:
  enum class Part : uint8_t { Left, Right, Predicate };

  LaneType lane_type_of(const RuleNode& node) const {
    if (node.typing == Typing::Truth) return kBoolLane;
    if (node.typing == Typing::Count) return {"int", LaneType::Code::Int, 64};
    return node.typing == Typing::Subject ? types_.subject : types_.free;
  }

  const Type& type_of(const RuleNode& node, bool is_folded) const {
    const std::string name(lane_type_of(node).name);
    return builder_.semantics().type(is_folded ? "const_" + name : name);
  }

  Typed count_of(int64_t number) const {
    return CaseBuilder::literal(Rational(number), builder_.semantics().type("const_int"));
  }

  Typed at_run_time(const Typed& constant) const { return builder_.apply("fold", {constant}); }

  /// `is_folded` says that the simplifier computes the value.
  Typed build(const RuleNode& node, bool is_folded) {
    if (node.kind == RuleNode::Kind::Wildcard) {
      if (is_folded) throw Unsupported("a wildcard where a constant is needed");
      return wildcard(node);
    }
    const bool is_fold = node.applies("fold") && node.operands.size() == 1;
    if (node.kind == RuleNode::Kind::Operator && !is_fold) return application(node, is_folded);

    const Typed value = is_fold ? build(node.operands[0], true) : constant(node);
    return is_folded ? value : at_run_time(value);
  }

  Typed bound(const RuleNode& node, const Type& type) {
    if (part_ != Part::Left && !builder_.find_variable(node.name))
      throw Unsupported("a wildcard that the left side does not bind");
    return builder_.variable(node.name, type);
  }

  /// On the right side, a wildcard must be repeated to as many lanes as on the left.
  Typed wildcard(const RuleNode& node) {
    Typed value = bound(node, type_of(node, false));
    if (part_ == Part::Left) repeats_.emplace(node.name, counts_);
    if (part_ != Part::Right || tree_.omits_counts) return value;
    // A select of vectors may have a scalar condition.
    if (tree_.rhs.applies("select") && &node == tree_.rhs.operands.data()) return value;
    const Typed before = product_of(repeats_[node.name]);
    const Typed after = product_of(counts_);
    if (before.pattern == after.pattern) return value;
    return builder_.apply("repeated", {value, before, after});
  }

  Typed product_of(const std::vector<Typed>& counts) const {
    Typed product = counts.empty() ? count_of(1) : counts.front();
    for (size_t i = 1; i < counts.size(); ++i) product = builder_.apply("*", {product, counts[i]});
    return product;
  }

  Typed constant(const RuleNode& node) {
    const Type& type = type_of(node, true);
    if (node.kind == RuleNode::Kind::Constant) return bound(node, type);
    if (node.kind == RuleNode::Kind::Number) return number(node, type);

    if (type.name != "const_int") throw Unsupported("a count of lanes in a type that wraps around");
    if (node.name != "lanes") {
      if (std::optional<Typed> known = builder_.find_variable(node.name)) return std::move(*known);
    }
    Typed lanes = builder_.variable(node.name, type);
    builder_.require(builder_.apply("<", {count_of(1), lanes}));
    return lanes;
  }

  /// A literal is compared in 64 bits, so one that does not fit its type never matches.
  Typed number(const RuleNode& node, const Type& type) {
    const LaneType lane = lane_type_of(node);
    Typed value = CaseBuilder::literal(node.number, type);
    if (!type.sort.sort.is(SortKind::BitVec) || lane.bits == 64 || part_ == Part::Right)
      return value;
    const int64_t size = int64_t{1} << lane.bits;
    const int64_t least = lane.code == LaneType::Code::Int ? -size / 2 : 0;
    if (node.number >= Rational(least) && node.number < Rational(least + size)) return value;
    if (part_ == Part::Predicate) throw Unsupported("a literal that does not fit its type");
    builder_.require(CaseBuilder::literal(Rational(), builder_.semantics().type("const_bool")));
    return value;
  }

  /// The values that the second operand of `node`, on the left side, is known not to have.
  std::vector<int64_t> excluded_operands(const RuleNode& node) const {
    const bool divides = node.applies("/") || node.applies("%");
    if (node.operands.size() != 2 || (!divides && !node.applies("*"))) return {};
    const RuleNode& second = node.operands[1];
    const RuleNode& lane =
        second.name == "broadcast" && second.makes_vector() ? second.operands[0] : second;
    const bool is_root = &node == &tree_.lhs;
    const bool is_simplified =
        lane.kind == RuleNode::Kind::Constant &&
        (is_root ? assumed_.is_zero_root_taken : assumed_.has_simplified_operands);
    const bool is_float = lane_type_of(node).code == LaneType::Code::Float;
    if (is_simplified && !is_root && !is_float && node.applies("%")) return {0, 1};
    if (is_simplified || (divides && assumed_.has_no_zero_divisor)) return {0};
    return {};
  }

  Typed application(const RuleNode& node, bool is_folded) {
    const Type& type = type_of(node, is_folded);
    if (builder_.semantics().overloads(node.name).empty()) {
      if (!is_folded) throw Unsupported(fmt::format("the operator {}", node.name));
      return builder_.unknown(node.text(), type, fmt::format("the helper {}", node.name));
    }
    if (node.makes_vector()) return vector_of(node, type);

    // A predicate such as is_const(x) is computed, though its operand is not.
    const auto is_wildcard = [](const RuleNode& part) {
      return part.kind == RuleNode::Kind::Wildcard;
    };
    const bool is_call = node.name.find_first_of("!&|<>=+-*/%") == std::string::npos;
    const bool inspects =
        is_folded && is_call && (node.name == "can_prove" || node.has(is_wildcard));
    std::vector<Typed> operands;
    operands.reserve(node.operands.size());
    for (const RuleNode& operand : node.operands)
      operands.push_back(build(operand, is_folded && !inspects));

    if (&node == &tree_.lhs) root_operands_ = operands;
    if (part_ == Part::Left && !is_folded) {
      for (const int64_t excluded : excluded_operands(node)) {
        const Typed value = CaseBuilder::literal(Rational(excluded), type_of(node, true));
        builder_.require(builder_.apply("!=", {operands[1], at_run_time(value)}));
      }
    }
    // A user's definition may have a plain sort.
    return {builder_.apply(node.name, operands, type).pattern, type};
  }

  Typed vector_of(const RuleNode& node, const Type& type) {
    const Typed count = build(node.operands.back(), true);
    counts_.push_back(count);
    std::vector<Typed> operands;
    operands.reserve(node.operands.size());
    for (size_t i = 0; i + 1 < node.operands.size(); ++i)
      operands.push_back(build(node.operands[i], false));
    operands.push_back(node.name == "ramp" ? lane_of(node, type) : count);
    counts_.pop_back();
    return builder_.apply(node.name, operands, type);
  }

  /// How many strides the ramp `node` has taken. These numbers are independent of each other as
  /// long as the ramps are at different depths of one nest of counts.
  Typed lane_of(const RuleNode& node, const Type& type) {
    for (size_t i = 0; i < counts_.size(); ++i) {
      if (i == nest_.size()) nest_.push_back(counts_[i].pattern);
      if (nest_[i] != counts_[i].pattern) throw Unsupported("ramps of different shapes");
    }
    const std::string name = counts_.size() == 1 ? "lane" : fmt::format("lane{}", counts_.size());
    Typed lane = builder_.variable(name, type);
    if (lane.type.name == "int") {
      builder_.require(builder_.apply("<=", {at_run_time(count_of(0)), lane}));
      builder_.require(builder_.apply("<", {lane, at_run_time(counts_.back())}));
    } else if (node.operands.back().kind != RuleNode::Kind::Lanes) {
      throw Unsupported("a count of lanes in a type that wraps around");
    }
    return lane;
  }

  CaseBuilder builder_;
  const RuleTree& tree_;
  CaseTypes types_;
  Assumptions assumed_;

  Part part_ = Part::Left;
  std::vector<Typed> root_operands_;
  /// The counts of the vectors around the node that is being built, from the outside in.
  std::vector<Typed> counts_;
  /// Those counts for each wildcard on the left side, and for the deepest ramp so far.
  std::map<std::string, std::vector<Typed>> repeats_;
  std::vector<Pattern> nest_;
};

}  // namespace

RuleCase make_case(const Semantics& semantics, const RuleTree& tree, const OuterGuard& guard,
                   const CaseTypes& types, Assumptions assumed) {
  return CaseMaker(semantics, tree, types, assumed).make(guard);
}

}  // namespace rulesmith::halide
